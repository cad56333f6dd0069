"""The midpoint rule with a bounded error, for a rank far from both ends. It needs a third of the nodes of Gauss rules.

The integrand is a *weight* F^a S^b f times x^power exp(tilt x), where F, S and f are the law's distribution function,
survival function and density. With a = n - k and b = k - 1, the weight is proportional to the density of the k-th
largest of n draws. If a and b are both large, the integrand is analytic near the real axis and negligible at both ends
of a window, and there the midpoint rule converges geometrically.

With nodes a `step` apart, the residue theorem writes the rule's error as a contour integral around a rectangle, which
reaches a `depth` above and below the window. On the contour the integrand is divided by 1 + exp(∓2πi·w/step), where w
is the distance from the window's start, and the sign makes the exponential grow away from the real axis:

- On the top and the bottom, the denominator is at least exp(2π·depth/step) - 1 in size.
- The two sides pass midway between nodes, where it is at least exp(2π|Im x|/step).

The window is made of equal panels (subintervals), and the depth is the width of one. Complex balls bound the integrand
above and below each panel, and a finite bound also proves it analytic there. The constants of this file bear only on
speed.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import acb, arb, ctx

from bounds.balls import log_size, plus_or_minus, up_to
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.order.certified.fast.edges import Edge, edge_at, panel_between, piece_right_of
from bounds.order.certified.fast.tilt import TiltedPower
from bounds.order.certified.gauss import Midpoints
from bounds.order.certified.weight import Rank, Weight

LEAST_RANK = 15
"""If k or n - k is less than this, the density is too skew for the rule to be worth trying."""

_NODE_LIMIT, _BITS_PER_EXTRA_NODE = 4, 8
"""If a panel needs more than 4 nodes, plus one for each 8 bits of precision, then Gauss rules are quicker."""


def enclosure(
    law: SymbolicLaw, weights: Sequence[Weight], edges: Sequence[float], factor: TiltedPower, log_target: float
) -> arb | None:
    """The integral over a window of a weight times `factor`. None if its error cannot be brought to exp(log_target).

    The `edges` must be equally spaced, and lie strictly inside one piece of the law, where it has one analytic formula.
    Neither is checked here. `weights` has the weight on each of the panels between them. The factor's tilt is real, and
    its power is a whole number of at least 0, so it is analytic everywhere.
    """
    a, b = weights[0].a, weights[0].b
    strips = [_strip(law, low, high, ctx.prec) for low, high in pairwise(edges)]
    width = depth = strips[0].depth

    def factor_bound(x: arb) -> arb:
        """The exponential at x, times a bound on the power at any point of a strip that has x as an edge."""
        # The law lies on x >= 0. Such a point is within one width of x along the axis and one width across it, so its
        # modulus is at most x + 2·width.
        return (factor.tilt * x).exp() * (x + 2 * width) ** factor.power

    # The exponential's size depends only on the real part, so on a strip it is largest at one of the two edges.
    strip_bounds = (
        strip.weight_bound(a, b) * factor_bound(strip.left.x).max(factor_bound(strip.right.x)) for strip in strips
    )
    along_top_and_bottom = 2 * width * sum(strip_bounds)
    # With N nodes to a panel, depth/step is N, so the top and the bottom are damped by about exp(2πN).
    nodes_needed = (log_size(along_top_and_bottom) - log_target) / (2 * math.pi)
    if not nodes_needed < _NODE_LIMIT + ctx.prec / _BITS_PER_EXTRA_NODE:
        return None
    rule = Midpoints(2 * math.ceil(max(nodes_needed, 2) / 2))  # even, as `TiltedPower.exponentials` needs
    log_damping = 2 * arb.pi() * rule.size  # 2π·depth/step

    sides = [_side(law, place, edges[1] - edges[0], ctx.prec) for place in (edges[0], edges[-1])]
    side_bounds = (
        side.damped_weight_bound(a, b, depth, log_damping / depth) * factor_bound(side.edge.x) for side in sides
    )
    error_on_sides = 2 * depth * sum(side_bounds)
    if not log_size(error_on_sides) < log_target:
        return None

    # `factor.rule_sum` is the rule on a panel that is mapped to [-1, 1], hence the width/2. It leaves out
    # exp(tilt·centre), which is `factor.height`.
    rule_sum = sum(factor.rule_sum(weight, rule) * factor.height(weight.panel) for weight in weights) * width / 2
    return rule_sum + plus_or_minus(along_top_and_bottom / log_damping.expm1() + error_on_sides)


class _Sizes(NamedTuple):
    """|S| and |F| at one complex value of S."""

    S: arb
    F: arb


class _Strip:
    """The part of the rectangle that lies above and below one panel, with bounds there on f and on where S lies."""

    def __init__(self, law: SymbolicLaw, low: float, high: float) -> None:
        panel = panel_between(law, low, high)
        self.left, self.right = edge_at(law, low), edge_at(law, high)
        self.depth = 2 * panel.half
        # This ball holds every value of f on the strip, and is not finite if f has a pole or a branch cut there. F and
        # S are integrals of f, so they are analytic where it is.
        density = panel.density_off_axis(self.depth)
        self._density_bound = density.abs_upper() if density.is_finite() else arb.nan()

        # On the axis S falls from `left.S` to `right.S`. Since S' = -f, going off the axis moves Re S by the integral
        # of Im f, and Im S by that of Re f. So S stays in a rectangle too. Its corners are two conjugate pairs.
        real_move = density.imag.abs_upper() * self.depth
        imaginary_square = (density.real.abs_upper() * self.depth) ** 2
        self._least_real_S = (self.right.S - real_move).lower()
        self._greatest_real_S = (self.left.S + real_move).upper()
        self._corners = [
            _Sizes(S=(real * real + imaginary_square).sqrt(), F=((1 - real) * (1 - real) + imaginary_square).sqrt())
            for real in (self._least_real_S, self._greatest_real_S)
        ]

    def weight_bound(self, a: Rank, b: Rank) -> arb:
        """A bound on |F^a S^b f| in the strip. Powers that are not whole give NaN near their branch points.

        For any s between 0 and 1, the inequality of the weighted geometric and arithmetic means gives

            |F^a S^b| <= s^b (1 - s)^a M^(a + b),   where M = (b·|S|/s + a·|1 - S|/(1 - s))/(a + b).

        M is convex in S, so it is largest at a corner of the rectangle in which S stays. The best s is the real value
        of S in that rectangle at which F^a S^b is largest.
        """
        total = a + b
        s = (arb(b) / total).min(self._greatest_real_S).max(self._least_real_S).mid()
        # The sum is an `int` only if both powers are. Other powers branch at S = 0 and S = 1, and the residue theorem
        # does not apply across a branch cut.
        is_analytic = isinstance(total, int) or (self._least_real_S > 0 and self._greatest_real_S < 1)
        if not (0 < s < 1 and is_analytic):
            return arb.nan()
        rest = 1 - s
        per_S, per_F = b / s, a / rest
        first, second = self._corners
        largest_mean = (per_S * first.S + per_F * first.F).max(per_S * second.S + per_F * second.F) / total
        return s**b * rest**a * largest_mean**total * self._density_bound


@lru_cache(maxsize=256)
def _strip(law: SymbolicLaw, low: float, high: float, _precision: int) -> _Strip:
    return _Strip(law, low, high)


class _Side(NamedTuple):
    """A side of the rectangle, which rises from an edge. Below the axis, f has the conjugate values."""

    edge: Edge
    density_bound: arb
    """A bound on |f| along the side."""

    imaginary_bound: arb
    """A bound on |Im f| along the side."""

    def damped_weight_bound(self, a: Rank, b: Rank, depth: arb, damping: arb) -> arb:
        """A bound on |F^a S^b f|·exp(-damping·y), at every height y up to `depth`."""
        edge = self.edge
        net_rate = a * self._log_rate(edge.F, depth) + b * self._log_rate(edge.S, depth) - damping
        return edge.F**a * edge.S**b * self.density_bound * (net_rate.max(arb(0)) * depth).exp()

    def _log_rate(self, tail: arb, depth: arb) -> arb:
        """A bound on how fast log|F| or log|S| rises with the height y, given its `tail` on the axis.

        F or S moves by some w, where |w| <= y·density_bound and |Re w| <= y·imaginary_bound. With z = w/tail,
        log|1 + z| is at most |z|, and also at most Re z + |z|²/2.
        """
        first_order = self.density_bound / tail
        return first_order.min(self.imaginary_bound / tail + first_order**2 * depth / 2)


@lru_cache(maxsize=256)
def _side(law: SymbolicLaw, place: float, depth: float, _precision: int) -> _Side:
    edge, piece = edge_at(law, place), piece_right_of(law, place)
    (density,) = piece.function(piece.form.exact_density, acb)(acb(edge.x, up_to(arb(depth))))
    return _Side(edge, density.abs_upper(), density.imag.abs_upper())
