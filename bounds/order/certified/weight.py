"""The weight F^a S^b f on a panel: its values at the nodes, and bounds on its size over a Bernstein ellipse.

F, S and f are the law's distribution function, survival function and density. With a = n - k and b = k - 1, the weight
is the density of the k-th largest of n draws, up to a constant. A *panel* is an interval that gets a Gauss rule. The
rule's error is proportional to the bound over the ellipse (see `gauss`).

Bounding F^a and S^b apart would lose a factor that is exponential in n, because near the mode one rises as fast as the
other falls. Instead, let F move from the centre by a complex amount d, so that S moves by -d. For every complex w,
log|1 + w| <= Re w + |w|²/2. So log|F^a S^b| rises by at most

    (a/F - b/S) Re d + (a/F² + b/S²) |d|²/2,

where F and S are taken at the centre. The first term vanishes at the mode. And d is an integral of f, so |d| is at most
the panel's bound on f times the distance from the centre.
"""

from functools import cached_property
from itertools import repeat
from operator import mul
from typing import TypeAlias

from flint import acb, arb, arb_mat, fmpq

from bounds.balls import log_size
from bounds.order.certified import gauss
from bounds.order.certified.panel import Panel

Rank: TypeAlias = int | fmpq
"""A rank or a sample size. The law of an order statistic is a beta law, so they need not be whole."""

_SMALL_MOVE = arb(0.25)
"""If F and S move by less than this share of themselves, no second bound is tried. Only tightness depends on it."""

_ZERO, _ONE = arb(0), arb(1)


def bound_on_powers(s: arb, a: Rank, b: Rank, reach: arb) -> arb:
    """A bound on |1 - z|^a |z|^b for every complex z within `reach` of the real number `s`.

    If the powers are not whole, the disc must stay clear of the branch points 0 and 1. Otherwise the result is NaN.
    """
    rest = _ONE - s
    return _bound_on_powers(rest, s, a, b, rest**a * s**b, reach)


def _bound_on_powers(F: arb, S: arb, a: Rank, b: Rank, at_centre: arb, reach: arb) -> arb:
    """A bound on |F + d|^a |S - d|^b for every complex d of size at most `reach`. `at_centre` is F^a S^b."""
    has_whole_powers = isinstance(a + b, int)  # a sum is an `int` only if both terms are
    if not (has_whole_powers or (reach < F and reach < S)):
        return arb.nan()

    F_move, S_move = reach / F, reach / S
    F_term, S_term = a * F_move, b * S_move
    log_rise = abs(S_term - F_term) + (F_term * F_move + S_term * S_move) / 2
    jointly = (at_centre * log_rise.exp()).abs_upper()
    if _ZERO < F_move < _SMALL_MOVE and _ZERO < S_move < _SMALL_MOVE:
        return jointly
    apart = ((F.abs_upper() + reach) ** a * (S.abs_upper() + reach) ** b).abs_upper()
    return jointly if jointly < apart else apart


class Weight:
    """F^a S^b f on one panel. Integrals that differ only in the rest of their integrand can share it."""

    def __init__(self, panel: Panel, a: Rank, b: Rank) -> None:
        self.panel = panel
        self.a, self.b = a, b
        self._powers: arb | None = None
        self._bounds: dict[int, arb] = {}
        self._log_growths: dict[int, float] = {}
        self._values: dict[gauss.Size, list[arb]] = {}
        self._rows: dict[gauss.Size, arb_mat] = {}

    def at_centre(self) -> arb:
        """The weight at the centre of the panel."""
        return self._powers_at_centre() * self.panel.f

    def _powers_at_centre(self) -> arb:
        if self._powers is None:
            self._powers = self.panel.F**self.a * self.panel.S**self.b
        return self._powers

    @cached_property
    def log_at_centre(self) -> float:
        return log_size(self.at_centre())

    def bound(self, rho: int) -> arb:
        """A bound on the weight's size over the ellipse. It is finite only if the weight is analytic there."""
        if rho not in self._bounds:
            self._bounds[rho] = self._computed_bound(rho)
        return self._bounds[rho]

    def _computed_bound(self, rho: int) -> arb:
        panel = self.panel
        ellipse = panel.on_ellipse(rho)
        # `density_bound` bounds |f| on the ellipse, and is finite only if f, and so F and S, are analytic there. No
        # point of the ellipse is farther from the centre than `major`, so `reach` bounds the header's |d|.
        if not ellipse.density_bound.is_finite():
            return arb.nan()
        reach = ellipse.density_bound * ellipse.major
        powers = _bound_on_powers(panel.F, panel.S, self.a, self.b, self._powers_at_centre(), reach)
        return powers * ellipse.density_bound

    def log_growth(self, rho: int) -> float:
        """The log of how much larger `bound` is than the weight at the centre."""
        if rho not in self._log_growths:
            self._log_growths[rho] = log_size(self.bound(rho)) - self.log_at_centre
        return self._log_growths[rho]

    def tilted_bound(self, rho: int, tilt_slope: arb | acb) -> arb:
        """A bound over the ellipse on the weight times exp(T(x) - T(centre)), or NaN.

        T is any function that is analytic on the ellipse, and whose derivative there lies in the ball `tilt_slope`.
        Near the mode of the tilted weight, the slopes of T and of log F^a S^b cancel, which matters if both are steep.
        Elsewhere it may be tighter to bound the two factors apart, so a caller takes the lower of both bounds.
        """
        if not self.bound(rho).is_finite():
            return arb.nan()
        panel, a, b = self.panel, self.a, self.b
        ellipse = panel.on_ellipse(rho)
        # `density_change` bounds |f - f(centre)|, so d is f(centre)·(x - centre), give or take that times the distance.
        # T moves by x - centre times a mean of its slope. The header's first term is -fall·Re d, so that term and T's
        # move together are at most `net_slope` times the distance.
        fall = b / panel.S - a / panel.F
        net_slope = abs(tilt_slope - fall * panel.f) + abs(fall) * panel.density_change(rho)
        reach = ellipse.density_bound * ellipse.major
        second_order = (a / (panel.F * panel.F) + b / (panel.S * panel.S)) * reach * reach / 2
        log_rise = net_slope * ellipse.major + second_order
        return (self._powers_at_centre() * ellipse.density_bound * log_rise.exp()).abs_upper()

    def values(self, size: gauss.Size) -> list[arb]:
        """The weight at the nodes of a rule."""
        if size not in self._values:
            self._values[size] = self._computed_values(size)
        return self._values[size]

    def row(self, size: gauss.Size) -> arb_mat:
        """The weight at the nodes of a rule, as a matrix with one row."""
        if size not in self._rows:
            # Most weights are wanted only as a row, so the list is not kept as well.
            values = self._values.get(size) or self._computed_values(size)
            self._rows[size] = arb_mat(1, len(values), values)
        return self._rows[size]

    def _computed_values(self, size: gauss.Size) -> list[arb]:
        nodes = self.panel.at_nodes(size)
        values = nodes.f
        for bases, power in ((nodes.F, self.a), (nodes.S, self.b)):
            if power:
                powers = bases if power == 1 else map(pow, bases, repeat(arb(power)))
                values = list(map(mul, values, powers))
        return values
