"""Find the best value of a constant in a claim: a user's with `tighten`, and those of the paper's lemmas for a report.

A claim is an inequality, such as E X <= c·mean, and the *best* value of c is the one that makes it strongest while it
stays true. `verify.searching.tightening` moves the constant and looks for a counterexample at each value. It returns a
*bracket*: a value that is refuted, which is certain, and one that is supported, which only means that the search found
nothing. This module then tries to derive (prove by machine) the claim at the supported value, and makes the `Tightened`
record.
"""

from fractions import Fraction
from functools import partial

from bounds.balls import accuracy
from bounds.errors import InputError
from bounds.formulas.symbolic.time_limits import time_limits
from bounds.laws import distribution
from bounds.numbers import Number, rational
from simulations.parallel.runner import Job, Runner
from verify.checking.request import Params, Request
from verify.claims import Claim
from verify.claims.claim import Constant
from verify.library.automatic_proofs import attempt_proof
from verify.library.constants import VARIED, WORST_LAW, varied_claims, varied_in
from verify.results.figures import Figure, figure
from verify.results.tightened import Tightened
from verify.searching.tightening.bracket import Bracket, bracket_constant, bracket_from_known_start

_MILLISECONDS_PER_LEMMA_CONSTANT = 600
"""About how long one of `constant_jobs` takes. It bears only on the progress shown, and on whether workers start."""

_GAP_DECIMALS = 5
"""The decimal places to which the relative gap is recorded."""


def tighten(
    claim: Claim, *, seed: Number = 0, effort: Number = 1, trials: Number | None = None, runner: Runner | None = None
) -> Tightened:
    """Find the best value of a claim's constant, in whichever direction makes the claim stronger.

    The result brackets it between `refuted_at`, where a counterexample is certified, and `supported_at`, where the
    search found none. The best value is certain to lie between the two only if the result is `proved`. Otherwise a law
    that the search did not find may break the claim at `supported_at`.

    Args:
        claim: A claim that names a constant, as `claim_from(..., constant="c")` makes.
        seed: The seed of all random streams.
        effort: A whole number up to 1,000 that multiplies the work and the number of points tried.
        trials: The size of the simulation that cross-checks the counterexample. The default is 10,000 draws, and 0
            turns simulation off.
        runner: Where the work runs. The default is one core.

    Returns:
        A `Tightened` record, with those two values, the relative `gap` between them, and the `witness` that refutes.

    Raises:
        InputError: If the claim names no constant, or a number is out of range.
        ToolkitFault: If two of our own routes to a value disagree.
        SurroundingsError: If a worker is killed, a cluster is lost or the disk is full.

    >>> from verify import claim_from
    >>> claim = claim_from("E(X(k)) <= c*mean", where="n <= 2", laws=["exponential(1)"], constant="c")
    >>> best = tighten(claim, trials=0)
    >>> best.stronger, best.refuted_at < 1.5 <= best.supported_at  # the larger of two draws has mean 3/2
    ('smaller', True)
    """
    if not isinstance(claim, Claim) or claim.constant is None:
        raise InputError(
            "the claim names no constant: make it with claim_from(..., constant='c'), for a symbol c in it"
        )
    if trials is None:
        trials = claim.setting.default_trials
    request = Request.read(seed=seed, trials=trials, effort=effort)
    with time_limits() as time_limit_notes:
        ends = bracket_constant(claim.constant, request, runner or Runner())
        record = _record_with_proof_attempt(claim, claim.constant, ends)
    return _with_time_limits(record, time_limit_notes)


def constant_jobs(claim: Claim, request: Request) -> list[Job]:
    """Return a job for each constant of one of the paper's lemmas that a report varies. Each gives a `Tightened`."""
    if claim.origin != "paper":
        return []

    def key(varied_id: str) -> str:
        return f"{varied_id} {request}"

    tighten_one = partial(_tighten_lemma_constant, request)
    return [Job(tighten_one, varied_id, key, _MILLISECONDS_PER_LEMMA_CONSTANT) for varied_id in varied_in(claim.id)]


def _tighten_lemma_constant(request: Request, varied_id: str) -> Tightened:
    """Tighten one constant of `verify.library.constants`, by a short search from the point recorded there.

    That point is only where the search starts. The counterexample is found and certified afresh.
    """
    claim = varied_claims()[varied_id]
    varied = VARIED[varied_id]
    assert claim.constant
    params = _read_params(varied.start)
    with accuracy(), time_limits() as time_limit_notes:
        start = (distribution(WORST_LAW), params) if params else None
        ends = bracket_from_known_start(claim.constant, start, request)
        record = _record_with_proof_attempt(claim, claim.constant, ends)
    return _with_time_limits(Tightened(**record, words=varied.words), time_limit_notes)


def _read_params(text: str) -> Params:
    """Read parameters that are written as in `n=2 k=1 gamma=2e5`."""
    params = {}
    for assignment in text.split():
        name, value = assignment.split("=")
        params[name] = rational(value, name)
    return params


def _record_with_proof_attempt(claim: Claim, constant: Constant, ends: Bracket) -> Tightened:
    """Try to derive the claim at the value that is supported, and record the outcome with the bracket."""
    is_proved = False
    if ends.supported_at is not None:
        is_proved = attempt_proof(constant.given(ends.supported_at)).ending == "derived"
    larger_is_weaker = ends.weaker > 0  # `weaker` is the sign of a change in the constant that weakens the claim
    return Tightened(
        id=claim.id,
        constant=constant.name,
        relation=claim.parts[0].sign,
        stated=_figure_or_none(constant.stated),
        stronger="smaller" if larger_is_weaker else "larger",
        refuted_at=_figure_or_none(ends.refuted_at),
        supported_at=_figure_or_none(ends.supported_at),
        proved=is_proved,
        gap=_relative_gap(ends.refuted_at, ends.supported_at),
        witness=None if ends.witness is None else ends.witness.to_json(),
        points=ends.points,
        is_out_of_work=True if ends.is_out_of_work else None,
        doubted_at=_figure_or_none(ends.doubted_at),
        largest_n=ends.largest_n,
    )


def _relative_gap(refuted: Fraction | None, supported: Fraction | None) -> float | None:
    """Return the distance between the two values over the smaller of their sizes, or None if either is None or 0."""
    if not refuted or not supported:
        return None
    gap = abs(refuted - supported) / min(abs(refuted), abs(supported))
    return round(float(gap), _GAP_DECIMALS)


def _figure_or_none(value: Fraction | None) -> Figure:
    return None if value is None else figure(float(value))


def _with_time_limits(record: Tightened, notes: list[str]) -> Tightened:
    """Add a sentence for each computation that a time limit stopped. If there are none, the record gets no such key."""
    return Tightened(**record, time_limits=notes) if notes else record
