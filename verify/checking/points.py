"""The values that a sweep gives to a part's free parameters."""

from collections.abc import Sequence
from decimal import ROUND_DOWN
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any

import sympy as sp
from flint import arb

from bounds.balls import accuracy, fraction
from bounds.constants import expanded
from bounds.errors import InputError, UndefinedTerm, quoted, unknown
from bounds.numbers import rounded
from verify.checking.domains import domain_of
from verify.checking.models.base import Model
from verify.checking.request import Params, Request, parameter, positive
from verify.claims import Claim, Part
from verify.claims.user.free_parameters import limits_of


def chosen_parts(claim: Claim, request: Request) -> tuple[Part, ...]:
    """The parts named, or else those that take the parameters given."""
    names = [part.name for part in claim.parts]
    for name in request.parts:
        if name not in names:
            raise unknown(f"part of {claim.id}", name, names)
    parts = tuple(part for part in claim.parts if part.name in (request.parts or names))
    free = set(request.values) - set(claim.setting.shape)
    taken = {symbol.name for part in parts for symbol in part.ranges}
    if extra := sorted(free - taken):
        allowed = ", ".join([*claim.setting.shape, *sorted(taken)])
        raise InputError(f"{claim.id} has no parameter {quoted(extra[0])[1:-1]}: it takes {allowed or 'none'}")
    for name in set(request.values) - {own for part in parts for own in own_parameters(part)}:
        for value in request.values[name]:
            parameter(name, value)
    for name in free & {symbol.name for part in parts for symbol in part.ranges if symbol.is_positive}:
        for value in request.values[name]:
            positive(value, name)
    if (constant := claim.constant) and constant.stated is None and not (constant.has_range or constant.name in free):
        advice = f"give it a number in `let` or with --set {constant.name}=..., or run tighten to find one"
        raise InputError(f"claim {quoted(claim.id)}, key 'constant': {constant.name} has no value: {advice}")
    return tuple(part for part in parts if not free or free & {symbol.name for symbol in part.ranges})


def own_parameters(part: Part) -> set[str]:
    """The free parameters that the claim itself declares. They are any real numbers, so no flag names them."""
    return {symbol.name for symbol in part.ranges if symbol.is_nonnegative is None}


def points_of(claim: Claim, part: Part, population: Any, shape: Params, request: Request) -> list[Params]:
    """The shape with each combination of values. A population that the claim is not about gets only those asked for."""
    model = domain_of(claim.setting).model(population, shape, request, rough=True)
    axes = {symbol.name: request.values.get(symbol.name, ()) for symbol in part.ranges}
    if model.unmet(claim.assumes, part.symbols):
        axes = {name: values for name, values in axes.items() if values}
    else:
        for symbol, given in part.ranges.items():
            if not axes[symbol.name]:
                axes[symbol.name] = tuple(dict.fromkeys((*_defaults(model, given), *_ends(claim, part, symbol))))
    return [{**shape, **dict(zip(axes, values, strict=True))} for values in product(*axes.values())]


def _ends(claim: Claim, part: Part, symbol: sp.Symbol) -> list[Fraction]:
    """The ends of a parameter's range, for a user's strict claim. It may fail only there, by a tie, as P(S > ε) < 1
    does at ε = 0. A sweep that runs without the search should see that too."""
    if claim.origin != "user" or part.relation not in ("<", ">"):
        return []
    ends = (end.doit() for end in limits_of(symbol, part.condition, set(part.ranges)) if end is not None)
    return [Fraction(end.p, end.q) for end in ends if end.is_Rational and (end > 0 or not symbol.is_positive)]


def default_values(model: Model, formulas: Sequence[sp.Expr]) -> list[arb]:
    """The formulas of a default sweep, at a point that has no free parameter yet."""
    written, symbols = _written_out(tuple(formulas))
    model = model.at_b_met(symbols)
    try:
        return [arb(model.value(formula)) for formula in written]
    except UndefinedTerm:
        return []


def _defaults(model: Model, formulas: Sequence[sp.Expr]) -> tuple[Fraction, ...]:
    """Each is cut to three digits, so that a case is easy to quote. With no usable one, 1 shows why."""
    with accuracy():
        usable = (v for v in default_values(model, formulas) if 1e-99 < abs(v) < 1e99)
        return _quotable(tuple((v * (1 + 1e-12)).mid() for v in usable)) or (Fraction(1),)


@lru_cache(maxsize=1024)
def _quotable(values: tuple[arb, ...]) -> tuple[Fraction, ...]:
    return tuple(sorted({rounded(fraction(value), 3, ROUND_DOWN) for value in values if value != 0}))


@lru_cache(maxsize=256)
def _written_out(formulas: tuple[sp.Expr, ...]) -> tuple[list[sp.Expr], set[sp.Symbol]]:
    written = [expanded(sp.S(formula)) for formula in formulas]
    return written, sp.Tuple(*written).free_symbols
