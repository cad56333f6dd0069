"""Checking a claim: by a sweep, by a search, or by both."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from bounds.errors import TooFewSamples
from bounds.numbers import Number, integer
from simulations.parallel.runner import Runner
from verify.api import failures
from verify.api.hypothesis_hooks import off_the_clock, reject_example
from verify.api.statements import describe
from verify.checking.request import Request
from verify.checking.sweep import sweep
from verify.claims import Claim
from verify.claims.user.files import load_claims
from verify.library import claim_ids, get_claim, is_built_in
from verify.library.audit import audit, proof_record
from verify.library.automatic_proofs import DEFAULT_SECONDS, MAX_SECONDS, attempt_proof, preload_lemmas
from verify.results.cases import Case
from verify.results.claims import ClaimResult
from verify.results.curves import Curve
from verify.results.proofs import PROVING, Proof
from verify.searching import hunt


def check(claim: Claim | str, *, runner: Runner | None = None, **options: Any) -> ClaimResult:
    """Check a claim over its default sweep, narrowed by `options`: the arguments of `Request.read`.

    >>> check("lemma1", dist="exponential(1/4)", n=100, k=20, gamma=1).cases[0].value
    0.00733292728704296
    """
    return check_all([claim], runner=runner, **options)[0]


def check_all(
    claims: Iterable[Claim | str] | None = None, *, runner: Runner | None = None, **options: Any
) -> list[ClaimResult]:
    """`check` for several claims, by default the paper's 18. It is faster than checking them one by one."""
    found, request = list(map(_claim, claim_ids("paper") if claims is None else claims)), Request.read(**options)
    swept = zip(found, sweep(found, request, runner or Runner()), strict=True)
    return [result_of(claim, cases, request) for claim, cases in swept]


def search(
    claim: Claim | str,
    *,
    part: Any = None,
    seed: Number = 0,
    effort: Number = 1,
    trials: Number | None = None,
    runner: Runner | None = None,
) -> ClaimResult:
    """Maximise left side over right side. The result holds a certified witness, or else the tightest case found.

    It takes nothing from any recorded erratum. `effort` multiplies the work and the points tried, and `trials` is the
    number of simulations of each case in the result. If none is violated, it tries to derive the claim.
    """
    found = _claim(claim)
    trials = found.setting.default_trials if trials is None else trials
    request = Request.read(part=part, seed=seed, trials=trials, effort=effort)
    if not is_built_in(found):
        preload_lemmas(found)
    return _then_derived(found, _searched(found, request, runner))


def _searched(claim: Claim, request: Request, runner: Runner | None) -> ClaimResult:
    cases, coverage = hunt(claim, request, runner or Runner())
    return replace(result_of(claim, cases, request), search=coverage)


def _then_derived(claim: Claim, result: ClaimResult) -> ClaimResult:
    if result.violations or not result.counts["holds"] or is_built_in(claim):
        return result
    outcome = attempt_proof(claim)
    if outcome.derivations:
        return replace(result, proof=proof_record(claim, outcome.derivations))
    if outcome.ending == "out of time":
        return replace(result, proof_time_limit=outcome.reason)
    return result


def prove(claim: Claim | str, *, seconds: Number = DEFAULT_SECONDS) -> Proof | None:
    """The claim's proofs, with a derivation from the library if one is found. No case is checked.

    `seconds` is a limit of processor time. If that stops the attempt, a `RuntimeWarning` says so.

    >>> from verify import claim_from
    >>> prove(claim_from("Var(X(k)) <= 2/(k*L**2)")).standing
    'derived'
    """
    found, limit = _claim(claim), integer(seconds, "seconds", most=MAX_SECONDS)
    if (known := audit(found)) and known.standing in PROVING:
        return known
    outcome = attempt_proof(found, limit)
    if outcome.ending == "out of time":
        warnings.warn(f"{found.id}: {outcome.reason}", RuntimeWarning, stacklevel=2)
    return proof_record(found, outcome.derivations) if outcome.derivations else known


def audit_claim(claim: Claim | str, *, runner: Runner | None = None, **options: Any) -> ClaimResult:
    """`check`, and then `search`. Options that narrow the sweep turn the search off, and the attempt at a proof."""
    swept = check(claim, runner=runner, **options)
    if options.keys() - {"seed", "trials", "digits", "sampler", "effort"}:
        return swept
    found = _claim(claim)
    if not (swept.violations or is_built_in(found)):
        preload_lemmas(found)
    trials = found.setting.default_trials if options.get("trials") is None else options["trials"]
    request = Request.read(seed=options.get("seed", 0), trials=trials, effort=options.get("effort", 1))
    searched = _searched(found, request, runner)
    return _then_derived(found, replace(swept, cases=[*searched.cases, *swept.cases], search=searched.search))


def assert_holds(claim: Claim | str, **options: Any) -> ClaimResult:
    """`audit_claim` for a test suite: raise `AssertionError`, with the counterexample, unless the claim stands.

    Inside a Hypothesis test its time is off the deadline, and an example that decides nothing is rejected.
    """
    __tracebackhide__ = True
    try:
        with off_the_clock():
            found = _claim(claim)
            result = audit_claim(found, **options)
            failure = failures.of_result(found, result)
    except TooFewSamples:
        reject_example("too few samples")
        raise
    if failure:
        raise AssertionError(failure)
    if result.verdict not in ("proved", "supported") or result.exit_status():
        reject_example(result.verdict)
        raise AssertionError(failures.not_a_pass(result))
    return result


def claims_named(name: str) -> list[Claim]:
    """The claims of a .toml file, or the built-in claim with this id."""
    return load_claims(name) if name.lower().endswith(".toml") else [get_claim(name)]


def result_of(claim: Claim, cases: Sequence[Case], request: Request) -> ClaimResult:
    """A claim's cases, beside its statement and the audit of its proofs."""
    forced, tracer = request.forced_floor is not None, partial(_trace, claim, request)
    return ClaimResult(claim.id, describe(claim), cases, forced=forced, proof=audit(claim), tracer=tracer)


def _trace(claim: Claim, request: Request, cases: Sequence[Case], others: int) -> list[Curve]:
    from verify.checking.curves.tracing import (
        curves_of,  # few checks are plotted, and the others should not wait for it
    )

    return curves_of(claim, cases, request, others)


def _claim(claim: Claim | str) -> Claim:
    return get_claim(claim) if isinstance(claim, str) else claim
