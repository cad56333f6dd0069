"""List all that a part of a claim takes for granted besides its class of laws, for showing beside the statement.

A *part* is one inequality of a claim. Its `where`, the condition under which it is claimed, is only some of that. The
rest comes from the signs that its symbols are declared to have, from the claim's setting (what it ranges over), and
from what its terms need in order to be defined. `verify.proofs.statements` gives the same hypotheses to the proof
kernel by code of its own, and a test compares the two lists.

In the hypotheses, n is the number of draws, k a rank and tau a quantile level. b is the constant in the bias of the
empirical quantile, and b_upper is a computed bound on it. A bandit has K arms, of which the best m are wanted, and a
budget of N pulls.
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
    """One hypothesis, as plain text and in LaTeX."""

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
    """Return the hypotheses of one part of a claim, without repeats.

    Those of `where` come first, then the ranges of its parameters, then those of the setting, and last what its terms
    need in order to be defined.

    >>> from verify import get_claim
    >>> lemma2 = get_claim("lemma2")
    >>> [hypothesis.text for hypothesis in hypotheses(lemma2, lemma2.parts[1])]
    ['k > 1', 'lambda >= 0', '1 <= k <= n']
    """
    listed = [*_of_where(part), *_of_parameters(part), *_of_setting(claim, part), *_of_definedness(part)]
    return list(dict.fromkeys(listed))


def _of_where(part: Part) -> list[Hypothesis]:
    clauses = _clauses(part.where)
    if part.left.has(v_l) or part.right.has(v_l):  # the paper's constant v_l divides by k - 1
        clauses.append(k > 1)
    return sorted(map(_of_condition, clauses), key=lambda hypothesis: hypothesis.latex)


def _of_parameters(part: Part) -> Iterator[Hypothesis]:
    """Yield what the free parameters are declared to be: positive, not negative, or whole."""
    for symbol in part.ranges:
        if symbol.is_nonnegative:
            relation = sp.Gt if symbol.is_positive else sp.Ge
            yield _of_condition(relation(symbol, 0, evaluate=False))
        if symbol.is_integer or symbol.name in part.whole:
            yield Hypothesis(f"{symbol} is whole", rf"{latex(symbol)} \text{{ is whole}}")


def _of_setting(claim: Claim, part: Part) -> Iterator[Hypothesis]:
    """Yield the ranges of the setting's own parameters, and what is presumed of b."""
    match claim.setting:
        case Bandits():
            yield from (LEVEL, SOME_ARMS, UNIQUE_BEST, FIRST_PHASE)
        case Ranks(focus=None):  # a claim with a focus does not mention k
            yield RANK_EXISTS
        case Levels(estimator="paper" as estimator) | Levels(estimator="inverse-cdf" as estimator, focus=None):
            yield from (LEVEL, ESTIMATORS_RANK[estimator])
        case Levels():
            yield LEVEL
    if b_upper in part.symbols:
        yield B_UPPER
    if b in part.symbols and ASSUMPTION_2 not in claim.assumes:  # a smooth density makes b finite (Theorem 1)
        yield B_EXISTS


def _of_definedness(part: Part) -> list[Hypothesis]:
    return [_of_condition(need) for need in sp.ordered(_clauses(part.defined))]


def _clauses(condition: sp.Basic) -> list[sp.Basic]:
    """Return the clauses of a conjunction. A condition that is simply true has none."""
    return [] if condition is sp.true else list(sp.And.make_args(condition))


def _of_condition(condition: sp.Basic) -> Hypothesis:
    """Return a condition as a hypothesis. The parser's Finite(...) == 1 and Possible(...) == 0 are put into words."""
    match condition:
        case sp.Eq(lhs=Finite(term=term)):
            return Hypothesis(in_words(condition), rf"{latex(term)} \text{{ is finite}}")
        case sp.Eq(lhs=Possible(event=event)):
            return Hypothesis(in_words(condition), rf"{latex(~event)} \text{{ on every draw}}")
    return Hypothesis(in_words(condition), latex(condition))


def in_words(condition: sp.Basic) -> str:
    """Return a condition as it would be typed, or in SymPy's spelling if the claim language cannot say it."""
    try:
        return text(condition)
    except Unprintable:
        return _in_sympys_spelling(condition)


def condition_as_clause(condition: sp.Basic) -> str:
    """Return a condition in words, with brackets if it would otherwise run into the clauses beside it."""
    words = in_words(condition)
    return f"({words})" if isinstance(condition, sp.And | sp.Or) else words


def _in_sympys_spelling(condition: sp.Basic) -> str:
    """Return a condition with its formulas as SymPy prints them, and with words for what joins them."""
    match condition:
        case sp.Eq(lhs=Finite(term=term)):
            return f"a finite {term}"
        case sp.Eq(lhs=Possible(event=event)):
            return f"{condition_as_clause(~event)} on every draw"
        case sp.Rel(lhs=left, rel_op=relation, rhs=right):
            return f"{left} {relation} {right}"
        case sp.And(args=clauses):
            return " and ".join(map(condition_as_clause, clauses))
        case sp.Or(args=clauses):
            return " or ".join(map(condition_as_clause, clauses))
    return str(sp.sstr(condition))
