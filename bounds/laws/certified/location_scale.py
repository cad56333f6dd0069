"""Laws (distributions) whose support is not [0, ∞), as loc + scale·Z for a variable Z that has some base law.

With z = (x - loc)/scale, the cumulative hazard at x is the base's at z, and the hazard is the base's divided by the
scale. So monotonicity and smoothness carry over unchanged. Rigorous enclosures are computed for the base law and mapped
back through `Law.placement`, which lets laws that differ only in location and scale share their integrals.
"""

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
from bounds.laws.arrays import Floats
from bounds.laws.certified.parameters import call_text, parameter_text, read_parameters, signature_of
from bounds.laws.certified.standardised import StandardisedFormulas, StandardisedLaw
from bounds.laws.findings import AssumptionCheck, Assumptions
from bounds.laws.law import Law, Placement

_MOST_SCALES_FROM_ZERO = 10**6
"""A limit on input. With a larger |loc|/scale, doubles would have too few digits for the spread of the law."""


class LocationScaleLaw(Law):
    """The law of `loc` + `scale`·Z, where Z has the law `base`. The two numbers are exact, and `scale` is positive."""

    def __init__(self, name: str, base: Law, loc: sp.Expr, scale: sp.Expr = sp.S.One) -> None:
        self.name = name
        self.base = base
        self.loc, self.scale = loc, scale
        self._float_loc, self._float_scale = float(loc), float(scale)
        start, end = base.ends
        self.ends = self._float_loc + self._float_scale * start, self._float_loc + self._float_scale * end
        self.quantile_cost = base.quantile_cost
        self._placement_by_precision: dict[int, Placement] = {}

    @property
    def placement(self) -> Placement:
        if ctx.prec not in self._placement_by_precision:
            self._placement_by_precision[ctx.prec] = Placement(self.base, evaluate(self.loc), evaluate(self.scale))
        return self._placement_by_precision[ctx.prec]

    @property
    def time_limits(self) -> tuple[str, ...]:
        return self.base.time_limits

    @property
    def certifiable(self) -> bool:
        return self.base.certifiable

    @property
    def defect(self) -> str | None:
        return self.base.defect

    @cached_property
    def knots(self) -> Floats:
        return self._float_loc + self._float_scale * self.base.knots

    @cached_property
    def assumptions(self) -> Assumptions:
        # Assumption 1 of Zhang and Ong's paper asks for the support [0, ∞) and a positive hazard at 0. Both fail.
        # A family's base is bounded, or unbounded on the left. Any other base comes from `shifted`, which
        # moves it off 0, and `distribution` refuses a second shift that could move it back.
        start, end = self.ends
        support = AssumptionCheck(False, "symbolic", f"the support runs from {start:g} to {end:g}")
        return replace(self.base.assumptions, support=support, floor=support)

    def hazard_floor(self) -> Real:
        return self.base.hazard_floor() / self.placement.scale

    def least_hazard(self, certified: bool) -> Real:
        return self.base.least_hazard(certified) / self.placement.scale

    def uncertainty(self, x: float) -> float:
        return self.base.uncertainty((x - self._float_loc) / self._float_scale)

    def _cumulative_hazard(self, x: Floats) -> Floats:
        z = (x - self._float_loc) / self._float_scale
        return np.where(x < self.ends[1], self.base.cumulative_hazard(z), np.inf)

    def _hazard(self, x: Floats) -> Floats:
        z = (x - self._float_loc) / self._float_scale
        return self.base.hazard(z) / self._float_scale

    def r_transform(self, y: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return self._float_loc + self._float_scale * self.base.r_transform(y)


def shifted(law: Law, by: sp.Expr) -> Law:
    """Return the law of X + `by`, where X has the given law."""
    name = f"shifted({law.name},{parameter_text(by)})"
    if isinstance(law, LocationScaleLaw):
        return LocationScaleLaw(name, law.base, law.loc + by, law.scale)
    return law if by == 0 else LocationScaleLaw(name, law, by)


@dataclass(frozen=True, eq=False)
class LocationScaleFamily:
    """A family of laws of loc + scale·Z. Calling it with values for its parameters gives a member.

    Attributes:
        name: What a user writes to name the family.
        parameters: Their symbols. Those that appear in neither `loc` nor `scale` are the shape parameters of Z.
        shape: The formulas that define the law of Z. It is not a shape parameter.
        summary: A line for the list of families.
        loc: The location, as a formula in the parameters.
        scale: The scale, as a formula in the parameters.
        limits: The largest size that is allowed for each of some formulas in the parameters.
    """

    name: str
    parameters: tuple[sp.Symbol, ...]
    shape: StandardisedFormulas
    summary: str
    loc: sp.Expr = sp.S.Zero
    scale: sp.Expr = sp.S.One
    limits: Mapping[sp.Expr, int] = field(default_factory=dict)

    @property
    def signature(self) -> str:
        return signature_of(self)

    def __call__(self, *positional: sp.Expr, **named: sp.Expr) -> LocationScaleLaw:
        values = read_parameters(self, positional, named)
        name = call_text(self.name, list(values.values()))
        loc_and_scale = sp.Tuple(self.loc, self.scale)
        loc, scale = loc_and_scale.xreplace(values)
        if not (scale.is_positive and abs(loc) <= _MOST_SCALES_FROM_ZERO * scale):
            raise InputError(f"{name}: make {self.scale} positive, and at least a millionth of |{self.loc}|")
        shape_values = {symbol: value for symbol, value in values.items() if not loc_and_scale.has(symbol)}
        base = StandardisedLaw(name, self.shape, shape_values) if shape_values else self._shared_base
        return LocationScaleLaw(name, base, loc, scale)

    @cached_property
    def _shared_base(self) -> StandardisedLaw:
        """The one base law of a family that has no shape parameter."""
        return StandardisedLaw(self.name, self.shape, {})
