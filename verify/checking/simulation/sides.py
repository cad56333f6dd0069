"""Which sides of a claim are simulated, and by which method.

Every side of a user's claim that has a random term is simulated. Of a built-in claim only a probability is, and the
tests simulate the rest. The result is one `Estimate` for each point, or None where there is no simulation.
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
    """Simulate one side at points of one population and one shape. Each interval misses with probability `alpha`."""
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
    """Simulate any side of a claim about a law, at points of one shape. There is no estimate once the work runs out."""
    in_floats = [replace(model, uses_floats=True) for model in models]
    if isinstance(side, Tail) and in_floats[0].takes_shortcuts:
        with uncounted():
            return simulate_tail(in_floats, side, request, alpha)
    return [simulate_formula(model, without_shortcuts(side), request, alpha) for model in in_floats]
