"""Adaptive quadrature in floats: apply a Gauss rule to each panel, split those on which it is poor, and repeat.

`refine` is that loop, and the subdivisions in `general.events` and `general.boxes` run on
it too. Two tests decide which panels (subintervals) are poor:

| Function | Integrand | Test | Result |
|---|---|---|---|
| `adaptive_rule` | Positive, given as a logarithm | A panel against the sum of its halves | Nodes and terms |
| `integrate` | Of any sign, with rounding errors | The misfit of a polynomial | Many integrals, with errors |

There are two because they meet different needs. `adaptive_rule` is for the built-in moments, which the counterexample
search computes at every step. Their integrands are smooth between known break points, so it can be bare and quick, and
its callers reuse its nodes. `integrate` is for a user's formula, which may cancel, lose digits or have an unknown kink.
It costs more, and estimates its own error, so that a claim can be checked with it.

Neither can see a feature that lies between all of its nodes. Callers must put an edge at each one that they know of.
Both take logarithms of 0 on purpose, so callers silence NumPy's warnings. All the constants here are empirical.
"""

import sys
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from bounds.laws.arrays import Floats
from bounds.order.floats.array_types import Bools
from bounds.order.floats.log_space import log_sum
from bounds.order.floats.quadrature.gauss import CheckedRule, panel_rule
from bounds.order.floats.quadrature.panels import Integrand, Panels

Regions = TypeVar("Regions")


def refine(
    regions: Regions,
    examine: Callable[[Regions, bool], Regions | None],
    split: Callable[[Regions], Regions],
    rounds: int,
) -> None:
    """Examine some regions, split those that need it, examine their parts, and so on for at most `rounds` rounds.

    `examine(regions, is_last_round)` records what the regions contribute to the result. It returns those that are to
    be split, or None to stop. In the last round it must account for all of them, and return None.
    """
    for rounds_left in reversed(range(rounds)):
        unsettled = examine(regions, rounds_left == 0)
        if unsettled is None:
            return
        regions = split(unsettled)


# A positive integrand, in logarithms

_NEGLIGIBLE_LOG_DROP = 42
"""A starting panel is left out if the log integrand at both its edges is this far below the highest edge."""

_MOST_HALVINGS = 30
_MOST_HALVES_IN_A_ROUND = 400
"""Two limits on the work of `adaptive_rule`. At either it returns what it has, and may miss its accuracy."""


def adaptive_rule(log_f: Callable[[Floats], Floats], edges: Floats, accuracy: float) -> tuple[Floats, Floats]:
    """Return nodes, and the logs of their terms, whose sum is the integral of exp(log_f) between the outer `edges`.

    A panel is settled when halving it changes the whole integral by a share of at most `accuracy`.

    >>> nodes, log_terms = adaptive_rule(lambda x: -x, np.array([0.0, 1, 50]), 1e-10)
    >>> round(float(np.exp(log_terms).sum()), 9)
    1.0
    """
    at_edges = np.minimum(np.fmax(log_f(edges), -np.inf), sys.float_info.max)  # NaN counts as no mass
    kept = np.flatnonzero(np.maximum(at_edges[1:], at_edges[:-1]) >= at_edges.max() - _NEGLIGIBLE_LOG_DROP)
    panels = Panels.of_one_integral(edges[kept], edges[kept + 1])
    test = _HalvingTest(log_f, panels, accuracy)
    refine(panels.halved(), test.examine, Panels.halved, _MOST_HALVINGS)
    return np.concatenate(test.nodes, axis=None), np.concatenate(test.log_terms, axis=None)


class _HalvingTest:
    """Compares each pair of halves with the panel that they came from, and collects the settled nodes and terms."""

    def __init__(self, log_f: Callable[[Floats], Floats], starting_panels: Panels, accuracy: float) -> None:
        self._log_f = log_f
        self._starting_panels = starting_panels
        self._accuracy = accuracy
        self._log_wholes: Floats | None = None
        """The log of the integral over each panel whose halves are examined next. None before the first round."""
        self._log_settled: Floats = np.array(-np.inf)
        self.nodes: list[Floats] = []
        self.log_terms: list[Floats] = []

    def examine(self, halves: Panels, is_last_round: bool) -> Panels | None:
        nodes, log_terms, log_halves, log_wholes = self._evaluate(halves)
        log_total = np.logaddexp(self._log_settled, log_sum(log_halves))
        # `Panels.halved` lists all the left halves and then all the right ones, so each column here is one panel.
        change = np.exp(log_halves - log_total).reshape(2, -1).sum(axis=0) - np.exp(log_wholes - log_total)
        has_changed = np.abs(change) > self._accuracy
        is_out_of_work = is_last_round or len(halves.low) >= _MOST_HALVES_IN_A_ROUND
        if is_out_of_work or not has_changed.any():
            self.nodes.append(nodes)
            self.log_terms.append(log_terms)
            return None

        to_split = np.concatenate((has_changed, has_changed))
        is_settled = ~to_split
        self.nodes.append(nodes[is_settled])
        self.log_terms.append(log_terms[is_settled])
        self._log_settled = np.logaddexp(self._log_settled, log_sum(np.append(log_halves[is_settled], -np.inf)))
        self._log_wholes = log_halves[to_split]
        return halves.where(to_split)

    def _evaluate(self, halves: Panels) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the halves' nodes, log terms and log integrals, and the log integrals of the wholes."""
        if self._log_wholes is not None:
            return *self._apply_rule(halves.low, halves.high), self._log_wholes
        # The first wholes go in the same call as their halves, since its cost hardly depends on the number of nodes.
        wholes = self._starting_panels
        low, high = np.concatenate((wholes.low, halves.low)), np.concatenate((wholes.high, halves.high))
        nodes, log_terms, log_integrals = self._apply_rule(low, high)
        count = len(wholes.low)
        return nodes[count:], log_terms[count:], log_integrals[count:], log_integrals[:count]

    def _apply_rule(self, low: Floats, high: Floats) -> tuple[Floats, Floats, Floats]:
        """Return a row of nodes for each panel, the logs of their terms, and the log of each row's sum."""
        nodes, log_weights = panel_rule(low, high)
        log_terms = self._log_f(nodes) + log_weights
        return nodes, log_terms, log_sum(log_terms, axis=1)


# Any integrand, with an estimate of the error

_ERROR_PER_SMOOTH_MISFIT = 0.01
_ERROR_PER_UNRESOLVED_MISFIT = 4
"""A panel's error is taken to be its misfit, or one of these multiples of it. The estimated radius rests on them.

The first is for a smooth integrand, where the rule integrates twice the degree that it interpolates. The second is for
a panel that still fits badly when the work runs out.
"""

_MISFIT_PER_ROUNDING = 4
"""Rounding errors alone may cause this many times their size in misfit, which no splitting removes. It saves work."""

_BUDGET_PER_SPLIT = 12
"""A round splits at most the number of panels left in the budget, divided by this. It bears on speed and tightness."""

_LOWEST_LOG_UNIT = -1e300
"""The log of an integral's unit until a value is seen. It is finite, so that the difference of two is not NaN."""


class Effort(NamedTuple):
    """How hard `integrate` tries. Less effort shows as a larger estimated error.

    A panel is halved while its misfit is above `tolerance` times the integral of |integrand|, for at most `rounds`
    rounds and `most_panels` new panels. The tolerance is one number, or one for each integral.
    """

    rule: CheckedRule
    tolerance: float | Floats
    rounds: int
    most_panels: int


class Integrals(NamedTuple):
    """The results of `integrate`, with an entry for each integral. The first four are in units of exp(`log_unit`)."""

    total: Floats
    size: Floats
    """The integral of |integrand|."""
    error: Floats
    """An estimate of the error of `total`, from the misfits and from the integrand's rounding errors."""
    unresolved: Floats
    """The part of `size` that lies on panels which still fitted badly when the effort ran out."""
    log_unit: Floats


def integrate(integrand: Integrand, panels: Panels, count: int, effort: Effort, smooth: bool) -> Integrals:
    """Compute `count` integrals at once, each over the panels that it owns. `smooth` says that none holds a kink."""
    test = _MisfitTest(integrand, count, effort, smooth)
    refine(panels, test.examine, Panels.halved, effort.rounds)
    return test.integrals


class _MisfitTest:
    """Settles each panel on which a polynomial fits the integrand, and adds it into `integrals`."""

    def __init__(self, integrand: Integrand, count: int, effort: Effort, smooth: bool) -> None:
        self._integrand = integrand
        self._count = count
        self._rule = effort.rule
        self._tolerance = effort.tolerance
        self._panels_left = effort.most_panels
        self._error_per_misfit = _ERROR_PER_SMOOTH_MISFIT if smooth else 1
        self._sums = np.zeros((4, count))
        total, size, error, unresolved = self._sums  # views, so that a change of unit takes one multiplication
        self.integrals = Integrals(total, size, error, unresolved, np.full(count, _LOWEST_LOG_UNIT))

    def examine(self, panels: Panels, is_last_round: bool) -> Panels | None:
        values, rounding_errors = self._evaluate(panels)
        weights = self._rule.weights
        size = np.abs(values) @ weights
        rounding = rounding_errors @ weights
        # The misfit is the size of the last two Legendre coefficients of the polynomial through the values, plus a term
        # for how far that polynomial misses the integrand next to the edges.
        misfit = self._rule.misfit(values)

        size_of_integrals = self.integrals.size + np.bincount(panels.owner, size, self._count)
        allowed = (self._tolerance * size_of_integrals)[panels.owner]
        fits = ~(misfit > allowed + _MISFIT_PER_ROUNDING * rounding)  # splitting would not cure a NaN
        is_settled = self._settle_within_budget(fits, misfit, allowed, is_last_round)

        error = rounding + np.where(fits, misfit * self._error_per_misfit, _ERROR_PER_UNRESOLVED_MISFIT * misfit)
        unresolved = np.where(fits, 0, size)
        owners = panels.owner[is_settled]
        for running_sum, on_panels in zip(self._sums, (values @ weights, size, error, unresolved), strict=True):
            running_sum += np.bincount(owners, on_panels[is_settled], self._count)
        return None if is_settled.all() else panels.where(~is_settled)

    def _evaluate(self, panels: Panels) -> tuple[Floats, Floats]:
        """Return the integrand at the nodes and its rounding errors, times each panel's half-width.

        Both are in their integral's unit, which is first raised to the largest value seen, so that nothing overflows.
        """
        nodes, half_width = self._rule.on_panels(panels.low, panels.high)
        # The integrand is (factor ± rounding)·exp(power).
        factor, rounding, power = self._integrand(panels.owner, nodes)
        magnitude = np.abs(factor) + rounding
        log_size = np.log(magnitude) + power
        # The rule's last two nodes lie next to the panel's edges. They have no weight, and serve only the misfit.
        at_check_nodes = log_size[:, -2:]
        log_size[:, -2:] = np.where(at_check_nodes < np.inf, at_check_nodes, -np.inf)  # an edge may be singular

        log_unit = self.integrals.log_unit
        earlier_log_unit = log_unit.copy()
        np.maximum.at(log_unit, panels.owner, log_size.max(axis=1))
        self._sums *= np.exp(earlier_log_unit - log_unit)

        is_nonzero = log_size != -np.inf
        # This is exp(power - log_unit) times the half-width, in a form whose exponential is at most 1.
        scale = np.exp(log_size - log_unit[panels.owner, None]) * half_width / magnitude
        return np.where(is_nonzero, factor * scale, 0), np.where(is_nonzero, rounding * scale, 0)

    def _settle_within_budget(self, fits: Bools, misfit: Floats, allowed: Floats, is_last_round: bool) -> Bools:
        """Say which panels are not split: those that fit, and those left when the budget is spent, worst first."""
        is_settled = fits.copy()
        affordable = 0 if is_last_round else self._panels_left // _BUDGET_PER_SPLIT
        if np.count_nonzero(~fits) > affordable:
            worst_first = np.argsort(np.where(fits, 0, -misfit / allowed))
            is_settled[worst_first[affordable:]] = True
        self._panels_left -= 2 * int(np.count_nonzero(~is_settled))
        return is_settled
