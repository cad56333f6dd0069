"""Checking a claim: by a sweep, or by a sweep and a search."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from simulations.parallel import Runner
from verify.claim import Claim
from verify.records import ClaimResult
from verify.registry import claim_ids, get_claim
from verify.request import Request
from verify.searching import search
from verify.sweep import sweep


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
    named = claim_ids("paper") if claims is None else claims
    found = [get_claim(claim) if isinstance(claim, str) else claim for claim in named]
    return sweep(found, Request.read(**options), runner or Runner())


def audit_claim(claim: Claim | str, *, runner: Runner | None = None, **options: Any) -> ClaimResult:
    """`check`, and then `search`. Options that narrow the sweep turn the search off."""
    effort = options.pop("effort", 1)
    swept = check(claim, runner=runner, **options)
    if options.keys() - {"seed", "trials", "digits", "sampler"}:
        return swept
    searched = search(claim, seed=options.get("seed", 0), effort=effort, trials=options.get("trials"), runner=runner)
    return replace(swept, cases=[*searched.cases, *swept.cases], search=searched.search)


def assert_holds(claim: Claim | str, **options: Any) -> ClaimResult:
    """`audit_claim` for a test suite: raise `AssertionError`, with the witness, unless the claim stands."""
    __tracebackhide__ = True
    result = audit_claim(claim, **options)
    if result.violations:
        case = result.violations[0]
        where = f"{case.dist}, {case.params}: {case.value} > {case.bound} ({case.evidence})"
        raise AssertionError(f"{result.id} fails for {where}" + (f"\nreplay: {case.replay}" if case.replay else ""))
    if result.verdict not in ("proved", "supported") or result.exit_status():
        raise AssertionError(f"{result!r} is not a pass: no case holds, or simulation contradicts one")
    return result
