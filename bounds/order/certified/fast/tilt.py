"""The factor x^power exp(tilt x) in a moment of an order statistic: its quadrature sums, and bounds for their error.

The integrators of this package multiply it by a *weight* F^a S^b f, where F, S and f are the law's distribution
function, survival function and density. With a = n - k and b = k - 1, that is proportional to the density of the k-th
largest of n draws (see `certified.weight`). A *panel* is an interval that gets a quadrature rule. The error of a Gauss
rule is proportional to a bound on the integrand over a Bernstein ellipse, whose foci are the panel's ends and whose
size is given by rho (see `certified.gauss`).

On a panel, x = centre + half·u with u in [-1, 1]. So exp(tilt x) is its value at the centre, called the *height*, times
exp(tilt·half·u). The second factor depends only on the panel's width, so all panels of one width share its values at
the nodes. Sums and bounds here leave the height out, and the caller multiplies by it. The factor x^power is expanded by
the binomial theorem, so that it too needs no work at the nodes.
"""

import math
from collections.abc import Hashable

from flint import arb, arb_mat

from bounds.order.certified import gauss
from bounds.order.certified.panel import Panel
from bounds.order.certified.weight import Weight

_STEEP = 8
"""If the tilt can grow by more than exp(8) on an ellipse, a second bound is tried. Only tightness depends on it."""

_ONE = arb(1)


class TiltedPower:
    """The function x^power exp(tilt x), for x >= 0."""

    def __init__(self, tilt: arb, power: int) -> None:
        self.tilt = tilt
        self.power = power
        self.has_no_tilt = tilt.is_zero()
        self._exponentials: dict[tuple[Hashable, gauss.Size], list[arb]] = {}
        self._moment_matrices: dict[tuple[Hashable, gauss.Size], arb_mat] = {}

    def height(self, panel: Panel) -> arb:
        """exp(tilt·centre)."""
        return _ONE if self.has_no_tilt else (self.tilt * panel.centre).exp()

    def exponentials(self, panel: Panel, size: gauss.Size) -> list[arb]:
        """exp(tilt·half·u) at the nodes of a rule of even size.

        `gauss.rule` lists its nodes in falling order and symmetric about 0. So the first half are the positive ones,
        and the values at the rest are their reciprocals in reverse. An odd size would lose the node at 0.
        """
        key = panel.width_key, size
        if key not in self._exponentials:
            rate = self.tilt * panel.half
            nodes = gauss.rule(size)
            at_positive_nodes = [(rate * node).exp() for node, _ in nodes[: len(nodes) // 2]]
            at_negative_nodes = [_ONE / value for value in reversed(at_positive_nodes)]
            self._exponentials[key] = at_positive_nodes + at_negative_nodes
        return self._exponentials[key]

    def moment_sums(self, weight: Weight, size: gauss.Size) -> list[arb]:
        """For each j up to `power`, the rule's sum over u of the weight times u^j exp(tilt·half·u)."""
        # `row` has the weight at the nodes. Column j of either matrix has the rule's own weights, times u^j and times
        # the exponentials if there are any. So a matrix depends on the panel only through its width.
        if self.has_no_tilt:
            return (weight.row(size) * gauss.plain_powers(size, self.power)).entries()
        key = weight.panel.width_key, size
        if key not in self._moment_matrices:
            self._moment_matrices[key] = gauss.weighted_powers(size, self.power, self.exponentials(weight.panel, size))
        return (weight.row(size) * self._moment_matrices[key]).entries()

    def rule_sum(self, weight: Weight, size: gauss.Size) -> arb:
        """The rule's sum over u of the weight times this function, divided by the `height`."""
        moments, power = self.moment_sums(weight, size), self.power
        if power == 0:
            return moments[0]
        centre, half = weight.panel.centre, weight.panel.half
        if power == 1:
            return centre * moments[0] + half * moments[1]
        return sum(math.comb(power, j) * centre ** (power - j) * half**j * moment for j, moment in enumerate(moments))

    def bound(self, weight: Weight, rho: int) -> arb:
        """A bound over the ellipse on the weight times this function, divided by the `height`."""
        bound = weight.bound(rho) if self.has_no_tilt else self._bound_with_tilt(weight, rho)
        if self.power == 0:
            return bound
        # No point of the ellipse is farther from the centre than its semi-axis `major`, and the centre is at least 0.
        largest_x = weight.panel.centre + weight.panel.on_ellipse(rho).major
        return bound * largest_x**self.power

    def _bound_with_tilt(self, weight: Weight, rho: int) -> arb:
        log_growth = abs(self.tilt) * weight.panel.on_ellipse(rho).major
        apart = weight.bound(rho) * log_growth.exp()
        # A comparison of balls is true only if it surely holds. So this test and the last keep `apart` when in doubt,
        # or when a value is NaN. Both are true bounds.
        if not log_growth > _STEEP:
            return apart
        # This bounds weight·exp(tilt·(x - centre)) as one function, in which the slopes of the two logs may cancel.
        jointly = weight.tilted_bound(rho, self.tilt)
        return jointly if jointly < apart else apart
