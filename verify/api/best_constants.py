"""The best value of a claim's constant, and those of the paper's lemmas for their pages."""

from functools import partial

from bounds.balls import accuracy
from bounds.errors import InputError
from bounds.formulas.symbolic.time_limits import time_limits
from bounds.laws import distribution
from bounds.numbers import Number, rational
from simulations.parallel.runner import Job, Runner
from verify.checking.request import Request
from verify.claims import Claim
from verify.claims.claim import Constant
from verify.library.automatic_proofs import attempt_proof
from verify.library.constants import VARIED, WORST_LAW, varied_claims, varied_in
from verify.results.figures import figure
from verify.results.tightened import Tightened
from verify.searching.tightening.bracket import Bracket, bracket, retraced

_EFFORT = 600


def tighten(
    claim: Claim, *, seed: Number = 0, effort: Number = 1, trials: Number | None = None, runner: Runner | None = None
) -> Tightened:
    """The best value of the claim's `constant`, in whichever direction the claim gets stronger.

    The gap is to the worst law that was found. It holds the best constant for certain only if the result is `proved`.
    """
    if not isinstance(claim, Claim) or (constant := claim.constant) is None:
        raise InputError(
            "the claim names no constant: make it with claim_from(..., constant='c'), for a symbol c in it"
        )
    trials = claim.setting.default_trials if trials is None else trials
    request = Request.read(seed=seed, trials=trials, effort=effort)
    with time_limits() as notes:
        ends = bracket(constant, request, runner or Runner())
        record = _record(claim.id, claim.parts[0].sign, constant, ends)
    return _with_time_limits(record, notes)


def _with_time_limits(record: Tightened, notes: list[str]) -> Tightened:
    return Tightened(**record, time_limits=notes) if notes else record


def _record(name: str, relation: str, constant: Constant, ends: Bracket) -> Tightened:
    """With an attempt to derive the claim at the value that is supported."""
    stated, refuted, supported = constant.stated, ends.refuted_at, ends.supported_at
    is_proved = supported is not None and attempt_proof(constant.given(supported)).ending == "derived"
    gap = abs(refuted - supported) / min(abs(refuted), abs(supported)) if refuted and supported else None
    return Tightened(
        id=name,
        constant=constant.name,
        relation=relation,
        stated=None if stated is None else figure(float(stated)),
        stronger="smaller" if ends.weaker > 0 else "larger",
        refuted_at=None if refuted is None else figure(float(refuted)),
        supported_at=None if supported is None else figure(float(supported)),
        proved=is_proved,
        gap=None if gap is None else round(float(gap), 5),
        witness=None if ends.witness is None else ends.witness.to_json(),
        points=ends.points,
        is_out_of_work=ends.is_out_of_work or None,
        doubted_at=None if ends.doubted_at is None else figure(float(ends.doubted_at)),
        largest_n=ends.largest_n,
    )


def constant_jobs(claim: Claim, request: Request) -> list[Job]:
    """One for each constant of a built-in statement that can be varied."""
    names = varied_in(claim.id) if claim.origin == "paper" else []
    return [Job(partial(_retraced, request), name, lambda name: f"{name} {request}", _EFFORT) for name in names]


def _retraced(request: Request, name: str) -> Tightened:
    claim, (words, start) = varied_claims()[name], VARIED[name]
    assert claim.constant
    params = {key: rational(value, key) for key, value in (setting.split("=") for setting in start.split())}
    with accuracy(), time_limits() as notes:
        ends = retraced(claim.constant, (distribution(WORST_LAW), params) if params else None, request)
        record = _record(name, claim.parts[0].sign, claim.constant, ends)
    return _with_time_limits(Tightened(**record, words=words), notes)
