"""`assert_holds`, which turns `audit_claim`, the full test of a claim, into an assertion for a test suite.

A claim is one or more inequalities. It passes only on evidence: if it is proved, or *supported* (it holds at points
that were tried, and fails at none). So besides a refuted claim, these fail too: one that is *vacuous* (its bound says
nothing), *inapplicable* (its assumptions are not met) or *undecided*. Under Hypothesis, the property-testing library,
an example with one of those three verdicts is rejected instead, and another is drawn.
"""

from typing import Unpack

from bounds.errors import TooFewSamples
from verify.api import failures
from verify.api.claims import audit_claim
from verify.api.hypothesis_hooks import off_the_clock, reject_example
from verify.api.lookup import as_claim
from verify.api.options import AssertOptions
from verify.claims import Claim
from verify.results.claims import ClaimResult
from verify.results.claims.status import PASSED


def assert_holds(claim: Claim | str, **options: Unpack[AssertOptions]) -> ClaimResult:
    """Test a claim as `audit_claim` does, and raise `AssertionError` unless it is proved or supported.

    Inside a Hypothesis test, the time that this takes does not count toward the deadline, and an example that decides
    nothing is rejected.

    Args:
        claim: A claim, or the id of a built-in one.
        **options: Those of `audit_claim`, which `check` explains. The cases are chosen by `dist`, `arms`, `space`, `n`,
            `k`, `tau`, `m`, `budget`, `gamma`, `epsilon`, `lam`, `mu`, `t`, `x`, `free`, `part` and `assume_L`, any of
            which turns the search off. They are computed according to `trials`, `sampler`, `seed`, `digits`, `effort`
            and `runner`.

    Returns:
        The `ClaimResult`, if the claim passes.

    Raises:
        AssertionError: If a case is violated, with its point, both sides and a way to replay it. Also if the claim is
            only vacuous, inapplicable or undecided, or if a simulation contradicts a computed value.
        InputError: If the id is unknown, or an option is malformed or does not suit the claim.
        ToolkitFault: If two of our own routes to a value disagree.
        SurroundingsError: If a worker is killed, a cluster is lost or the disk is full.

    >>> from verify import claim_from
    >>> assert_holds(claim_from("Var(X(k)) <= 2/(k*L**2)"), dist="exponential(1)", n=2, k=1).verdict
    'supported'
    >>> try:
    ...     assert_holds(claim_from("Var(X(k)) <= 1/(k*L**2)"), dist="exponential(1)", n=2, k=1)
    ... except AssertionError as failure:
    ...     print(str(failure).splitlines()[0])
    claim fails: 1.25 > 1
    """
    __tracebackhide__ = True  # pytest then shows the user's line, and not ours
    try:
        with off_the_clock():
            claim = as_claim(claim)
            result = audit_claim(claim, **options)
            failure = failures.message_for_result(claim, result)
    except TooFewSamples:
        reject_example("too few samples")
        raise
    if failure:
        raise AssertionError(failure)
    passes = result.verdict in ("proved", "supported") and result.exit_status() == PASSED
    if not passes:
        reject_example(result.verdict)
        raise AssertionError(failures.message_for_too_little_evidence(result))
    return result
