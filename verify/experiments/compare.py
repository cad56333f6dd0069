"""The radius of each bound, side by side: same law, n, tau, rank and confidence.

Every radius is solved from the formula of a claim that is itself checked.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from operator import itemgetter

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
from verify.checking.request import Request, positive, several
from verify.claims.quantities import Tail
from verify.library import get_claim
from verify.results.figures import parameter_figure
from verify.results.values import Comparison, Radius

MAX_TABLES = 500
_SIDES = ("right", "left")


@dataclass(frozen=True)
class _Entry:
    label: str
    claim: str
    needs: str
    time_uniform: bool = False


_EXACT = _Entry("exact", "sharp-quantile", "the whole law")
_PAPER = _Entry("paper (Theorem 2)", "theorem2", "L and b")
_ENTRIES = (
    _PAPER,
    _Entry("ours, worst case", "sharp-quantile", "L"),
    _Entry("ours, closed form", "sharp-closed-form", "L"),
    _Entry("DKW-Massart", "dkw-massart", "the law near the quantile"),
    _Entry("binomial Chernoff (KL)", "binomial-chernoff", "the law near the quantile"),
    _Entry("Chebyshev", "chebyshev", "the estimate's mean and variance"),
    _Entry("Boucheron and Thomas", "boucheron-thomas", "σ of a centred absolute Gaussian, and the bias"),
    _Entry("Szörényi et al.", "szorenyi", "the law near the quantile", time_uniform=True),
    _Entry("Howard and Ramdas", "howard-ramdas", "the law near the quantile", time_uniform=True),
)


def compare(
    dist: LawLike | Iterable[LawLike] = (A, B, C),
    *,
    n: Number | Iterable[Number] = 1000,
    tau: Number | Iterable[Number] = "0.5",
    delta: Number | None = None,
    gamma: Number | None = None,
) -> list[Comparison]:
    """A table for each law, n and tau. Each side may fail with chance `delta` (0.05), or exp(-gamma).

    Radii are solved in floats. One is None where a bound does not apply or never gets that small.
    """
    if delta is not None and gamma is not None:
        raise InputError("give delta or gamma, not both")
    depth = positive(gamma, "gamma") if gamma is not None else Fraction(-math.log(level(delta or "0.05", "delta")))
    points = list(
        product(map(distribution, several(dist)), [integer(v, "n") for v in several(n)], map(level, several(tau)))
    )
    if len(points) > MAX_TABLES or depth > 700:
        raise InputError(f"compare at most {MAX_TABLES} settings at a time, with gamma at most 700")
    for law, size, quantile in points:
        rank(size, quantile)
        law.require_support()
    with accuracy():
        return [_table(law, size, quantile, depth) for law, size, quantile in points]


def _table(law: Law, n: int, tau: Fraction, gamma: Fraction) -> Comparison:
    params = {"n": Fraction(n), "tau": tau, "k": Fraction(rank(n, tau)), "gamma": gamma}
    radii = {entry: [_radius(entry, side, law, params) for side in _SIDES] for entry in (_EXACT, *_ENTRIES)}
    lower = radii[_PAPER][0] is not None and is_lower_estimate(law, tau)
    rows = []
    for entry, (right, left) in radii.items():
        ratios = [own / true if own and true else None for own, true in zip((right, left), radii[_EXACT], strict=True)]
        rows.append(
            Radius(
                bound=entry.label,
                claim=None if entry is _EXACT else entry.claim,
                right=right,
                left=left,
                needs=entry.needs + " (b is a lower estimate)" * (lower and entry is _PAPER),
                time_uniform=entry.time_uniform,
                right_over_exact=ratios[0],
                left_over_exact=ratios[1],
            )
        )
    best = {
        side: min((r for r in rows[1:] if r[side] is not None), key=itemgetter(side), default=None) for side in _SIDES
    }
    return Comparison(
        dist=law.name,
        n=n,
        tau=parameter_figure(tau),
        k=rank(n, tau),
        delta=float(f"{math.exp(-gamma):.6g}"),
        evidence="numeric",
        rows=rows,
        best={side: row.bound if row else None for side, row in best.items()},
        b_is_lower_estimate=lower,
    )


def _radius(entry: _Entry, side: str, law: Law, params: dict[str, Fraction]) -> float | None:
    claim, of_truth = get_claim(entry.claim), entry is _EXACT
    part = next((part for part in claim.parts if part.name == side), None)
    model = domain_of(claim.setting).model(law, params, Request(), rough=True)
    # The rivals hold for any law. Assumption 1 only keeps their sweeps to the catalogue.
    assumes = () if of_truth or claim.origin == "rival" else claim.assumes
    if not (part and isinstance(model, SampleModel) and isinstance(part.left, Tail)) or model.unmet(
        assumes, part.symbols
    ):
        return None
    model = model.at_b_met(part.symbols)
    if any(symbol.name == "gamma" for symbol in part.ranges):
        if not model.holds(part.condition):
            return None
        bias = part.left.sides[0] * (part.left.centre(model) - model.quantile) if not part.left.about_quantile else 0
        radius = float(arb(model.value(part.sides[0].args[0]) + bias))
        return radius if math.isfinite(radius) else None
    target = (-arb(float(params["gamma"]))).exp()

    def enough(epsilon: float) -> bool:
        here = replace(model, params={**model.params, "epsilon": Fraction(epsilon)})
        return bool(here.holds(part.condition) and here.value(part.sides[0 if of_truth else 1]) <= target)

    return _least(enough, float(model.spread))


def _least(enough: Callable[[float], bool], scale: float) -> float | None:
    low, high = 0.0, scale
    while not enough(high):
        low, high = high, high * (2 if high < 1e3 * scale else 1e3)
        if high > min(1e100 * scale, 1e300):
            return None
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    return float(f"{high:.8g}")
