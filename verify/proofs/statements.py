"""What a part of a claim says, as one formula of the kernel, and whether a fact says just that. This file is trusted.

A *part* is one inequality of a claim, and `where` is its condition. A *fact* is a formula that the proof kernel has
derived. A mistranslation here would let a proof of something else count for the claim.

A claim is written in the language of `verify.claims`, with terms such as X(k) (the k-th largest of n draws), Var and F
(the distribution function). `in_kernel_terms` translates one of its expressions into the kernel's terms
(`theory/terms.py`), and `statement` a whole part with its hypotheses.

The two languages differ in one way that needs care. In a claim, a mean may be infinite and a logarithm undefined, but
in the kernel every term is some real number. So a statement asks for more than the inequality: that each mean is
finite, that each rank exists, and that each division, root and logarithm is defined. Whatever cannot be translated
faithfully is refused, and such a claim has no derivation.

Every statement presumes Assumption 1 of Zhang and Ong's paper: the law is on [0, ∞), and its hazard rate never falls
and is at least L > 0. Assumption 2 is a continuously differentiable density. b bounds n times the bias of the empirical
quantile for every n, and `b_upper` is any number that is at least b. Q-SAR is the paper's bandit algorithm
(`theory/q_sar.py`).
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp
from sympy import exp, log

from bounds.bandit.complexity import TERMS
from bounds.constants import expanded
from bounds.symbols import K, L, b, b_upper, h_q, k, n, tau
from verify import claims
from verify.claims import quantities
from verify.claims import terms as claim_terms
from verify.proofs.formulas import (
    CONSTRUCTORS,
    AtMost,
    Both,
    Bound,
    Equal,
    Fn,
    Formula,
    FormulaLike,
    If,
    Less,
    Refused,
    Surely,
    Variable,
    When,
    conjuncts,
    defined,
    formal,
    variables,
)
from verify.proofs.kernel.facts import Fact
from verify.proofs.theory import q_sar, terms
from verify.proofs.theory.terms import E, H, Integrable, P, R, X, Y, between, for_all, i, law


@dataclass(frozen=True)
class Statement:
    """If all that is `given`, then both `shows` and `needs`.

    `shows` is the inequality, and that its means are finite. `needs` is that its ranks exist and its terms are defined.
    """

    given: tuple[Formula, ...]
    shows: Formula
    needs: Formula

    def is_said_by(self, fact: Fact) -> bool:
        """Whether a fact of the kernel is exactly this statement, with no hypothesis. This is what `derived` means."""
        implication = If(Both(*self.given), self.shows & self.needs)
        return type(fact) is Fact and not fact.hypotheses and fact.formula == implication


@lru_cache(maxsize=256)
def statement(claim: claims.Claim, part: claims.Part) -> Statement:
    """Return what must be derived to prove a part of a claim, or raise `Refused` if the kernel cannot say it."""
    as_integers = {symbol: _as_integer(symbol) for symbol in part.symbols if symbol.name in part.whole}
    left, right, where = (
        in_kernel_terms(expr.xreplace(as_integers)) for expr in (part.left, part.right, part.condition)
    )
    relation, smaller, larger = _oriented(part.sign, left, right)
    # If a mean is infinite, the kernel's E is some unrelated number, and a hypothesis about it would not be the claim's
    # condition. E(X(k)) is allowed, because it is finite under Assumption 1.
    if where.atoms(E) - {E(X(k))}:
        raise Refused("`where` has a mean that may be infinite")
    domain = _domain_as_typed(part, as_integers)
    symbols = variables(sp.Tuple(left, right, where, domain))

    sides = sp.Tuple(left, right)
    means_are_finite = Both(*(Integrable(mean.integrand) for mean in sp.ordered(sides.atoms(E))))
    shows = means_are_finite & relation(smaller, larger)
    needs = Both(*_existence_conditions(sides), defined(left), defined(right), *_tilts_in_range(part))
    if relation is AtMost:
        shows = _allowing_an_infinite_bound(shows, larger)
    given = Both(*_hypotheses(claim, symbols), *_where_defined(where & domain))
    return Statement(conjuncts(given), shows, needs)


def _as_integer(symbol: sp.Symbol) -> sp.Dummy:
    """Return the integer symbol that stands for a parameter which the claim says is whole.

    It is the same symbol each time. It is none of the theory's own, even if it has the name of one.
    """
    return sp.Dummy(symbol.name, dummy_index=0, integer=True)


def _oriented(sign: str, left: sp.Expr, right: sp.Expr) -> tuple[type[Formula], sp.Expr, sp.Expr]:
    """Return the kernel's relation for a sign such as `>=`, then the smaller side, and then the larger."""
    relation = {"<=": AtMost, ">=": AtMost, "<": Less, ">": Less, "==": Equal}[sign]
    return (relation, right, left) if sign in (">=", ">") else (relation, left, right)


def _domain_as_typed(part: claims.Part, as_integers: dict[sp.Symbol, sp.Dummy]) -> Formula:
    """Return what the sides needed before SymPy simplified them, such as x ≠ 0 for x/x.

    The claim says nothing elsewhere. This formula is a hypothesis, so it is safe to drop it if the kernel cannot read
    it: that only makes the statement stronger.
    """
    for finiteness in part.defined.atoms(claim_terms.Finite):
        if finiteness.term not in (claim_terms.mean, claim_terms.sd):  # those two are finite under Assumption 1
            raise Refused("a term that may be infinite was lost as the claim was parsed")
    # For the reason that `statement` gives about `where`, a condition on a mean cannot be a hypothesis.
    if part.defined.has(claim_terms.E, claim_terms.Var):
        return Both()
    try:
        return in_kernel_terms(part.defined.xreplace(as_integers))
    except Refused:
        return Both()


def _allowing_an_infinite_bound(shows: Formula, bound: sp.Expr) -> Formula:
    """Weaken what is shown for an upper bound c·E[U] that may be infinite, as Theorem 3's is. Leave any other alone.

    If c and U are not negative, then such a bound says nothing unless E[U] is finite. So those two signs must be shown,
    and the inequality only where the mean is finite. This is done only for a bound with a spacing and an exponential in
    it, which is the form of the bound in the paper's Theorem 3.
    """
    means = bound.atoms(E)
    if not bound.has(terms.Spacing) or len(means) != 1:
        return shows
    (mean,) = means
    if mean not in sp.Mul.make_args(bound):
        return shows
    factor = bound / mean
    if factor.has(E) or not mean.integrand.has(sp.exp):
        return shows
    return Both(AtMost(0, factor), Surely(AtMost(0, mean.integrand)), If(Integrable(mean.integrand), shows))


# What must be shown besides the inequality


def _existence_conditions(expr: sp.Basic) -> Iterator[Formula]:
    """Yield the conditions under which the ranks, sums, slopes and quantiles in `expr` have their usual meanings.

    An `Order` is an order statistic, a `Spacing` is the gap below one, and a `Slope` is a derivative, which exists if
    the function is `Smooth` there. A `Transform` is the inverse R of the cumulative hazard, and is how a quantile is
    written.
    """
    for term in sp.ordered(expr.atoms(terms.Order, terms.Spacing, terms.Transform, terms.Slope, terms.Sum)):
        if isinstance(term, terms.Sum):
            # A harmonic number has at least 0 terms.
            yield AtMost(term.family.first - 1, term.family.last)
        elif isinstance(term, terms.Slope):
            yield terms.Smooth(term.function, term.point)
        elif isinstance(term, terms.Transform):
            if not term.has(Bound):  # in a slope of R, the condition on the slope covers it
                yield AtMost(0, term.argument)
        else:
            _, size, rank = terms.position_of(term)
            if not (size.is_integer and rank.is_integer):
                raise Refused("a rank is not plainly a whole number")
            last_rank = size - 1 if isinstance(term, terms.Spacing) else size
            yield between(1, rank, last_rank)


def _tilts_in_range(part: claims.Part) -> Iterator[Formula]:
    """Yield u < k for each `WorstLogMgf(u)`, whose logarithms are inside a sum, where `defined` does not look.

    Those are log(1 - u/i) for i from k to n, so u < k makes them all defined.
    """
    for log_mgf in sp.Tuple(*part.sides).atoms(quantities.WorstLogMgf):
        yield Less(in_kernel_terms(log_mgf.tilt), k)


# What is given


def _where_defined(condition: Formula) -> Iterator[Formula]:
    """Yield each clause of a claim's condition as a hypothesis, to be used only where its own terms are defined.

    Elsewhere the kernel's terms have arbitrary values, while the claim language may still give the clause a meaning.
    "If it is defined, then the clause" is true at every point that the claim covers, so it loses none of them.
    """
    for clause in conjuncts(condition):
        is_defined = Both(*_existence_conditions(clause), defined(clause))
        yield clause if is_defined == Both() else If(is_defined, clause)


def _hypotheses(claim: claims.Claim, symbols: frozenset[Variable]) -> Iterator[FormulaLike]:
    """Yield what the claim's assumptions and setting grant to a part that mentions these symbols."""
    if claims.ASSUMPTION_1 not in claim.assumes:
        raise Refused("the kernel knows only laws that meet Assumption 1")
    # A fact holds for all values of its free symbols, each in the range that it declares. So n ≥ 1, k ≥ 1, tau > 0 and
    # L > 0 need no hypothesis. The kernel's L is any lower bound on the hazard, and its b any bound on n times the
    # bias. A claim means the best of each, which is one of the cases that the statement covers.
    #
    # The setting says what the claim ranges over: a law alone (`Laws`), with n and k (`Ranks`), with a level tau that
    # fixes the rank (`Levels`), or the arms of a bandit (`Bandits`).
    setting = claim.setting
    has_assumption_2 = claims.ASSUMPTION_2 in claim.assumes
    if type(setting) is claims.Bandits:
        yield from _bandit_hypotheses(symbols, has_assumption_2)
        return
    yield terms.Assumption1(law, L)
    if type(setting) is claims.Ranks:
        yield k <= n
    elif type(setting) is claims.Levels and setting.estimator != "linear":
        yield from _quantile_hypotheses(setting.estimator, symbols, has_assumption_2)
    elif type(setting) is not claims.Laws:
        raise Refused("the kernel has no meaning for this setting")


def _bandit_hypotheses(symbols: frozenset[Variable], has_assumption_2: bool) -> Iterator[FormulaLike]:
    """Yield that each arm meets the assumptions, that Q-SAR is run, and what each constant that is mentioned equals."""
    # `Run.about` is K, m, tau, the budget and log_bar. The keys of `TERMS` are the constants H, H_tilde and C of the
    # paper's bounds, each a maximum over the arms and their gaps. `ArmL(i)` and `ArmB(i)` are the L and b of arm i.
    if symbols - {K, tau, *TERMS, *q_sar.Run.about}:
        raise Refused("a claim about Q-SAR may mention only its own constants")
    of_each_arm = Both(terms.Assumption1(i, q_sar.ArmL(i)), *_bias_hypotheses(i, q_sar.ArmB(i), has_assumption_2))
    yield for_all(i, If(between(1, i, K), of_each_arm))
    # That tau < 1 and m < K, the best m arms are unique, the first phase has an estimate, and Q-SAR is run.
    yield from q_sar.SETTING
    yield from (Equal(constant, q_sar.maximum(constant)) for constant in TERMS if constant in symbols)


def _quantile_hypotheses(estimator: str, symbols: frozenset[Variable], has_assumption_2: bool) -> Iterator[FormulaLike]:
    """Yield what tau and k are for a claim about the empirical quantile, and what b and b_upper are if it has them."""
    yield tau < 1
    yield rank_condition(estimator)
    if not symbols & {b, b_upper}:
        return
    if has_assumption_2 or b in symbols:
        yield from _bias_hypotheses(law, b, has_assumption_2)
    else:  # b_upper alone does not presume that b exists
        yield _bounds_bias_if_any_does(law, b)
    if b_upper in symbols:
        yield b <= b_upper


def rank_condition(estimator: str) -> Formula:
    """Return the formula that says k is the estimator's rank: ⌊n(1 - τ)⌋ for "paper", and 1 more otherwise."""
    floor = {"paper": k, "inverse-cdf": k - 1}[estimator]
    return Both(floor <= n * (1 - tau), n * (1 - tau) < floor + 1)


def _bias_hypotheses(of_law: sp.Expr, constant: sp.Expr, has_assumption_2: bool) -> tuple[Formula, ...]:
    """Return the hypotheses that make a constant the b of a law: a bound on n times the bias, for every n.

    Under Assumption 2, a derivation must show that there is such a bound. Without it, the claim presumes that there is.
    """
    if has_assumption_2:
        return terms.Assumption2(of_law), _bounds_bias_if_any_does(of_law, constant)
    return (terms.Bounds(of_law, tau, constant),)


def _bounds_bias_if_any_does(of_law: sp.Expr, constant: sp.Expr) -> Formula:
    return If(terms.exists(terms.c, terms.Bounds(of_law, tau, terms.c)), terms.Bounds(of_law, tau, constant))


# From the claim language to the kernel's terms


def in_kernel_terms(expr: sp.Basic) -> sp.Basic:
    """Return a term or a condition of the claim language in the kernel's terms, or raise `Refused`.

    A mean or a quantile may be infinite, but to SymPy it is a real number: it turns ceil(1/(1 + E(U))) into 1. So each
    must still be there at the end, where it is shown to be finite.
    """
    if isinstance(expr, sp.And):  # each clause by itself, as each may be given without the others
        return Both(*map(in_kernel_terms, expr.args))
    may_be_infinite: set[sp.Expr] = set()
    translation = _translate(expanded(expr), may_be_infinite)
    if not may_be_infinite <= translation.atoms(E, terms.Transform):
        raise Refused("a term that may be infinite is lost as the claim is read")
    return translation


def _translate(node: sp.Basic, may_be_infinite: set[sp.Expr]) -> sp.Basic:
    """Translate an expression from the leaves up, and add to the set each mean and each quantile that is made."""

    def translated_arguments(parent: sp.Basic) -> list[sp.Basic]:
        return [_translate(argument, may_be_infinite) for argument in parent.args]

    if isinstance(node, quantities.WorstVariance):
        return terms.sum_over(i, i**-2, k, n)
    if isinstance(node, sp.exp):
        (exponent,) = node.args
        rate = -exponent / n
        if isinstance(rate, quantities.Divergence):
            # exp(-n·KL) is 0 where the divergence is infinite, which is where the second coin never shows heads.
            observed, expected = translated_arguments(rate)
            return When(Less(0, expected), exp(-n * terms.divergence(observed, expected)), 0)
    if node == h_q:
        return terms.h(terms.Q)
    if type(node) in _MEANINGS:
        term = formal(_MEANINGS[type(node)](*translated_arguments(node)))
        may_be_infinite.update(term.atoms(E, terms.Transform))
        return term
    if isinstance(node, quantities.Quantity):
        definition = node.definition()
        if definition is not None:
            return _translate(definition, may_be_infinite)
    if type(node) in CONSTRUCTORS and node.has(claim_terms.Typeset, h_q):
        return CONSTRUCTORS[type(node)](*translated_arguments(node))
    return formal(node)


def _variance(term: sp.Expr) -> sp.Expr:
    return E((term - E(term)) ** 2)


def _harmonic_number(size: sp.Expr, order: sp.Expr = sp.S.One) -> sp.Expr:
    """Return the sum of 1/i**order over i from 1 to `size`."""
    if not (size.is_integer and order.is_Integer):
        raise Refused("the kernel has harmonic numbers of whole arguments only")
    index = sp.Dummy(integer=True)  # no symbol of the claim can be captured by it
    return terms.sum_over(index, index**-order, 1, size)


def _worst_log_mgf(tilt: sp.Expr) -> sp.Expr:
    """Return the centred log-MGF of Y(k), which is the sum of E_i/i over i from k to n, for standard exponentials."""
    index = sp.Dummy(integer=True)
    return terms.sum_over(index, -log(1 - tilt / index) - tilt / index, k, n)


_ONE_DRAW = terms.Order(law, 1, 1)  # the largest of a sample of one

_MEANINGS: dict[type, Callable[..., sp.Basic]] = {
    claim_terms.X: X,
    claim_terms.S: terms.S,
    # `_hypotheses` says which rank k is, and refuses the estimator that interpolates between two.
    claim_terms.EmpiricalQuantile: lambda: X(k),
    claim_terms.P: lambda event: P(formal(event)),
    claim_terms.E: E,
    claim_terms.Var: _variance,
    claim_terms.F: lambda x: 1 - exp(-H(x)),
    claim_terms.f: terms.density,
    claim_terms.h: terms.h,
    claim_terms.quantile: lambda level: R(-log(1 - level)),
    claim_terms.LawMean: lambda: E(_ONE_DRAW),
    claim_terms.LawDeviation: lambda: sp.sqrt(_variance(_ONE_DRAW)),
    claim_terms.harmonic: _harmonic_number,
    quantities.SlopeOfR: lambda at: terms.Slope(Fn(terms.z, R(terms.z)), at),
    quantities.SquaredMinimum: lambda size: E(terms.Order(law, size, size) ** 2),
    quantities.WorstAbove: lambda y: P(AtMost(y, Y(k))),
    quantities.WorstBelow: lambda y: P(AtMost(Y(k), y)),
    quantities.WorstLogMgf: _worst_log_mgf,
    quantities.Error: lambda: P(q_sar.Wrong()),
}
"""For each name of the claim language, its meaning as a function of its arguments, which are already translated.

H is the cumulative hazard -log(1 - F), and R is its inverse. Y(k) = H(X(k)) is the k-th largest of n standard
exponentials, which is what the `Worst` quantities are about.
"""
