"""The adapters for released names of the quadratures give what those names gave."""

import math
from fractions import Fraction

import pytest
from flint import arb

from bounds._retired import certified as retired
from bounds.balls import accuracy
from bounds.laws import distribution
from bounds.order.certified import gauss
from bounds.order.certified.general.factor import Factor
from bounds.order.certified.general.support import support_of
from bounds.order.integrand.formula import Formula, u

LAW = distribution("exponential(1)")
INTEGRAL = 1.5 * math.exp(-0.5) - 2 * math.exp(-1)
"""Of x·exp(-x), from 1/2 to 1."""


def test_a_panel_between_floats():
    with accuracy():
        panel = retired.fast_panel(LAW, 0.5, 1.0)
        total = sum(x * density * weight for x, _, density, weight in panel.nodes(12)) * panel.half
        assert float(total) == pytest.approx(INTEGRAL)
        points, below, above, _ = panel.columns(6)
        assert above[0].overlaps((-points[0]).exp()) and (below[0] + above[0]).contains(1)
        major, bound = panel.ellipse(4)
        assert major == 0.53125 and bound > (major - 0.75).exp() and panel.swing(4) > 0
        assert float(panel.middle(0, 1, 1, arb(1))) == pytest.approx(0.75 * math.exp(-0.75))
        assert panel.peak(4, 0, 1, 1, arb(1)) > panel.middle(0, 1, 1, arb(1))


def test_a_cell_and_a_tilt():
    with accuracy():
        cell, tilt = retired.Cell(retired.fast_panel(LAW, 0.5, 1.0), 0, 1), retired.Tilt(arb(1), 1)
        assert cell.powers == (0, 1) and cell.log_middle == pytest.approx(-1.5) and not tilt.flat
        assert float(tilt.area(cell, 12) * tilt.height(cell.panel) * cell.panel.half) == pytest.approx(INTEGRAL)
        assert len(tilt.moments(cell, 12)) == 2 and len(tilt.factors(cell.panel, 12)) == 12
        bound, log_bound = cell.peak(4)
        assert math.log(float(bound)) == pytest.approx(log_bound)
        assert bound < cell.tilted_peak(4, arb(1)) < tilt.peak(cell, 4)


def test_the_midpoint_rule():
    n, k, ends = 400, 200, [step / 8 for step in range(1, 14)]
    with accuracy():
        cells = [retired.Cell(retired.fast_panel(LAW, low, low + 1 / 8), n - k, k - 1) for low in ends[:-1]]
        area = retired.midpoint_integral(LAW, cells=cells, ends=ends, factor=retired.Tilt(arb(0), 0), log_target=-320)
        assert float(area * k * math.comb(n, k)) == pytest.approx(1)


def test_a_panel_between_rationals():
    with accuracy():
        panel = retired.general_panel(LAW, Fraction(1, 2), Fraction(1))
        factor = Factor(support_of(LAW), Formula(u), 0, 0, True)
        values = factor.values(panel, 12, factor.weights(panel, 12))
        total = sum(value * weight for value, (_, weight) in zip(values, gauss.rule(12), strict=True)) * panel.half
        assert float(total) == pytest.approx(INTEGRAL) and len(panel.columns(12)) == 4
        _, box, bound, _ = panel.ellipse(4)
        assert box.contains(1) and bound > panel.density and (panel.below + panel.above).contains(1)


def test_an_edge_a_share_and_the_error_of_interpolation():
    with accuracy():
        edge = retired.edge(LAW, 0.5)
        assert edge.y == 0.5 and edge.hazard == 1 and edge.s.overlaps(arb(-0.5).exp()) and edge.f.overlaps(1 - edge.s)
        assert retired.share(LAW, Fraction(1, 2), math.inf).overlaps(edge.s)
        assert retired.interpolation_error(arb(3), 4, 3) == 0.5
