"""Which sides of a claim are simulated, and by which method.

Every side of a user's claim that has a random term is simulated. Of a built-in claim, only a side that is one of these
probabilities is simulated here, and the rest are left to the tests:

- Q-SAR's probability of error, which is the one `Probability` (the base class of all three) in a claim about a bandit;
- a `Tail`, a named probability that an order statistic deviates from its mean or from the quantile;
- a `P`, the probability of any event.

A *model* gives each term its value at one point. The result is one `Estimate` for each point, or None where there is no
simulation.
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from bounds.balls import accuracy
from bounds.runtime.work import uncounted
from simulations.order.estimate import Estimate
from verify.checking.models.bandits import BanditModel
from verify.checking.models.base import Model
from verify.checking.models.samples import SampleModel
from verify.checking.request import Request
from verify.checking.simulation.bandits import simulate_error
from verify.checking.simulation.tails import simulate_tail
from verify.checking.simulation.terms import simulate_formula
from verify.claims import Claim
from verify.claims.definitions import without_shortcuts
from verify.claims.quantities import Probability, Quantity, Tail
from verify.claims.terms import P


def simulate_side(
    claim: Claim, side: sp.Expr, models: Sequence[Model], request: Request, alpha: float
) -> Sequence[Estimate | None]:
    """Simulate one side at points that differ only in free parameters such as γ, and not in the law or n and k.

    Each interval misses with probability at most `alpha`.
    """
    if not request.trials or not models:
        return [None] * len(models)
    # The models are all of one kind, so at most one of these lists has any.
    of_bandits = [model for model in models if isinstance(model, BanditModel)]
    of_a_law = [model for model in models if isinstance(model, SampleModel)]
    with accuracy():
        if of_bandits and isinstance(side, Probability):
            return [simulate_error(model, request.trials, request.seed, alpha) for model in of_bandits]
        is_simulated = isinstance(side, Tail | P) or (claim.origin == "user" and side.has(Quantity))
        if of_a_law and is_simulated:
            return simulate_under_law(of_a_law, side, request, alpha)
    return [None] * len(models)


def simulate_under_law(
    models: Sequence[SampleModel], side: sp.Expr, request: Request, alpha: float
) -> list[Estimate | None]:
    """Simulate any side of a claim about a law, at points that share the law, n and k.

    A `Tail` has a sampler of its own where the model `takes_shortcuts`: the law is light-tailed, and the estimator is
    one order statistic. That sampler is not charged to the limit of work (`verify.checking.work_limits`). Anything else
    is written out in P, E and Var and is charged, so it gets no estimate once the work runs out.
    """
    in_floats = [replace(model, uses_floats=True) for model in models]
    if isinstance(side, Tail) and in_floats[0].takes_shortcuts:
        with uncounted():
            return simulate_tail(in_floats, side, request, alpha)
    return [simulate_formula(model, without_shortcuts(side), request, alpha) for model in in_floats]
