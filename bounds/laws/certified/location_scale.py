"""Laws whose support is not [0, ∞): another law, stretched and moved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import sympy as sp
from flint import ctx
from numpy.typing import ArrayLike

from bounds.balls import Real
from bounds.errors import InputError
from bounds.formulas.program import evaluate
from bounds.laws.certified.family import call_text, read_parameters
from bounds.laws.certified.standardised import Shape, StandardLaw
from bounds.laws.law import Assumptions, Finding, Floats, Law


class PlacedLaw(Law):
    """The law of loc + scale·Z, where Z has the law `base`."""

    def __init__(self, name: str, base: Law, loc: sp.Expr, scale: sp.Expr = sp.S.One) -> None:
        self.name, self.base, self.loc, self.scale = name, base, loc, scale
        self._loc, self._scale = float(loc), float(scale)
        self.ends = self._loc + self._scale * base.ends[0], self._loc + self._scale * base.ends[1]
        self.quantile_cost = base.quantile_cost
        self._exact: dict[int, tuple[Real, Real]] = {}

    @property
    def time_limits(self) -> tuple[str, ...]:
        return self.base.time_limits

    @property
    def placement(self) -> tuple[Law, Real, Real]:
        if ctx.prec not in self._exact:
            self._exact[ctx.prec] = evaluate(self.loc), evaluate(self.scale)
        return self.base, *self._exact[ctx.prec]

    @property
    def certifiable(self) -> bool:
        return self.base.certifiable

    @property
    def defect(self) -> str | None:
        return self.base.defect

    @cached_property
    def knots(self) -> Floats:
        return self._loc + self._scale * self.base.knots

    @cached_property
    def assumptions(self) -> Assumptions:
        support = Finding(False, "symbolic", "the support runs from {:g} to {:g}".format(*self.ends))
        return replace(self.base.assumptions, support=support, floor=support)

    def hazard_floor(self) -> Real:
        return self.base.hazard_floor() / self.placement[2]

    def least_hazard(self, certified: bool) -> Real:
        return self.base.least_hazard(certified) / self.placement[2]

    def uncertainty(self, x: float) -> float:
        return self.base.uncertainty((x - self._loc) / self._scale)

    def _cumulative_hazard(self, x: Floats) -> Floats:
        return np.where(x < self.ends[1], self.base.cumulative_hazard((x - self._loc) / self._scale), np.inf)

    def _hazard(self, x: Floats) -> Floats:
        return self.base.hazard((x - self._loc) / self._scale) / self._scale

    def r_transform(self, y: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return self._loc + self._scale * self.base.r_transform(y)


def shifted(law: Law, by: sp.Expr) -> Law:
    """The law of X + by."""
    name = f"shifted({law.name},{call_text('', [by])[1:]}"
    if isinstance(law, PlacedLaw):
        return PlacedLaw(name, law.base, law.loc + by, law.scale)
    return law if by == 0 else PlacedLaw(name, law, by)


@dataclass(frozen=True, eq=False)
class PlacedFamily:
    """A `Shape` with its location and scale, which are formulas in the parameters. `limits` is as for a `Family`."""

    name: str
    parameters: tuple[sp.Symbol, ...]
    shape: Shape
    summary: str
    loc: sp.Expr = sp.S.Zero
    scale: sp.Expr = sp.S.One
    limits: Mapping[sp.Expr, int] = field(default_factory=dict)

    @property
    def signature(self) -> str:
        return f"{self.name}({','.join(map(str, self.parameters))})"

    def __call__(self, *positional: sp.Expr, **named: sp.Expr) -> PlacedLaw:
        values = read_parameters(self, positional, named)
        name, placing = call_text(self.name, list(values.values())), sp.Tuple(self.loc, self.scale)
        loc, scale = placing.xreplace(values)
        if not (scale.is_positive and abs(loc) <= 10**6 * scale):
            raise InputError(f"{name}: make {self.scale} positive, and at least a millionth of |{self.loc}|")
        own = {symbol: value for symbol, value in values.items() if not placing.has(symbol)}
        # Members that differ only in location and scale share their integrals.
        base = StandardLaw(name, self.shape, own) if own else self._plain
        return PlacedLaw(name, base, loc, scale)

    @cached_property
    def _plain(self) -> StandardLaw:
        return StandardLaw(self.name, self.shape, {})
