"""The parts of a claim that a request asks for, and the values that a sweep gives to their free parameters.

A *part* is one inequality of a claim, and a *sweep* checks it on a grid of points, each of which gives a *case*. A
point's *shape* (n and k, say) comes from the claim's setting, through `domains`. Its *free parameters* are the other
symbols that a part ranges over, such as γ or ε. Each takes the values that the user named, or else defaults, which are
formulas such as "three standard deviations of the order statistic". This only chooses which cases are checked.
"""

from collections.abc import Sequence
from decimal import ROUND_DOWN
from fractions import Fraction
from functools import lru_cache
from itertools import product

import sympy as sp
from flint import arb

from bounds.balls import accuracy, fraction
from bounds.constants import expanded
from bounds.errors import InputError, UndefinedTerm, quoted, unknown_name_error
from bounds.numbers import rounded
from verify.checking.domains import domain_of
from verify.checking.models.base import Model
from verify.checking.populations import Population
from verify.checking.request import Params, Request, read_parameter, read_positive
from verify.claims import Claim, Part
from verify.claims.user.free_parameters import limits_of

_DEFAULT_DIGITS = 3
"""A default value is cut to this many digits, so that its case is easy to quote."""

_SMALLEST_DEFAULT, _LARGEST_DEFAULT = 1e-99, 1e99
"""A default whose size is not between these is dropped. A user may type all the rest, to replay their cases."""

_ROUNDING_GUARD = 1 + 1e-12
"""A default is multiplied by this before it is cut, so that a 2 that floats give as 1.999... stays 2."""


def chosen_parts(claim: Claim, request: Request) -> tuple[Part, ...]:
    """Return the parts that the request names, or all of them, less any that take none of the free parameters given.

    Raises `InputError` if the request does not suit the claim.
    """
    names = [part.name for part in claim.parts]
    for name in request.parts:
        if name not in names:
            raise unknown_name_error(f"part of {claim.id}", name, names)
    parts = tuple(part for part in claim.parts if part.name in (request.parts or names))
    given = set(request.values) - set(claim.setting.shape)
    _check_values(claim, parts, request, given)
    _check_constant_has_a_value(claim, given)
    if not given:
        return parts
    return tuple(part for part in parts if any(symbol.name in given for symbol in part.ranges))


def _check_values(claim: Claim, parts: Sequence[Part], request: Request, given: set[str]) -> None:
    """Refuse a value that no part takes, or that is out of range. `given` names the free parameters with values."""
    symbols = [symbol for part in parts for symbol in part.ranges]
    taken = {symbol.name for symbol in symbols}
    if not_taken := sorted(given - taken):
        allowed = ", ".join([*claim.setting.shape, *sorted(taken)])
        unquoted = quoted(not_taken[0])[1:-1]
        raise InputError(f"{claim.id} has no parameter {unquoted}: it takes {allowed or 'none'}")

    declared_by_claim = {name for part in parts for name in own_parameters(part)}
    for name in set(request.values) - declared_by_claim:
        for value in request.values[name]:
            read_parameter(name, value)
    for name in given & {symbol.name for symbol in symbols if symbol.is_positive}:
        for value in request.values[name]:
            read_positive(value, name)


def _check_constant_has_a_value(claim: Claim, given: set[str]) -> None:
    """Refuse a claim with a constant for `tighten` that has no stated value, no range, and no value in the request."""
    constant = claim.constant
    if constant is None or constant.stated is not None or constant.has_range or constant.name in given:
        return
    advice = f"give it a number in `let` or with --set {constant.name}=..., or run tighten to find one"
    raise InputError(f"claim {quoted(claim.id)}, key 'constant': {constant.name} has no value: {advice}")


def own_parameters(part: Part) -> set[str]:
    """Return the names of the free parameters that the claim itself declares, and that only `--set` can give a value.

    Their symbols are any real numbers, while those of the built-in parameters, such as γ, have a sign.
    """
    return {symbol.name for symbol in part.ranges if symbol.is_nonnegative is None}


def points_of(claim: Claim, part: Part, population: Population, shape: Params, request: Request) -> list[Params]:
    """Return the shape with each combination of values of the free parameters.

    A population that fails the claim's assumptions gets no default values, as they may not be defined for it.
    """
    model = domain_of(claim.setting).model(population, shape, request, rough=True)
    meets_assumptions = not model.unmet(claim.assumes, part.symbols)
    axes: dict[str, tuple[Fraction, ...]] = {}
    for symbol, default_formulas in part.ranges.items():
        if named := request.values.get(symbol.name):
            axes[symbol.name] = named
        elif meets_assumptions:
            defaults = (*_short_defaults(model, default_formulas), *_ends_of_range(claim, part, symbol))
            axes[symbol.name] = tuple(dict.fromkeys(defaults))
    return [{**shape, **dict(zip(axes, values, strict=True))} for values in product(*axes.values())]


def _ends_of_range(claim: Claim, part: Part, symbol: sp.Symbol) -> list[Fraction]:
    """Return the rational ends of a parameter's range if the claim is a user's and is strict, and else nothing.

    A strict claim may fail at an end alone, by a tie, as P(S(k) > ε) < 1 does at ε = 0 for the gap S(k) between two
    draws. A sweep should see that even if no search for counterexamples follows.
    """
    if claim.origin != "user" or part.relation not in ("<", ">"):
        return []
    ends = (end.doit() for end in limits_of(symbol, part.condition, set(part.ranges)) if end is not None)
    return [Fraction(end.p, end.q) for end in ends if end.is_Rational and (end > 0 or not symbol.is_positive)]


def default_values(model: Model, formulas: Sequence[sp.Expr]) -> list[arb]:
    """Evaluate the formulas of a parameter's defaults at a point that has only its shape. Empty if any is undefined."""
    written_out, symbols = _written_out(tuple(formulas))
    model = model.at_b_met(symbols)
    try:
        return [arb(model.value(formula)) for formula in written_out]
    except UndefinedTerm:
        return []


def _short_defaults(model: Model, formulas: Sequence[sp.Expr]) -> tuple[Fraction, ...]:
    """Return a parameter's defaults as short decimals. If none is usable, return 1, whose case will show why."""
    with accuracy():
        values = default_values(model, formulas)
        usable = [value for value in values if _SMALLEST_DEFAULT < abs(value) < _LARGEST_DEFAULT]
        return _as_short_decimals(tuple((value * _ROUNDING_GUARD).mid() for value in usable)) or (Fraction(1),)


@lru_cache(maxsize=1024)
def _as_short_decimals(values: tuple[arb, ...]) -> tuple[Fraction, ...]:
    return tuple(sorted({rounded(fraction(value), _DEFAULT_DIGITS, ROUND_DOWN) for value in values if value != 0}))


@lru_cache(maxsize=256)
def _written_out(formulas: tuple[sp.Expr, ...]) -> tuple[list[sp.Expr], set[sp.Symbol]]:
    """Return the formulas with the paper's constants replaced by their definitions, and all the symbols in them."""
    written_out = [expanded(sp.S(formula)) for formula in formulas]
    return written_out, sp.Tuple(*written_out).free_symbols
