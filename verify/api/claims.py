"""The public functions that test a claim.

A *claim* is one or more inequalities, called its *parts*. A *case* is one part at one point: a law (or a set of arms,
or a finite probability space) and a value of each parameter. There are three independent sources of evidence:

    a sweep       decides every case of a fixed grid                 `check` and `check_all`
    a search      climbs towards the point where the claim is worst  `search`
    a derivation  is a machine-checked proof for all points          `prove`

`audit_claim` uses all three. These functions only read options and put results together: `verify.checking`,
`verify.searching` and `verify.library` do the work, and `ClaimResult.verdict` weighs it.

In the examples, X(k) is the k-th largest of n draws, and L is the least hazard rate of their law. The paper is Zhang
and Ong's, and Q-SAR is its bandit algorithm. Its Assumption 1 is a support of [0, ∞) with a hazard rate that never
falls and has L > 0.
"""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from bounds.numbers import Number, integer
from simulations.parallel.runner import Runner
from verify.api.claim_results import result_of
from verify.api.lookup import as_claim
from verify.api.options import NARROWING_OPTIONS, CheckOptions
from verify.checking.request import Request
from verify.checking.sweep import sweep
from verify.claims import Claim
from verify.library import claim_ids, is_built_in
from verify.library.audit import audit, proof_record
from verify.library.automatic_proofs import DEFAULT_SECONDS, MAX_SECONDS, attempt_proof, preload_lemmas
from verify.results.claims import ClaimResult
from verify.results.proofs import STATUSES_THAT_PROVE, Proof
from verify.searching import search_claim

_NOT_NARROWING = frozenset(CheckOptions.__annotations__) - NARROWING_OPTIONS
"""The options that leave a claim's default sweep whole."""


def check(claim: Claim | str, *, runner: Runner | None = None, **options: Unpack[CheckOptions]) -> ClaimResult:
    """Check a claim at each case of a grid of laws and parameters.

    The options from `dist` to `part` take one value or a list, and what is left out takes the claim's default sweep. A
    number is read exactly: `0.8` is 4/5, and text such as `"1/3"` works. This function does not search, and does not
    try to prove a claim of your own: `audit_claim` does both.

    Args:
        claim: A claim, or the id of a built-in one, such as `"lemma1"`.
        runner: Where the work runs. The default is one core.
        dist: The laws, each as text such as `"exponential(1/4)"`, or as a frozen SciPy distribution.
        arms: In place of `dist`, for a claim about Q-SAR: the arms of one bandit, such as `"15*absgauss(0,2)"`.
        space: In place of `dist`, for Theorems 5 and 7: the numbers of generated finite spaces.
        n: The sample size.
        k: The rank, counted from the largest draw.
        tau: The quantile level. It gives the rank ⌊n(1 − tau)⌋.
        m: The number of arms to choose.
        budget: The total number of pulls.
        gamma: The depth of a tail, whose bound is exp(−gamma).
        epsilon: The size of a deviation.
        lam: The argument λ of a log moment generating function.
        mu: The rate of Proposition 4's second test function.
        t: The start of Proposition 3's step.
        x: The length of Proposition 3's step, or Theorem 6's threshold.
        free: Values of the parameters that your claim declares, by name, such as `{"a": [1, 2]}`.
        part: The names of the parts to check, such as `"tail"`. The default is all that take the parameters given.
        assume_L: A value to use for the least hazard rate L. It waives the claim's assumptions, so a violation then
            need not refute the claim as it was made.
        trials: The size of the simulation that cross-checks each case. The default is 10,000 draws, or 1,000 runs of a
            bandit, and 0 turns simulation off.
        sampler: `"auto"`, the default; `"beta"`, which never uses importance sampling; or `"sort"`, which draws n
            values and sorts them.
        seed: The seed of all random streams. The default is 0.
        digits: The most significant digits to record, up to 300. The default is 15.
        effort: A whole number up to 1,000 that multiplies the limit of work on your own claim. The default is 1.

    Returns:
        A `ClaimResult`, with the `verdict` and the `cases`. A violation is a result, and not an exception.

    Raises:
        InputError: If the id is unknown, or an option is malformed or does not suit the claim.
        ToolkitFault: If two of our own routes to a value disagree. If a simulation is what disagrees, that is recorded
            in `Case.disagrees` instead.
        SurroundingsError: If a worker is killed, a cluster is lost or the disk is full.

    >>> from verify import claim_from
    >>> claim = claim_from("Var(X(k)) <= 2/(k*L**2)")
    >>> result = check(claim, dist="exponential(1)", n=2, k=[1, 2], trials=0)
    >>> result.verdict
    'supported'
    >>> [(case.value, case.bound, case.evidence) for case in result.cases]
    [(1.25, 2, 'certified'), (0.25, 1, 'certified')]
    """
    (result,) = check_all([claim], runner=runner, **options)
    return result


def check_all(
    claims: Iterable[Claim | str] | None = None, *, runner: Runner | None = None, **options: Unpack[CheckOptions]
) -> list[ClaimResult]:
    """Check several claims, each as `check` would.

    This is faster than checking them one by one, because the claims about one law share work.

    Args:
        claims: Claims, or the ids of built-in ones. The default is the paper's 18.
        runner: Where the work runs. The default is one core.
        **options: Those of `check`, which must suit every claim. The cases are chosen by `dist`, `arms`, `space`, `n`,
            `k`, `tau`, `m`, `budget`, `gamma`, `epsilon`, `lam`, `mu`, `t`, `x`, `free`, `part` and `assume_L`, and
            computed according to `trials`, `sampler`, `seed`, `digits` and `effort`.

    Returns:
        A `ClaimResult` for each claim, in the order given.

    Raises:
        InputError: If an id is unknown, or an option is malformed or does not suit a claim. No case is checked then.
        ToolkitFault: If two of our own routes to a value disagree.
        SurroundingsError: If a worker is killed, a cluster is lost or the disk is full.

    >>> from verify import claim_from
    >>> claims = [claim_from("Var(X(k)) <= 2/(k*L**2)"), claim_from("Var(X(k)) <= 1/(k*L**2)")]
    >>> [result.verdict for result in check_all(claims, dist="exponential(1)", n=2, k=1, trials=0)]
    ['supported', 'refuted']
    """
    if claims is None:
        claims = claim_ids("paper")
    to_check = [as_claim(claim) for claim in claims]
    request = Request.read(**options)
    cases_by_claim = sweep(to_check, request, runner or Runner())
    return [result_of(claim, cases, request) for claim, cases in zip(to_check, cases_by_claim, strict=True)]


def search(
    claim: Claim | str,
    *,
    part: str | Iterable[str] | None = None,
    seed: Number = 0,
    effort: Number = 1,
    trials: Number | None = None,
    runner: Runner | None = None,
) -> ClaimResult:
    """Look for a counterexample to a claim, by moving its law and its parameters to where it is tightest.

    The search runs in floats, and the points that it ends at are then decided as `check` decides a case. It takes no
    hint from any recorded erratum. If a claim of your own survives, it then tries to derive the claim.

    Args:
        claim: A claim, or the id of a built-in one.
        part: The name of a part to search, or a list of names. The default is every part.
        seed: The seed of all random streams.
        effort: A whole number up to 1,000 that multiplies the work and the number of points tried.
        trials: The size of the simulation that cross-checks each case of the result. The default is 10,000 draws, or
            1,000 runs of a bandit, and 0 turns simulation off.
        runner: Where the work runs. The default is one core.

    Returns:
        A `ClaimResult`. Its `cases` hold a counterexample, or else the tightest case that was found, and its `search`
        says what was tried. The verdict `supported` means only that the search found nothing.

    Raises:
        InputError: If the id or a part is unknown, or a number is out of range.
        ToolkitFault: If two of our own routes to a value disagree.
        SurroundingsError: If a worker is killed, a cluster is lost or the disk is full.

    >>> from verify import claim_from
    >>> result = search(claim_from("E(X(1)) <= 2*mean", laws=["exponential(1)"]), trials=0)
    >>> result.verdict, result.worst_violation.evidence
    ('refuted', 'certified')
    """
    claim = as_claim(claim)
    request = Request.read(part=part, seed=seed, trials=_trials_or_default(claim, trials), effort=effort)
    if not is_built_in(claim):
        preload_lemmas(claim)  # they load in another process while the search runs
    return _with_proof_attempt(claim, _search_result(claim, request, runner))


def prove(claim: Claim | str, *, seconds: Number = DEFAULT_SECONDS) -> Proof | None:
    """Return what is known of a claim's proofs, looking for a derivation if none is recorded.

    No case is checked. A claim of your own can be derived only under the paper's Assumption 1, from the lemmas in our
    library. Loading those takes some seconds, and the outcome is kept in the proof cache.

    Args:
        claim: A claim, or the id of a built-in one.
        seconds: A limit on the processor time of the search for a derivation, as a whole number up to 600.

    Returns:
        A `Proof`, whose `standing` is its proof status: `derived`, `cited`, `argued` or `none`. Only the first two
        prove the claim. None means that no derivation was found and no proof is recorded, and not that it is false.

    Raises:
        InputError: If the id is unknown, or `seconds` is out of range.

    Warns:
        RuntimeWarning: If the time limit stopped the attempt.

    >>> prove("proposition2").standing
    'derived'
    >>> from verify import claim_from
    >>> print(prove(claim_from("sd <= mean", laws="continuous")))
    None
    """
    claim = as_claim(claim)
    time_limit = integer(seconds, "seconds", most=MAX_SECONDS)
    recorded = audit(claim)
    if recorded and recorded.standing in STATUSES_THAT_PROVE:
        return recorded
    attempt = attempt_proof(claim, time_limit)
    if attempt.ending == "out of time":
        warnings.warn(f"{claim.id}: {attempt.reason}", RuntimeWarning, stacklevel=2)
    return proof_record(claim, attempt.derivations) if attempt.derivations else recorded


def audit_claim(claim: Claim | str, *, runner: Runner | None = None, **options: Unpack[CheckOptions]) -> ClaimResult:
    """Test a claim fully: sweep it as `check` does, search it as `search` does, and if it survives, try to derive it.

    If an option chooses the cases, only those are checked. There is then no search, and no attempt at a proof.

    Args:
        claim: A claim, or the id of a built-in one.
        runner: Where the work runs. The default is one core.
        **options: Those of `check`. The cases are chosen by `dist`, `arms`, `space`, `n`, `k`, `tau`, `m`, `budget`,
            `gamma`, `epsilon`, `lam`, `mu`, `t`, `x`, `free`, `part` and `assume_L`. The sweep and the search both take
            `trials`, `seed` and `effort`, and only the sweep takes `sampler` and `digits`.

    Returns:
        A `ClaimResult`, with the cases of the search and then those of the sweep.

    Raises:
        InputError: If the id is unknown, or an option is malformed or does not suit the claim.
        ToolkitFault: If two of our own routes to a value disagree.
        SurroundingsError: If a worker is killed, a cluster is lost or the disk is full.

    >>> from verify import claim_from
    >>> claim = claim_from("quantile(1/2) <= mean", laws=["exponential(1)"])
    >>> result = audit_claim(claim, trials=0)
    >>> result.verdict, result.search is None
    ('supported', False)
    >>> audit_claim(claim, dist="exponential(1)", trials=0).search is None
    True
    """
    swept = check(claim, runner=runner, **options)
    if not _NOT_NARROWING.issuperset(options):  # some option chooses cases. Its name counts, even if its value is None.
        return swept

    claim = as_claim(claim)
    may_attempt_proof = not swept.violations and not is_built_in(claim)
    if may_attempt_proof:
        preload_lemmas(claim)  # they load in another process while the search runs
    trials = _trials_or_default(claim, options.get("trials"))
    request = Request.read(seed=options.get("seed", 0), trials=trials, effort=options.get("effort", 1))
    searched = _search_result(claim, request, runner)
    combined = replace(swept, cases=[*searched.cases, *swept.cases], search=searched.search)
    return _with_proof_attempt(claim, combined)


def _trials_or_default(claim: Claim, trials: Number | None) -> Number:
    return claim.setting.default_trials if trials is None else trials


def _search_result(claim: Claim, request: Request, runner: Runner | None) -> ClaimResult:
    """Run the search, and return its cases with the record of what it tried."""
    cases, coverage = search_claim(claim, request, runner or Runner())
    return replace(result_of(claim, cases, request), search=coverage)


def _with_proof_attempt(claim: Claim, result: ClaimResult) -> ClaimResult:
    """Try to derive a user's claim that has survived its cases, and return the result with the proof if one is found.

    A built-in claim is left alone, because its result already has the derivation that the library records.
    """
    has_survived = not result.violations and result.counts["holds"] > 0
    if not has_survived or is_built_in(claim):
        return result
    attempt = attempt_proof(claim)
    if attempt.derivations:
        return replace(result, proof=proof_record(claim, attempt.derivations))
    if attempt.ending == "out of time":
        return replace(result, proof_time_limit=attempt.reason)
    return result
