"""The confidence radii of several bounds, side by side, for the same law, sample size, quantile and confidence.

The tau-quantile Q is estimated by X_(k), the k-th largest of n draws, with Zhang and Ong's k = floor(n(1 - tau)). A
bound's *right radius* is the least epsilon for which it shows that P(X_(k) - Q >= epsilon) <= delta = exp(-gamma). The
left radius is the same for Q - X_(k). In the table's column `needs`, L is the infimum of the hazard rate, and b is the
supremum over n of n·|bias| of X_(k).

No bound's formula is repeated here. Each radius is solved from a *claim* of `verify.library`, which states the bound as
SymPy inequalities, its *parts*, and is checked like any other. The solving is in floats, so the radii are numeric and
not certified. docs/rivals.md gives the sources of the rival bounds.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from operator import itemgetter
from typing import NamedTuple

from flint import arb

from bounds.balls import accuracy
from bounds.bandit.paper import A, B, C
from bounds.bias.upper_bound import is_lower_estimate
from bounds.errors import InputError
from bounds.estimators import rank
from bounds.laws import Law, LawLike, distribution
from bounds.numbers import Number, integer, level
from verify.checking.domains import domain_of
from verify.checking.models.samples import SampleModel
from verify.checking.request import Params, Request, as_tuple, read_positive
from verify.claims import Part
from verify.claims.quantities import Tail
from verify.library import get_claim
from verify.results.figures import parameter_figure
from verify.results.values import Comparison, Radius

MAX_TABLES = 500
"""The most settings that one call compares."""

_MAX_GAMMA = 700
"""exp(-gamma) must stay within the range of doubles."""

_BISECTIONS = 40
"""Enough halvings for the 8 digits that a radius is given to, unless it is far below the estimate's spread,
which is the typical size of its deviations."""

_DOUBLING_RANGE, _LONG_STRIDE = 1e3, 1e3
"""A search for a radius doubles up to 1,000 times the estimate's spread, and from there multiplies by 1,000."""

_MOST_SPREADS, _LARGEST_RADIUS = 1e100, 1e300
"""The search gives up once the radius exceeds 1e100 times the spread, or 1e300."""


@dataclass(frozen=True)
class _Bound:
    """One row of a table."""

    label: str
    claim: str
    """The id of the claim that states it, with parts named `right` and `left`."""
    needs: str
    """What one must know in order to use it."""
    time_uniform: bool = False
    """Whether it holds for all sample sizes at once."""


_EXACT = _Bound("exact", "sharp-quantile", "the whole law")
"""The true radius. It is solved from the probability that this claim bounds, and not from the claim's bound."""

_PAPER = _Bound("paper (Theorem 2)", "theorem2", "L and b")
_BOUNDS = (
    _PAPER,
    _Bound("ours, worst case", "sharp-quantile", "L"),
    _Bound("ours, closed form", "sharp-closed-form", "L"),
    _Bound("DKW-Massart", "dkw-massart", "the law near the quantile"),
    _Bound("binomial Chernoff (KL)", "binomial-chernoff", "the law near the quantile"),
    _Bound("Chebyshev", "chebyshev", "the estimate's mean and variance"),
    _Bound("Boucheron and Thomas", "boucheron-thomas", "σ of a centred absolute Gaussian, and the bias"),
    _Bound("Szörényi et al.", "szorenyi", "the law near the quantile", time_uniform=True),
    _Bound("Howard and Ramdas", "howard-ramdas", "the law near the quantile", time_uniform=True),
)


class _Radii(NamedTuple):
    right: float | None
    left: float | None


def compare(
    dist: LawLike | Iterable[LawLike] = (A, B, C),
    *,
    n: Number | Iterable[Number] = 1000,
    tau: Number | Iterable[Number] = "0.5",
    delta: Number | None = None,
    gamma: Number | None = None,
) -> list[Comparison]:
    """Compare how far the paper's bound, ours and some rivals say that a sample quantile may lie from the true one.

    Args:
        dist: A law, or several. The default is the three laws of the paper's experiments.
        n: A sample size, or several.
        tau: A quantile level, or several.
        delta: The probability with which each side may fail. The default is 0.05.
        gamma: In place of `delta`, minus its logarithm, up to 700.

    Returns:
        A `Comparison` for each law, n and tau, of which there may be at most 500. Its `rows` has the exact radii and
        then each bound's, and `best` names the least on each side. The radii are solved in floats. One is None where
        a bound does not apply, or never gets as small as delta.

    Raises:
        InputError: If an argument is out of range, or both `delta` and `gamma` are given.

    >>> (table,) = compare("exponential(1)", n=100, tau=0.5, delta=0.05)
    >>> [(row.bound, round(row.right, 3)) for row in table.rows[:2]]
    [('exact', 0.19), ('paper (Theorem 2)', 0.644)]
    """
    if delta is not None and gamma is not None:
        raise InputError("give delta or gamma, not both")
    if gamma is not None:
        exact_gamma = read_positive(gamma, "gamma")
    else:
        exact_gamma = Fraction(-math.log(level("0.05" if delta is None else delta, "delta")))
    sizes = [integer(value, "n") for value in as_tuple(n)]
    settings = list(product(map(distribution, as_tuple(dist)), sizes, map(level, as_tuple(tau))))
    if len(settings) > MAX_TABLES or exact_gamma > _MAX_GAMMA:
        raise InputError(f"compare at most {MAX_TABLES} settings at a time, with gamma at most {_MAX_GAMMA}")
    for law, size, exact_tau in settings:  # refuse any bad setting before the work starts
        rank(size, exact_tau)
        law.require_support()
    with accuracy():
        return [_table(law, size, exact_tau, exact_gamma) for law, size, exact_tau in settings]


def _table(law: Law, n: int, tau: Fraction, gamma: Fraction) -> Comparison:
    k = rank(n, tau)
    params = {"n": Fraction(n), "tau": tau, "k": Fraction(k), "gamma": gamma}
    radii = {
        bound: _Radii(_radius(bound, "right", law, params), _radius(bound, "left", law, params))
        for bound in (_EXACT, *_BOUNDS)
    }
    b_is_lower_estimate = radii[_PAPER].right is not None and is_lower_estimate(law, tau)
    rows = {bound: _row(bound, radii[bound], radii[_EXACT], b_is_lower_estimate) for bound in radii}
    return Comparison(
        dist=law.name,
        n=n,
        tau=parameter_figure(tau),
        k=k,
        delta=float(f"{math.exp(-gamma):.6g}"),
        evidence="numeric",
        rows=list(rows.values()),
        best={side: _narrowest([rows[bound] for bound in _BOUNDS], side) for side in ("right", "left")},
        b_is_lower_estimate=b_is_lower_estimate,
    )


def _row(bound: _Bound, radii: _Radii, exact_radii: _Radii, b_is_lower_estimate: bool) -> Radius:
    needs = bound.needs
    if bound is _PAPER and b_is_lower_estimate:
        needs += " (b is a lower estimate)"
    return Radius(
        bound=bound.label,
        claim=None if bound is _EXACT else bound.claim,
        right=radii.right,
        left=radii.left,
        needs=needs,
        time_uniform=bound.time_uniform,
        right_over_exact=_ratio(radii.right, exact_radii.right),
        left_over_exact=_ratio(radii.left, exact_radii.left),
    )


def _ratio(radius: float | None, exact_radius: float | None) -> float | None:
    return radius / exact_radius if radius and exact_radius else None


def _narrowest(rows: list[Radius], side: str) -> str | None:
    """Return the name of the bound with the least radius on this side, or None if none has a radius there."""
    with_radius = [row for row in rows if row[side] is not None]
    return min(with_radius, key=itemgetter(side)).bound if with_radius else None


def _radius(bound: _Bound, side: str, law: Law, params: Params) -> float | None:
    """Return the bound's radius on one side, or None if it does not apply there or never gets small enough."""
    claim = get_claim(bound.claim)
    part = next((part for part in claim.parts if part.name == side), None)
    model = domain_of(claim.setting).model(law, params, Request(), rough=True)
    if part is None or not isinstance(part.left, Tail) or not isinstance(model, SampleModel):
        return None
    # A rival needs none of its claim's `assumes`, which only limit the laws at which it is checked. Boucheron and
    # Thomas' bound is for absolute Gaussians alone, but that is in its setting, which `unmet` enforces in any case.
    holds_for_any_law = bound is _EXACT or claim.origin == "rival"
    if model.unmet(() if holds_for_any_law else claim.assumes, part.symbols):
        return None

    model = model.at_b_met(part.symbols)  # b is the largest bias that a scan finds
    # `ranges` has the part's free parameters. A part in gamma states its radius, and one in epsilon must be solved.
    if any(symbol.name == "gamma" for symbol in part.ranges):
        return _stated_radius(part, model)
    return _solved_radius(part, model, float(params["gamma"]), of_true_tail=bound is _EXACT)


def _stated_radius(part: Part, model: SampleModel) -> float | None:
    """Read the radius off a claim of the form P(deviation >= radius) <= exp(-gamma)."""
    if not model.holds(part.condition):
        return None
    tail, _ = part.sides
    bias = 0
    if not tail.about_quantile:
        # The claim measures from the estimate's mean, `centre`. With the direction d, 1 on the right and -1 on the
        # left, d·(X_(k) - centre) >= r is the same event as d·(X_(k) - Q) >= r + d·(centre - Q).
        direction = tail.sides[0]
        bias = direction * (tail.centre(model) - model.quantile)
    radius = float(arb(model.value(tail.radius) + bias))
    return radius if math.isfinite(radius) else None


def _solved_radius(part: Part, model: SampleModel, gamma: float, *, of_true_tail: bool) -> float | None:
    """Solve a claim of the form P(deviation >= epsilon) <= bound, for the epsilon at which one side is exp(-gamma)."""
    true_tail, claimed_bound = part.sides
    probability = true_tail if of_true_tail else claimed_bound
    delta = (-arb(gamma)).exp()

    def is_enough(epsilon: float) -> bool:
        at_epsilon = replace(model, params={**model.params, "epsilon": Fraction(epsilon)})
        return bool(at_epsilon.holds(part.condition) and at_epsilon.value(probability) <= delta)

    return _least_radius(is_enough, float(model.spread))


def _least_radius(is_enough: Callable[[float], bool], spread: float) -> float | None:
    """Bracket the least radius that `is_enough`, going up from `spread`, and bisect. None means that none was found.

    `is_enough` is taken to stay true as the radius grows. Otherwise the result is enough, but may not be the least.
    """
    low, high = 0.0, spread
    while not is_enough(high):
        low = high
        high *= 2 if high < _DOUBLING_RANGE * spread else _LONG_STRIDE
        if high > min(_MOST_SPREADS * spread, _LARGEST_RADIUS):
            return None
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if is_enough(middle):
            high = middle
        else:
            low = middle
    return float(f"{high:.8g}")
