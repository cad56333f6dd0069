"""All that a part of a claim takes for granted besides its class of laws, for showing beside the statement.

Its `where` is only some of that. The rest comes from the signs of its symbols and from the claim's setting.
`verify.proofs.statements` gives the same hypotheses to the kernel, and a test compares the two.
"""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from bounds.symbols import b, b_upper, k, v_l
from bounds.typeset import latex
from verify.claims.assumptions import ASSUMPTION_2
from verify.claims.claim import Claim, Part
from verify.claims.settings import Bandits, Levels, Ranks
from verify.claims.terms import Finite, Possible
from verify.claims.wording.text import Unprintable, text


class Hypothesis(NamedTuple):
    text: str
    latex: str


RANK_EXISTS = Hypothesis("1 <= k <= n", r"1 \leq k \leq n")
LEVEL = Hypothesis("0 < tau < 1", r"0 < \tau < 1")
ESTIMATORS_RANK = {
    "paper": Hypothesis("k = floor(n*(1 - tau)) >= 1", r"k = \lfloor n(1 - \tau) \rfloor \geq 1"),
    "inverse-cdf": Hypothesis("k = floor(n*(1 - tau)) + 1", r"k = \lfloor n(1 - \tau) \rfloor + 1"),
}
B_EXISTS = Hypothesis("b is finite", r"b < \infty")
B_UPPER = Hypothesis("b <= b_upper", r"b \leq b_{\mathrm{upper}}")
SOME_ARMS = Hypothesis("1 <= m < K", r"1 \leq m < K")
UNIQUE_BEST = Hypothesis("the best m arms are unique", r"\text{the best } m \text{ arms are unique}")
FIRST_PHASE = Hypothesis(
    "the first phase has a rank: n_1*(1 - tau) >= 1, with n_1 = ceil((N - K)/(K*log_bar))",
    r"n_1 = \lceil (N - K)/(K \overline{\log}(K)) \rceil,\ n_1 (1 - \tau) \geq 1",
)


def hypotheses(claim: Claim, part: Part) -> list[Hypothesis]:
    """Those of `where` come first, and last what its terms need in order to be defined.

    >>> from verify import get_claim
    >>> lemma2 = get_claim("lemma2")
    >>> [hypothesis.text for hypothesis in hypotheses(lemma2, lemma2.parts[1])]
    ['k > 1', 'lambda >= 0', '1 <= k <= n']
    """
    clauses = [] if part.where is sp.true else list(sp.And.make_args(part.where))
    if part.left.has(v_l) or part.right.has(v_l):
        clauses.append(k > 1)
    written = sorted(map(_of_condition, clauses), key=lambda hypothesis: hypothesis.latex)
    needs = [] if part.defined is sp.true else sp.ordered(sp.And.make_args(part.defined))
    defined = map(_of_condition, needs)
    return list(dict.fromkeys([*written, *_of_parameters(part), *_of_setting(claim, part), *defined]))


def _of_condition(condition: sp.Basic) -> Hypothesis:
    match condition:
        case sp.Eq(lhs=Finite(args=(term,))):
            return Hypothesis(in_words(condition), rf"{latex(term)} \text{{ is finite}}")
        case sp.Eq(lhs=Possible(args=(event,))):
            return Hypothesis(in_words(condition), rf"{latex(~event)} \text{{ on every draw}}")
    return Hypothesis(in_words(condition), latex(condition))


def in_words(condition: sp.Basic) -> str:
    """A condition as it would be typed, or in SymPy's spelling if it has no faithful text."""
    try:
        return text(condition)
    except Unprintable:
        return _as_in_sympy(condition)


def as_a_clause(condition: sp.Basic) -> str:
    """`in_words`, in brackets if it would otherwise run into the clauses beside it."""
    return f"({in_words(condition)})" if isinstance(condition, sp.And | sp.Or) else in_words(condition)


def _as_in_sympy(condition: sp.Basic) -> str:
    match condition:
        case sp.Eq(lhs=Finite(args=(term,))):
            return f"a finite {term}"
        case sp.Eq(lhs=Possible(args=(event,))):
            return f"{as_a_clause(~event)} on every draw"
        case sp.Rel(lhs=left, rel_op=relation, rhs=right):
            return f"{left} {relation} {right}"
        case sp.And() | sp.Or():
            word = " and " if isinstance(condition, sp.And) else " or "
            return word.join(map(as_a_clause, condition.args))
    return str(sp.sstr(condition))


def _of_parameters(part: Part) -> Iterator[Hypothesis]:
    for symbol in part.ranges:
        if symbol.is_nonnegative:
            relation = sp.Gt if symbol.is_positive else sp.Ge
            yield _of_condition(relation(symbol, 0, evaluate=False))
        if symbol.is_integer or symbol.name in part.whole:
            yield Hypothesis(f"{symbol} is whole", rf"{latex(symbol)} \text{{ is whole}}")


def _of_setting(claim: Claim, part: Part) -> Iterator[Hypothesis]:
    setting = claim.setting
    if isinstance(setting, Bandits):
        yield from (LEVEL, SOME_ARMS, UNIQUE_BEST, FIRST_PHASE)
    if isinstance(setting, Ranks) and setting.focus is None:
        yield RANK_EXISTS
    if isinstance(setting, Levels):
        yield LEVEL
        if setting.estimator == "paper" or (setting.estimator == "inverse-cdf" and setting.focus is None):
            yield ESTIMATORS_RANK[setting.estimator]
    if b_upper in part.symbols:
        yield B_UPPER
    if b in part.symbols and ASSUMPTION_2 not in claim.assumes:  # under Assumption 2 this is Theorem 1
        yield B_EXISTS
