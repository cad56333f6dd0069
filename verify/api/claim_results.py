"""Put a `ClaimResult` together from a claim's cases, its statement and what is known of its proofs.

A *case* is one inequality of a claim, at one law and one value of each parameter. `verify.checking` decides the cases
and `verify.library` holds the recorded proofs. The `ClaimResult` works out the verdict from both. A proof that is found
for a user's claim is added later, by `verify.api.claims`.
"""

from collections.abc import Sequence
from functools import partial

from verify.api.statements import statement_of
from verify.checking.request import Request
from verify.claims import Claim
from verify.library.audit import audit
from verify.results.cases import Case
from verify.results.claims import ClaimResult
from verify.results.curves import Curve


def result_of(claim: Claim, cases: Sequence[Case], request: Request) -> ClaimResult:
    """Return the result for these cases of the claim, which were checked as the request asked."""
    return ClaimResult(
        claim.id,
        statement_of(claim),
        cases,
        forced=request.forced_floor is not None,  # whether `assume_L` waived the claim's assumptions
        proof=audit(claim),  # the recorded proofs, as checked, or None if there are none
        tracer=partial(_trace_curves, claim, request),  # a partial of a named function, so that results can be pickled
    )


def _trace_curves(claim: Claim, request: Request, cases: Sequence[Case], other_curves: int) -> list[Curve]:
    """Compute the curves of a plot. Few results are plotted, and the others should not wait for this import."""
    from verify.checking.curves.tracing import curves_of

    return curves_of(claim, cases, request, other_curves)
