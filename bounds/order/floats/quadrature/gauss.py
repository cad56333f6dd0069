"""The Gauss-Legendre rule, placed on many panels (subintervals) at once.

With N nodes it integrates a polynomial of degree 2N - 1 exactly, and the same nodes determine the Legendre series of
degree N - 1 that interpolates the integrand. `CheckedRule` uses that series to say how well a panel is resolved.
"""

import numpy as np
from numpy.polynomial import legendre

from bounds.laws.arrays import Floats

_CHECK_NODE = 1 - 1e-9
"""Where the check nodes lie on [-1, 1]: just inside, because the integrand may jump at the very edge of a panel."""


class GaussRule:
    """The `nodes` and `weights` of the Gauss-Legendre rule of a given size, on [-1, 1]."""

    def __init__(self, size: int) -> None:
        self.nodes, self.weights = legendre.leggauss(size)

    def on_panels(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Return a row of nodes for each panel, and a column of the half-widths by which its weights are scaled."""
        half_width = (high - low)[:, None] / 2
        return low[:, None] + half_width * (1 + self.nodes), half_width


class CheckedRule(GaussRule):
    """A Gauss rule followed by two check nodes, one next to each edge, which have no weight.

    They detect a feature that lies between the outermost Gauss node and the edge of the panel.
    """

    def __init__(self, size: int) -> None:
        super().__init__(size)
        check_nodes = np.array([-_CHECK_NODE, _CHECK_NODE])
        # Each matrix has a row for each node, so a row of values times the matrix gives what it is named for.
        # The series has the coefficients c_m = (m + 1/2)·Σ w_i·P_m(x_i)·value_i, over the nodes x_i and weights w_i.
        coefficients = legendre.legvander(self.nodes, size - 1) * self.weights[:, None] * (np.arange(size) + 0.5)
        last_coefficients = np.vstack([coefficients[:, -2:], np.zeros((2, 2))])
        series_less_value = np.vstack([coefficients @ legendre.legvander(check_nodes, size - 1).T, -np.eye(2)])
        width_past_last_node = 1 - self.nodes[-1]
        self._discrepancies = np.hstack([last_coefficients, width_past_last_node * series_less_value])
        self.nodes = np.append(self.nodes, check_nodes)
        self.weights = np.append(self.weights, [0, 0])

    def misfit(self, values: Floats) -> Floats:
        """Measure how badly a polynomial fits each row of values at the nodes.

        The misfit is the size of the last two coefficients of the interpolating series, plus the series' error at each
        check node times the width that no Gauss node sees.
        """
        return np.abs(values @ self._discrepancies).sum(axis=1)


_EIGHT_NODES = GaussRule(8)


def panel_rule(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Return the nodes of the 8-point Gauss rule and the logarithms of its weights, with a row for each panel."""
    nodes, half_width = _EIGHT_NODES.on_panels(low, high)
    return nodes, np.log(half_width * _EIGHT_NODES.weights)
