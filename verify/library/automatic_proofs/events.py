"""Reading an event as order statistics or spacings that pass thresholds, and a bound as exp(−w)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import Any

import sympy as sp

from bounds.symbols import gamma
from verify.proofs.formulas import (
    OUTCOME,
    AtMost,
    Both,
    Compare,
    Either,
    Equal,
    Formula,
    Less,
    Log,
    Not,
    Power,
    formal,
    variables,
)
from verify.proofs.theory.terms import E, Order, P, Spacing


@dataclass(frozen=True)
class Side:
    """The event implies that `term` is at least the threshold, or with the sign −1, at most."""

    event: Formula
    term: Any
    sign: int
    threshold: Any

    def past(self, centre: Any) -> Any:
        """How far beyond the centre the threshold lies."""
        return formal(sp.expand_mul(self.sign * (self.threshold - centre), deep=False))


def sides_of(event: Formula) -> list[Side]:
    """One side that the event implies, or two of which it implies one. None if it is of no such form."""
    match event:
        case Not(args=(Compare(args=(low, high)) as inner,)) if not isinstance(inner, Equal):
            return sides_of((Less if isinstance(inner, AtMost) else AtMost)(high, low))
        case Not(args=(Both() | Either() as inner,)):
            return sides_of((Either if isinstance(inner, Both) else Both)(*map(Not, inner.args)))
        case Either(args=(one, other)):
            found = [sides_of(one), sides_of(other)]
            return [*found[0], *found[1]] if len(found[0]) == len(found[1]) == 1 else []
        case AtMost(args=(low, high)) | Less(args=(low, high)):
            return _sides(event, high - low)
    return []


def _sides(event: Formula, excess: Any) -> list[Side]:
    for size_of in (term for term in sp.ordered(excess.atoms(sp.Abs)) if OUTCOME in variables(term)):
        halves = (type(event)(0, excess.xreplace({size_of: sign * size_of.args[0]})) for sign in (1, -1))
        return sides_of(Either(*halves))
    hole = sp.Dummy(real=True)
    means = {mean: sp.Dummy(real=True) for mean in excess.atoms(E, P)}
    draws = excess.xreplace(means).atoms(Order, Spacing)
    line = excess.xreplace(means)
    for upper, lower in permutations(sp.ordered(draws), 2):
        if type(upper) is type(lower) is Order and lower.args[2] - upper.args[2] == 1:
            line = sp.expand_mul(line.xreplace({upper: Spacing(*upper.args) + lower}))
    if len(draws := line.atoms(Order, Spacing)) != 1:
        return []
    (term,) = draws
    line = line.xreplace({term: hole})
    if any(hole in variables(one) for one in line.atoms(sp.Function)) or (slope := line.diff(hole)).has(hole):
        return []
    sign = -1 if slope.could_extract_minus_sign() else 1
    threshold = (-line.xreplace({hole: 0}) / slope).xreplace({new: old for old, new in means.items()})
    return [Side(event, term, sign, formal(threshold))]


def _as_exponential(factor: Any) -> Any:
    """What a power equals if its base turns out to be positive."""
    match factor:
        case Power(args=(base, exponent)):
            return sp.exp(exponent * Log(base))
    return factor


def rates_of(bound: Any, written: Any) -> Iterator[Any]:
    """Terms w for which exp(−w) may be at most the bound. `written` is the threshold, which may hold one."""
    if isinstance(bound, sp.Min):
        yield from (rate for one in bound.args if not one.is_number for rate in rates_of(one, written))
        return
    factors = [_as_exponential(factor) for factor in sp.Mul.make_args(bound)]
    power = -sp.Add(*(factor.args[0] for factor in factors if isinstance(factor, sp.exp)))
    rest = sp.Mul(*(factor for factor in factors if not isinstance(factor, sp.exp)))
    if power != 0 and not (rest - 1).is_negative:
        yield power
    if rest != 1:
        inverse = formal(1 / rest)
        logs = [one for one in sp.ordered(written.atoms(Log, sp.log)) if one.args[0] == inverse]
        yield power + (logs[0] if logs else -Log(rest))
    if power != gamma and written.has(gamma):
        yield gamma
