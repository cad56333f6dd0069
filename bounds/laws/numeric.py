"""Laws known only in floating point. All evidence about them is numeric."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from bounds.errors import InputError, quoted
from bounds.laws.assumptions import sampled_monotone
from bounds.laws.law import Assumptions, Finding, Floats, Law

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


class NumericLaw(Law):
    """A law whose assumptions can only be sampled."""

    _accurate_far_out = True

    def _support(self) -> Finding:
        return Finding(True, "numeric", "H is finite wherever it was sampled")

    @cached_property
    def assumptions(self) -> Assumptions:
        support = self._support()
        if not support.holds:
            unchecked = Finding(False, "numeric", "not checked")
            return Assumptions(support, unchecked, unchecked, unchecked)
        monotone = sampled_monotone(self, self._accurate_far_out)[0]
        positive = monotone.holds and bool(self.hazard(0.0) > 0)
        floor = Finding(positive, "numeric", "L = h(0) > 0" if positive else "L = 0, as the hazard vanishes at 0")
        return Assumptions(support, monotone, floor, self._smooth())

    def _smooth(self) -> Finding:
        """A second difference shrinks fourfold with the step where the hazard is smooth, and slower where not."""
        low, high = self.quantile([0.001, 0.999])
        points = np.linspace(low, high, 8193)
        hazards = self.hazard(points)
        fine = np.abs(np.diff(hazards, 2))
        near = np.maximum(np.roll(fine, 3), np.roll(fine, -3))
        rough = np.flatnonzero((fine > 20 * near + 1e-9 * hazards[1:-1])[3:-3])
        if rough.size:
            return Finding(False, "numeric", f"the density is not smooth near x = {points[rough[0] + 4]:.3g}")
        return Finding(True, "numeric", f"no corner in the density across {len(points)} points")


class SciPyLaw(NumericLaw):
    """A frozen `scipy.stats` distribution, or one of SciPy's newer random variables."""

    _accurate_far_out = False

    def __init__(self, law: Any) -> None:
        self._law = law
        if not hasattr(law, "logpdf") or not (hasattr(law, "logsf") or hasattr(law, "logccdf")):
            raise InputError(f"{quoted(law)} is not a distribution: give text or a SciPy continuous distribution")
        try:
            self._ends = tuple(map(float, law.support()))
        except TypeError:
            raise InputError("give the SciPy distribution one value for each of its parameters") from None
        if np.isnan(self._ends).any():
            raise InputError("the SciPy distribution has invalid parameters: check their signs")
        if hasattr(law, "dist"):
            arguments = [*map(str, law.args), *(f"{key}={value}" for key, value in law.kwds.items())]
            self.name = f"scipy.{law.dist.name}({','.join(arguments)})"
        else:
            self.name = f"scipy.{getattr(law, 'name', law)}"

    def _support(self) -> Finding:
        low, high = self._ends
        return Finding(self._ends == (0, np.inf), "numeric", f"the support runs from {low:g} to {high:g}")

    def _cumulative_hazard(self, x: Floats) -> Floats:
        log_survival = getattr(self._law, "logsf", None) or self._law.logccdf
        below = self._law.cdf(x)
        return np.where(below < 0.5, -np.log1p(-below), -log_survival(x))

    def _hazard(self, x: Floats) -> Floats:
        inside = np.maximum(x, np.finfo(float).tiny)
        values = np.exp(self._law.logpdf(inside) + self._cumulative_hazard(inside))
        return np.where((x == 0) & (self._law.pdf(x) == 0) & (values < 1e-12), 0.0, values)


class IntegratedLaw(NumericLaw):
    """A hazard with no usable antiderivative: H is tabulated by adaptive Gauss-Legendre quadrature."""

    def __init__(self, name: str, hazard: Callable[[Floats], Floats]) -> None:
        self.name = name
        self._function = hazard

    def __reduce__(self) -> tuple[Any, ...]:
        from bounds.laws.spec import distribution

        return distribution, (self.name,)

    def _hazard(self, x: Floats) -> Floats:
        return self._function(x)

    def _between(self, low: Floats, high: Floats) -> Floats:
        points = low[:, None] + np.outer(high - low, (1 + _NODES) / 2)
        return (high - low) * (self._function(points.ravel()).reshape(points.shape) @ _WEIGHTS) / 2

    @cached_property
    def _steps(self) -> tuple[Floats, Floats]:
        edges = np.concatenate([[0], np.exp2(np.arange(-100, 200, 0.5))])
        for _ in range(45):
            low, high = edges[:-1], edges[1:]
            middle = low + 0.4 * (high - low)
            whole = self._between(low, high)
            totals = np.cumsum(whole)
            rough = np.abs(whole - self._between(low, middle) - self._between(middle, high)) > 1e-13 * totals
            rough &= totals - whole < 1e4
            if not rough.any() or len(edges) > 50_000:
                break
            edges = np.union1d(edges, middle[rough])
        return edges, np.concatenate([[0], np.cumsum(self._between(edges[:-1], edges[1:]))])

    def _cumulative_hazard(self, x: Floats) -> Floats:
        edges, totals = self._steps
        cell = np.searchsorted(edges, x, side="right") - 1
        return totals[cell] + self._between(edges[cell], x)
