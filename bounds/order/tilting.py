"""The factor x^power exp(tilt x) of an integrand. Panels of one width share its values at their nodes."""

import math
from functools import lru_cache

from flint import arb, arb_mat, ctx

from bounds.order import gauss
from bounds.order.panels import Cell, Panel


class Tilt:
    """At x = centre + half·u, exp(tilt x) is its value at the centre times exp(tilt·half·u)."""

    def __init__(self, tilt: arb, power: int) -> None:
        self.tilt, self.power, self.flat, self._rate = tilt, power, tilt.is_zero(), float(tilt)
        self._factors: dict[tuple[object, int], list[arb]] = {}
        self._matrices: dict[tuple[object, int], arb_mat] = {}

    def factors(self, panel: Panel, size: int) -> list[arb]:
        """exp(tilt·half·u) at the nodes, which come in pairs u and -u."""
        key = panel.width, size
        if key not in self._factors:
            rate = self.tilt * panel.half
            first = [(rate * node).exp() for node, _ in gauss.rule(size)[: size // 2]]
            self._factors[key] = first + [1 / value for value in reversed(first)]
        return self._factors[key]

    def moments(self, cell: Cell, size: int) -> list[arb]:
        """For j up to `power`, the rule's integral over u of the cell times u^j exp(tilt·half·u)."""
        if self.flat:
            return (cell.row(size) * plain_powers(size, self.power)).entries()
        key = cell.panel.width, size
        if key not in self._matrices:
            self._matrices[key] = gauss.weighted_powers(size, self.power, self.factors(cell.panel, size))
        return (cell.row(size) * self._matrices[key]).entries()

    def area(self, cell: Cell, size: int, rho: int) -> tuple[arb, arb]:
        """The rule's integral over u of the cell times the factor, and a bound on that product over the ellipse."""
        panel, power, moments = cell.panel, self.power, self.moments(cell, size)
        centre, major = panel.centre, panel.ellipse(rho)[0]
        area, peak = moments[0], cell.peak(rho)[0]
        if power:
            area = sum(math.comb(power, j) * centre ** (power - j) * panel.half**j * m for j, m in enumerate(moments))
            peak *= (centre + major) ** power
        if self.flat:
            return area, peak
        height = (self.tilt * centre).exp()
        return area * height, peak * height * (abs(self.tilt) * major).exp()

    def log_peak(self, centre: float, reach: float) -> float:
        """About the log of the factor's largest size within `reach` of the centre."""
        return self._rate * centre + abs(self._rate) * reach + self.power * math.log(centre + reach)


def plain_powers(size: int, power: int) -> arb_mat:
    """`gauss.weighted_powers` with no factor."""
    return _plain_powers(size, power, ctx.prec)


@lru_cache(maxsize=256)
def _plain_powers(size: int, power: int, _precision: int) -> arb_mat:
    return gauss.weighted_powers(size, power)
