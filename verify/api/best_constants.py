"""The best constants of the paper's lemmas, for their pages."""

from functools import partial

from bounds.balls import accuracy
from bounds.laws import distribution
from bounds.numbers import rational
from simulations.parallel import Job
from verify.api.claims import tightened
from verify.checking.request import Request
from verify.claims import Claim
from verify.library.constants import VARIED, WORST_LAW, varied_in, varying
from verify.results.tightened import Tightened
from verify.searching.tighten import retraced

_EFFORT = 600


def constant_jobs(claim: Claim, request: Request) -> list[Job]:
    """One for each constant of a built-in statement that can be varied."""
    names = varied_in(claim.id) if claim.origin == "paper" else []
    return [Job(partial(_retraced, request), name, lambda name: f"{name} {request}", _EFFORT) for name in names]


def _retraced(request: Request, name: str) -> Tightened:
    claim, (words, start) = varying()[name], VARIED[name]
    assert claim.constant
    params = {key: rational(value, key) for key, value in (setting.split("=") for setting in start.split())}
    with accuracy():
        found = retraced(claim.constant, (distribution(WORST_LAW), params) if params else None, request)
    return Tightened(**tightened(name, claim.parts[0].sign, claim.constant, found), words=words)
