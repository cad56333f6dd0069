"""Claims about functions of independent variables, checked by enumerating finite product spaces."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real
from bounds.numbers import integer
from simulations.streams import stream
from verify.quantities import EntropyOfW, MgfOfW, TiltedMeanOfW
from verify.request import Params, Request
from verify.settings.base import Assumption, Model, Setting

Point = tuple[int, ...]
_DEFAULT_SPACES = 300
_w = sp.Symbol("w", real=True)


@dataclass(frozen=True)
class ProductSpace:
    """Up to four independent variables of up to four values each, with rational chances and functions.

    Everything about it follows from its number.
    """

    number: int

    @property
    def name(self) -> str:
        return f"space {self.number}"

    @cached_property
    def chances(self) -> dict[Point, fmpq]:
        rng = stream(self.number, "chances")
        weights = [
            rng.integers(1, 10 ** rng.integers(1, 4), size=rng.integers(2, 5)).tolist()
            for _ in range(1 + self.number % 4)
        ]
        points = product(*(range(len(axis)) for axis in weights))
        return {p: math.prod(fmpq(axis[i], sum(axis)) for axis, i in zip(weights, p, strict=True)) for p in points}

    def table(self, label: object) -> dict[Point, fmpq]:
        """An arbitrary function, with values from -3 to 3."""
        values = stream(self.number, label).integers(-12, 13, size=len(self.chances)).tolist()
        return {point: fmpq(value, 4) for point, value in zip(self.chances, values, strict=True)}

    def rising(self, label: object) -> dict[Point, fmpq]:
        """A function that is non-decreasing in every variable: the running maximum of an arbitrary one."""
        table = self.table(label)
        return {p: max(v for q, v in table.items() if all(i <= j for i, j in zip(q, p, strict=True))) for p in table}

    def without(self, axis: int) -> dict[Point, fmpq]:
        """A W_i: the least, the greatest or the first value of W along the axis, or an unrelated function."""
        kind = self.number // 4 % 4
        source = self.table("W" if kind < 3 else axis)
        lines: dict[Point, list[fmpq]] = {}
        for point, value in source.items():
            lines.setdefault(point[:axis] + point[axis + 1 :], []).append(value)
        chosen = {rest: (min(line), max(line), line[0], line[0])[kind] for rest, line in lines.items()}
        return {point: chosen[point[:axis] + point[axis + 1 :]] for point in source}

    def mean(self, values: dict[Point, Real]) -> Real:
        return sum(chance * values[point] for point, chance in self.chances.items())


@dataclass(frozen=True)
class FiniteSpaces(Setting):
    shape = ()
    subject_option = "space"

    def subjects(self, request: Request, assumes: Sequence[Assumption]) -> Sequence[ProductSpace]:
        return [ProductSpace(integer(number, "space", 0)) for number in request.subjects or range(_DEFAULT_SPACES)]

    def shapes(self, subject: ProductSpace, request: Request) -> Iterable[Params]:
        return [dict[str, Fraction]()]

    def model(self, subject: ProductSpace, params: Params, request: Request, certified: bool = True) -> Model:
        return _FiniteModel(subject, params, request, certified=True)

    def flags(self, subject: ProductSpace) -> list[str]:
        return ["--space", str(subject.number)]


def _mean(term: sp.Expr) -> sp.Expr:
    """The mean over any finite space, of which only linearity is used."""
    factor, rest = term.as_independent(_w, as_Add=False)
    return factor * sp.Function("mean")(rest)


class _FiniteModel(Model):
    subject: ProductSpace

    def entropy_of_w(self, tilt: Real) -> arb:
        table = self.subject.table("W")
        if tilt == 0 or len(set(table.values())) == 1:
            return arb(0)
        values = {point: arb(tilt * w).exp() for point, w in table.items()}
        mean = self.subject.mean(values)
        return self.subject.mean({point: y * y.log() for point, y in values.items()}) - mean * mean.log()

    def mgf_of_w(self, tilt: Real) -> Real:
        return self.subject.mean({point: arb(tilt * w).exp() for point, w in self.subject.table("W").items()})

    def tilted_mean_of_w(self, tilt: Real) -> Real:
        return self.subject.mean({point: w * arb(tilt * w).exp() for point, w in self.subject.table("W").items()})

    def closed_form(self, quantity: sp.Expr) -> sp.Expr | None:
        if not isinstance(quantity, EntropyOfW | MgfOfW | TiltedMeanOfW):
            return None
        y = sp.exp(quantity.args[0] * _w)
        if isinstance(quantity, EntropyOfW):
            return _mean(y * sp.log(y)) - _mean(y) * sp.log(_mean(y))
        return _mean(y if isinstance(quantity, MgfOfW) else _w * y)

    def sobolev_sum(self, tilt: Real) -> arb:
        table, total = self.subject.table("W"), arb(0)
        for axis in range(len(next(iter(table)))):
            drops = {point: tilt * (other - table[point]) for point, other in self.subject.without(axis).items()}
            total += self.subject.mean({p: arb(tilt * table[p]).exp() * (arb(d).expm1() - d) for p, d in drops.items()})
        return total

    def mean_of_product(self) -> Real:
        f, g = self.subject.rising("f"), self.subject.rising("g")
        return self.subject.mean({point: -f[point] * g[point] for point in f})

    def product_of_means(self) -> Real:
        return -self.subject.mean(self.subject.rising("f")) * self.subject.mean(self.subject.rising("g"))
