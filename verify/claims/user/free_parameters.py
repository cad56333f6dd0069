"""The free parameters of a user's claim: their limits, whether they are whole, and their default values.

A claim has the standard parameters γ, ε and λ if it mentions them, and its *own* parameters, which it declares in the
key `free`. Nothing says what unit a parameter is in, so its default values mix plain numbers with multiples of
`spread` and `centre`, the rough scale and location of X_(k), the k-th largest of n draws.

The default values only choose which points are tried. `verify.checking` tests the claim's whole condition at each, so a
poor value makes the claim inapplicable there and never gives a wrong outcome.

The claim's inequality, a `Part`, has three conditions. `where` is what the user typed, with the ranges from `free` and
the existence of each rank. `condition` is `where` with the paper's constants written out as formulas. `defined` is what
the formulas need in order to have values, such as a divisor that is not 0.
"""

from collections.abc import Sequence, Set
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from sympy import Rational
from sympy.logic.boolalg import Boolean

from bounds.symbols import epsilon_or_zero, gamma, k, lam, n
from verify.claims.bodies import draws_in
from verify.claims.claim import Part
from verify.claims.definitions import without_shortcuts
from verify.claims.scales import centre, spread
from verify.claims.terms import F, Functional, S

# Each kind of range has five candidate values. Their order matters, as they are picked by index below. In the two lists
# that mention `spread`, entries 0, 2 and 4 are on the law's scale, and entries 1 and 3 are plain numbers.
_SHARES_OF_INTERVAL = (Rational(1, 50), Rational(1, 4), Rational(1, 2), Rational(3, 4), Rational(49, 50))
_VALUES_WITHOUT_LIMITS = (centre - spread, Rational(-1, 2), centre + spread, Rational(2), centre + 4 * spread)
_WHOLE_DISTANCES_FROM_LIMIT = (1, 2, 3, 10, 100)
_REAL_DISTANCES_FROM_LIMIT = (spread / 2, Rational(1, 3), 3 * spread, Rational(3), abs(centre) + spread)

_CANDIDATES_BY_PARAMETER_COUNT = {1: (0, 1, 2, 3, 4), 2: (0, 2, 4)}
_CANDIDATES_FOR_MANY_PARAMETERS = (0, 3)
"""The indices of the candidates that are used. Every combination is tried, so more parameters get fewer values each.

Two parameters get the values on the law's scale, or an interval's middle and a point near each end. More get one value
on the law's scale and one plain number, or two points of an interval.
"""


class Limits(NamedTuple):
    """Formulas for the ends of a parameter's range. An end is None if no limit was found on that side."""

    low: sp.Expr | None
    high: sp.Expr | None


def with_default_values(part: Part, own_parameters: Sequence[sp.Symbol], keep_default_sweep: bool) -> Part:
    """Return the part with default values for its free parameters, and with the whole ones marked.

    With `keep_default_sweep`, γ, ε and λ keep the values of the paper's claims, which divide by the least hazard rate
    L, and so need the paper's Assumption 1 (L > 0).
    """
    whole_names = _whole_parameters(own_parameters, part.where)
    sweep = {} if keep_default_sweep else _standard_values(without_shortcuts(sp.Tuple(part.left, part.right)))
    all_parameters = {*own_parameters, *part.ranges}
    for symbol in own_parameters:
        limits = limits_of(symbol, sp.And(part.condition, part.defined), all_parameters)
        sweep[symbol] = _own_values(limits, symbol.name in whole_names, len(all_parameters))
    return replace(part, sweep=sweep, whole=frozenset(whole_names))


def limits_of(symbol: sp.Symbol, condition: sp.Basic, others: Set[sp.Symbol]) -> Limits:
    """Return the limits that a condition plainly puts on a symbol, as formulas that are free of the `others`.

    Only clauses of a conjunction that are linear in the symbol are used. So every value that meets the condition lies
    within the limits, but a value within them, or at one of them, may still fail it.

    >>> a = sp.Symbol("a", real=True)
    >>> limits_of(a, (a > 0) & (2 * a <= n) & (a**2 < 9), {a})
    Limits(low=0, high=n/2)
    """
    lower_limits = [sp.S.Zero] if symbol.is_nonnegative else []
    upper_limits = []
    for clause in sp.And.make_args(condition):
        is_inequality = isinstance(clause, sp.Ge | sp.Gt | sp.Le | sp.Lt)
        if not is_inequality or clause.free_symbols & (others - {symbol}):
            continue
        # Write the clause as intercept + slope·symbol >= 0. `gts` and `lts` are its greater and its lesser side.
        intercept, dependent_part = (clause.gts - clause.lts).as_independent(symbol, as_Add=True)
        slope, variable = dependent_part.as_independent(symbol, as_Add=False)
        if variable != symbol:
            continue
        if slope.is_positive:
            lower_limits.append(-intercept / slope)
        elif slope.is_negative:
            upper_limits.append(-intercept / slope)
    return Limits(
        low=sp.Max(*lower_limits, evaluate=False) if lower_limits else None,
        high=sp.Min(*upper_limits, evaluate=False) if upper_limits else None,
    )


def _own_values(limits: Limits, is_whole: bool, parameter_count: int) -> list[sp.Expr]:
    """Return the default values of one of a claim's own parameters, given how many free parameters it has in all."""
    candidates = _candidate_values(limits, is_whole)
    chosen = _CANDIDATES_BY_PARAMETER_COUNT.get(parameter_count, _CANDIDATES_FOR_MANY_PARAMETERS)
    values = [candidates[index] for index in chosen]
    return [sp.floor(value) for value in values] if is_whole else values


def _candidate_values(limits: Limits, is_whole: bool) -> Sequence[sp.Expr]:
    """Return five values between the limits, at some distances from the only limit, or around `centre` and 0."""
    low, high = limits
    distances = _WHOLE_DISTANCES_FROM_LIMIT if is_whole else _REAL_DISTANCES_FROM_LIMIT
    if low is not None and high is not None:
        return [low + (high - low) * share for share in _SHARES_OF_INTERVAL]
    if low is not None:
        return [low + distance for distance in distances]
    if high is not None:
        return [high - distance for distance in distances]
    return _VALUES_WITHOUT_LIMITS


def _standard_values(sides: sp.Basic) -> dict[sp.Symbol, Sequence[sp.Expr]]:
    """Return default values of γ, ε and λ that suit any law: ε on the scale of what is random, and λ on its inverse."""
    scale = _scale_of_randomness(sides)
    return {
        gamma: (Rational(1, 20), Rational(1, 2), Rational(3), Rational(20), Rational(300)),
        epsilon_or_zero: (scale / 4, scale, 3 * scale, 10 * scale),
        lam: (1 / (10 * scale), 1 / (2 * scale), 3 / scale),
    }


def _scale_of_randomness(sides: sp.Basic) -> sp.Expr:
    """Return a formula for the rough size of the fluctuations inside the P, E and Var of a claim's sides.

    Let m be the rank counted from the nearer end of the sample. With F the distribution function, F(X_(k)) is an order
    statistic of the uniform law, and its standard deviation is about √m/n. A spacing S, the gap between neighbouring
    draws, is about √m times smaller than the standard deviation of X_(k).
    """
    bodies = [term.body for term in sides.atoms(Functional)]
    events = [body for body in bodies if isinstance(body, Boolean)]
    has_F_of_a_draw = any(draws_in(value) for body in bodies for value in body.atoms(F))
    has_event_about_a_spacing = any(isinstance(draw, S) for event in events for draw in draws_in(event))

    scale = spread
    if has_F_of_a_draw:
        scale = sp.sqrt(_rank_from_nearer_end()) / n
    if has_event_about_a_spacing:
        scale /= sp.sqrt(_rank_from_nearer_end())
    return scale


def _rank_from_nearer_end() -> sp.Expr:
    return sp.Min(k, n - k + 1)


def _whole_parameters(own_parameters: Sequence[sp.Symbol], where: sp.Basic) -> set[str]:
    """Return the names of the parameters to which `where` allows only whole values.

    `where` has the clause floor(r) == r for each rank r that might not be whole. So `X(r)` and `X(n - r)` make r
    whole. `X(a + d)` makes neither a nor d whole, and `X(2*r)` and `X(r + n/2)` do not make r whole.
    """
    whole_terms = _terms_said_to_be_whole(where)
    integer_stand_ins: dict[sp.Symbol, sp.Dummy] = {}

    def must_be_whole(symbol: sp.Symbol) -> bool:
        """Whether some whole term is ±symbol plus an integer, given the parameters found to be whole so far."""
        for term in whole_terms:
            for sign in (1, -1):
                remainder = (term - sign * symbol).xreplace(integer_stand_ins)
                if remainder.is_integer and not remainder.has(symbol):
                    return True
        return False

    # One whole parameter may make another whole, so repeat until there is no new one.
    while True:
        newly_whole = [symbol for symbol in own_parameters if symbol not in integer_stand_ins and must_be_whole(symbol)]
        if not newly_whole:
            return {symbol.name for symbol in integer_stand_ins}
        integer_stand_ins |= {symbol: sp.Dummy(integer=True) for symbol in newly_whole}


def _terms_said_to_be_whole(where: sp.Basic) -> list[sp.Expr]:
    """Return each t for which `where` has the clause t == floor(t) or t == ceiling(t), either way round."""
    whole_terms = []
    for clause in sp.And.make_args(where):
        if not isinstance(clause, sp.Eq):
            continue
        for side, other_side in ((clause.lhs, clause.rhs), (clause.rhs, clause.lhs)):
            if other_side in (sp.floor(side), sp.ceiling(side)):
                whole_terms.append(side)
    return whole_terms
