"""The public functions. Each command is a thin layer over one of them."""

from typing import Any

from bounds.errors import InputError
from bounds.laws import distribution
from simulations.parallel import Runner
from simulations.policies import q_sar
from verify.claim import Claim, Part
from verify.constant_values import constants
from verify.experiments.bandit import bandit
from verify.experiments.reproduce import reproduce
from verify.records import Case, ClaimResult
from verify.registry import claim_ids, get_claim
from verify.request import Request
from verify.sweep import sweep

__all__ = [
    "Case",
    "Claim",
    "ClaimResult",
    "InputError",
    "Part",
    "Runner",
    "bandit",
    "check",
    "claim_ids",
    "constants",
    "distribution",
    "get_claim",
    "q_sar",
    "reproduce",
]


def check(claim: Claim | str, *, runner: Runner | None = None, **options: Any) -> ClaimResult:
    """Check a claim over its default sweep, narrowed by `options`: the arguments of `Request.read`.

    >>> check("lemma1", dist="exponential(1/4)", n=100, k=20, gamma=1).cases[0].value
    0.00733292728704296
    """
    return sweep(get_claim(claim) if isinstance(claim, str) else claim, Request.read(**options), runner or Runner())
