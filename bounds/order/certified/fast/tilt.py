"""The factor x^power exp(tilt x) of an integrand. Panels of one width share its values at their nodes."""

import math
from functools import lru_cache

from flint import arb, arb_mat, ctx

from bounds.order.certified import gauss
from bounds.order.certified.fast.panels import Cell, Panel

_ONE = arb(1)


class Tilt:
    """At x = centre + half·u, exp(tilt x) is its value at the centre times exp(tilt·half·u)."""

    def __init__(self, tilt: arb, power: int) -> None:
        self.tilt, self.power, self.flat = tilt, power, tilt.is_zero()
        self._factors: dict[tuple[object, gauss.Size], list[arb]] = {}
        self._matrices: dict[tuple[object, gauss.Size], arb_mat] = {}

    def factors(self, panel: Panel, size: gauss.Size) -> list[arb]:
        """exp(tilt·half·u) at the nodes, which come in pairs u and -u."""
        key = panel.width, size
        if key not in self._factors:
            rate, nodes = self.tilt * panel.half, gauss.rule(size)
            first = [(rate * node).exp() for node, _ in nodes[: len(nodes) // 2]]
            self._factors[key] = first + [_ONE / value for value in reversed(first)]
        return self._factors[key]

    def moments(self, cell: Cell, size: gauss.Size) -> list[arb]:
        """For j up to `power`, the rule's integral over u of the cell times u^j exp(tilt·half·u)."""
        if self.flat:
            return (cell.row(size) * plain_powers(size, self.power)).entries()
        key = cell.panel.width, size
        if key not in self._matrices:
            self._matrices[key] = gauss.weighted_powers(size, self.power, self.factors(cell.panel, size))
        return (cell.row(size) * self._matrices[key]).entries()

    def peak(self, cell: Cell, rho: int) -> arb:
        """A bound over the ellipse on the cell times the factor, in units of `height`."""
        panel = cell.panel
        peak = cell.peak(rho)[0] if self.flat else cell.tilted_peak(rho, self.tilt)
        return peak * (panel.centre + panel.ellipse(rho)[0]) ** self.power if self.power else peak

    def area(self, cell: Cell, size: gauss.Size) -> arb:
        """The rule's integral over u of the cell times the factor, in units of `height`."""
        moments, centre, half = self.moments(cell, size), cell.panel.centre, cell.panel.half
        if self.power < 2:
            return centre * moments[0] + half * moments[1] if self.power else moments[0]
        return sum(math.comb(self.power, j) * centre ** (self.power - j) * half**j * m for j, m in enumerate(moments))

    def height(self, panel: Panel) -> arb:
        """exp(tilt·centre)."""
        return _ONE if self.flat else (self.tilt * panel.centre).exp()


def plain_powers(size: gauss.Size, power: int) -> arb_mat:
    """`gauss.weighted_powers` with no factor."""
    return _plain_powers(size, power, ctx.prec)


@lru_cache(maxsize=256)
def _plain_powers(size: gauss.Size, power: int, _precision: int) -> arb_mat:
    return gauss.weighted_powers(size, power)
