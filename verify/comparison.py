"""The radius of each bound, side by side: same law, n, tau, rank and confidence.

Every radius is solved from the formula of a claim that is itself checked.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

from flint import arb

from bounds.balls import accuracy
from bounds.bias_upper import is_lower_estimate
from bounds.errors import InputError
from bounds.estimators import rank
from bounds.formulas.program import evaluate, holds
from bounds.laws import Law, LawLike, distribution
from bounds.numbers import Number, integer, level
from verify.claim import Claim, Part
from verify.quantities import Tail
from verify.records import Record, Result, parameter_figure
from verify.registry import get_claim
from verify.request import Request, positive, several
from verify.settings.bandits import A, B, C
from verify.settings.sample_model import SampleModel

MAX_TABLES = 500


@dataclass(frozen=True)
class _Entry:
    label: str
    claim: str
    needs: str
    time_uniform: bool = False


_EXACT = _Entry("exact", "sharp-quantile", "the whole law")
_ENTRIES = (
    _Entry("paper (Theorem 2)", "theorem2", "L and b"),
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
) -> list[Record]:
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


def _table(law: Law, n: int, tau: Fraction, gamma: Fraction) -> Record:
    params = {"n": Fraction(n), "tau": tau, "k": Fraction(rank(n, tau)), "gamma": gamma}
    rows: list[Record] = []
    for entry in (_EXACT, *_ENTRIES):
        claim = get_claim(entry.claim)
        parts = {part.name: part for part in claim.parts}
        radii = {
            side: _radius(claim, parts[side], law, params, entry is _EXACT) if side in parts else None
            for side in ("right", "left")
        }
        rows.append(
            {
                "bound": entry.label,
                "claim": None if entry is _EXACT else entry.claim,
                **radii,
                "needs": entry.needs,
                "time_uniform": entry.time_uniform,
            }
        )
    best = {
        side: min((r for r in rows[1:] if r[side] is not None), key=lambda r: r[side], default={}).get("bound")
        for side in ("right", "left")
    }
    for row, side in product(rows, ("right", "left")):
        row[f"{side}_over_exact"] = row[side] / rows[0][side] if row[side] and rows[0][side] else None
    header = {
        "dist": law.name,
        "n": n,
        "tau": parameter_figure(tau),
        "k": rank(n, tau),
        "delta": float(f"{math.exp(-gamma):.6g}"),
    }
    lower = rows[1]["right"] is not None and is_lower_estimate(law, tau)
    rows[1]["needs"] += " (b is a lower estimate)" * lower
    return Result(header, evidence="numeric", rows=rows, best=best, b_is_lower_estimate=lower)


def _radius(claim: Claim, part: Part, law: Law, params: dict[str, Fraction], of_truth: bool) -> float | None:
    model = claim.setting.model(law, params, Request(), certified=False)
    # The rivals hold for any law. Assumption 1 only keeps their sweeps to the catalogue.
    assumes = () if of_truth or claim.origin == "rival" else claim.assumes
    if not isinstance(model, SampleModel) or not isinstance(part.left, Tail) or model.unmet(assumes, part.symbols):
        return None
    if "gamma" in map(str, part.ranges):
        if not holds(part.condition, model.lookup):
            return None
        bias = 0 if part.left.about_quantile else part.left.sides[0] * (model.statistic.mean() - model.quantile)
        radius = float(arb(evaluate(part.sides[0].args[0], model.lookup) + bias))
        return radius if math.isfinite(radius) else None
    target = (-arb(float(params["gamma"]))).exp()

    def enough(epsilon: float) -> bool:
        def lookup(name: str) -> Any:
            return arb(epsilon) if name == "epsilon" else model.lookup(name)

        return bool(holds(part.condition, lookup) and evaluate(part.sides[0 if of_truth else 1], lookup) <= target)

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
