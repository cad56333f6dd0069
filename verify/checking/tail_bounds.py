"""Recognising a tail bound, however it was written.

A tail bound says P(deviation ≥ r) ≤ δ, where the deviation is that of an order statistic from its mean, or of an
empirical quantile from the true one. r is its *radius*. A record shows the radius, and `looseness` asks how much
smaller it could be. A *part* is one inequality of a claim, and `part.upward` is that inequality with its smaller side
on the left. No outcome depends on this file.
"""

from functools import lru_cache

import sympy as sp
from flint import arb

from bounds.errors import UndefinedTerm
from bounds.runtime.work import OutOfWork
from verify.checking.models.base import Model
from verify.checking.models.samples import SampleModel
from verify.claims import Part
from verify.claims.definitions import folded
from verify.claims.quantities import Quantity, Tail
from verify.claims.terms import P


@lru_cache(maxsize=256)
def tail_of(part: Part) -> Tail | None:
    """Return the tail probability that the part bounds from above, or None if it is no tail bound."""
    smaller, larger = part.upward.sides
    probability = smaller
    if bounds_probability_from_below(part):  # P(A) ≥ c says that P(not A) ≤ 1 − c
        probability = folded(P(sp.to_nnf(~larger.event, simplify=False)))
    if isinstance(probability, P) and isinstance(probability.event, sp.Gt | sp.Lt):
        event = probability.event  # for a law with a density, > is the same as ≥
        probability = folded(P(sp.Ge(event.gts, event.lts, evaluate=False)))
    return probability if isinstance(probability, Tail) and not part.equality else None


def bounds_probability_from_below(part: Part) -> bool:
    """Whether the part says P(A) ≥ c, with a c that is not written as 1 − δ. `Part.upward` deals with that form."""
    smaller, larger = part.upward.sides
    return isinstance(larger, P) and not smaller.has(Quantity)


def radius_of(part: Part, model: Model) -> float | None:
    """Return a tail bound's radius to six digits, at a point whose sides have been computed.

    Returns None if the part is no bound on one order statistic, or if the radius is not a positive double.
    """
    tail = tail_of(part)
    if tail is None or not isinstance(model, SampleModel) or model.estimator == "linear":
        return None
    try:
        radius = float(arb(model.value(tail.radius)))
    except (UndefinedTerm, OutOfWork):
        return None
    return float(f"{radius:.6g}") if 1e-290 < radius < 1e290 else None
