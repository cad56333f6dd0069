"""Runs the search for a counterexample to a claim, and gathers its results.

Each *part* (one inequality) of the claim is first split into its *variants*, one for each solution of the equalities in
`where`, the claim's condition on its parameters. Each variant gets several *shards*: independent runs of hill climbing,
which may go to different processes. `final_cases` then chooses the points to report, and has each judged with rigorous
error bounds where that is possible. The record of one part at one point is a *case*.

Each shard has a random stream of its own, so the result does not depend on which process runs it. The one clock is the
time limit on symbolic work, which a slower machine may reach. The cases then carry a note of that.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from bounds.formulas.symbolic.time_limits import time_limits
from simulations.parallel.runner import Runner
from verify.checking.points import chosen_parts
from verify.checking.regions.equalities import variants
from verify.checking.regions.unreached import is_empty_for_every_law, unreached_case
from verify.checking.request import Request
from verify.checking.work_limits import CASE_OF_SEARCH, SEARCH, scale_for
from verify.claims import Claim
from verify.results.cases import Case
from verify.results.claims import Coverage
from verify.searching.final_cases import final_cases
from verify.searching.hill_climbing import run_shard
from verify.searching.scoring.scorer import Tally
from verify.searching.shards import SHARDS_PER_EFFORT, ShardResult, shards_of


def search_claim(claim: Claim, request: Request, runner: Runner) -> tuple[list[Case], Coverage]:
    """Search the parts of a claim that the request names. Returns their cases, and a summary of what was tried.

    A part's case is a certified counterexample if one is found. Otherwise the part gets its tightest cases, and before
    them at most one violation that could not be certified.
    """
    with time_limits() as notes:
        cases, results = _search_parts(claim, request, runner)
    notes += [note for result in results for note in result.time_limits]
    cases = [case.with_time_limits(list(dict.fromkeys(notes))) for case in cases]
    return cases, _coverage([result.tally for result in results])


def _search_parts(claim: Claim, request: Request, runner: Runner) -> tuple[list[Case], list[ShardResult]]:
    """Run the shards of all the variants as one batch, with the work shared equally, and judge what they found."""
    variants_by_part = {part: variants(part, claim.setting) for part in chosen_parts(claim, request)}
    all_variants = [variant for part_variants in variants_by_part.values() for variant in part_variants]
    # `scale_for` is the effort for a user's claim, and infinity for a built-in one, whose metered work has no limit.
    work_scale = scale_for(claim, request) / len(all_variants)

    # Shards are sent to other processes, and need neither the claim's printed proofs nor its tunable constant.
    bare_claim = replace(claim, routes=(), constant=None)
    indices = range(SHARDS_PER_EFFORT * request.effort)
    allowance = SEARCH.times(work_scale)
    shards = [
        shard for variant in all_variants for shard in shards_of(bare_claim, variant, request, indices, allowance)
    ]
    results = runner.map(run_shard, shards, f"search {claim.id}")

    cases = []
    for part, part_variants in variants_by_part.items():
        part_cases = []
        for variant in part_variants:
            its_results = [result for shard, result in zip(shards, results, strict=True) if shard.part == variant]
            part_cases += final_cases(claim, variant, its_results, request, CASE_OF_SEARCH * work_scale)
        # Finding no point that meets `where` does not show that there is none, so the part must not pass for
        # inapplicable. `all` is true too if the search gave no case.
        found_no_point = all(case.cause == "condition" for case in part_cases)
        if found_no_point and not is_empty_for_every_law(claim, part, request):
            part_cases = [unreached_case(part, "any law")]
        cases += part_cases
    return cases, results


def _coverage(tallies: Sequence[Tally]) -> Coverage:
    """Add up what the shards tried: the points, the distinct populations by family, and each parameter's range.

    A population is what is sampled: a law, a set of bandit arms or a finite space. A shifted law counts under the
    family of the law that was shifted.
    """
    ranges: dict[str, list[float]] = {}
    for tally in tallies:
        for name, extent in tally.extents.items():
            low, high = ranges.get(name, extent)
            ranges[name] = [min(extent.low, low), max(extent.high, high)]
    names = {name.removeprefix("shifted(") for tally in tallies for name in tally.population_names}
    families = Counter(map(_family_of, names))
    return Coverage(
        points=sum(tally.points for tally in tallies),
        subjects=families.total(),
        families=dict(sorted(families.items())),
        ranges=ranges,
    )


def _family_of(name: str) -> str:
    """Return the family in a population's name. For a set of arms, it is that of the first.

    >>> _family_of("gamma(2,1)"), _family_of("3*exponential(1) gamma(2,1)")
    ('gamma', 'exponential')
    """
    before_arguments, _, _ = name.partition("(")
    first_word, *_ = before_arguments.split()
    _number_of_copies, _, family = first_word.rpartition("*")
    return family
