"""Show a claim's verdict, and under it what the verdict rests on: the proof, the cases, the search and the simulations.

`ClaimResult.verdict` decides the verdict, and docs/verdicts.md explains the words. Each sentence here restates a field
of the result or a count of its cases. A *part* is one inequality of a claim, and a *case* is a part at one value of
each parameter and one *population*: a law, a set of bandit arms, or a finite probability space.

A *derivation* is our own proof of a part, which the *kernel* (the proof checker) checks line by line. The *rules* are
the textbook theorems that the kernel takes on trust. A field named `standing` holds a proof status, such as "derived";
that of a whole proof is its weakest part's. The proof that Zhang and Ong's paper prints is audited separately, and
`Proof.as_printed` is the outcome of that audit.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from reports.wording.counts import counted, outcomes, ranges_over
from reports.wording.verdicts import EVIDENCE, MEANINGS, known_to_be_false, shown_verdict
from verify.cli.views.cases import MAX_CASES_SHOWN
from verify.cli.views.terminal import VERDICT_STYLES, say, say_labelled, under_one_label
from verify.results.cases import OUTCOMES, Case
from verify.results.claims import ClaimResult, Coverage
from verify.results.proofs import Derivation, Proof

_Row = tuple[str, str]
"""A label and a paragraph, for `say_labelled`. The label is empty if the paragraph goes on under the one before."""

PRINTED_PROOF_MEANINGS = {
    "sound": "no step fails, slips of the pen aside",
    "broken": "one of its steps fails",
    "rests on a broken step": "a result that it uses has one",
    "incomplete": "a step is not established for all values",
    "none": "a part has no printed proof",
}
"""What each status of the paper's own proof means."""


def verdict_in_words(result: ClaimResult) -> str:
    """Return the verdict, except that a theorem which the kernel takes on trust is not called proved."""
    return shown_verdict({"verdict": result.verdict, "standing": result.standing})


def show_verdict(result: ClaimResult) -> None:
    verdict = verdict_in_words(result)
    say(f"verdict: {verdict} ({MEANINGS[verdict]})", VERDICT_STYLES.get(verdict, "bold"), rest="  ")
    _show_caveats(result)
    population_noun = ranges_over(result.to_json())  # "distribution", "environment" or "finite space"
    say_labelled(
        [
            *_proof_rows(result),
            *_case_rows(result, population_noun),
            *_evidence_rows(result.cases),
            *_search_rows(result.search, population_noun),
            *_simulation_rows(result.cases),
        ]
    )
    show_time_limits(result.time_limits)


def show_time_limits(notes: Iterable[str], prefix: str = "") -> None:
    """Print a line for each computation that a time limit stopped."""
    for note in notes:
        say(f"{prefix}time limit: {note}. A faster machine might settle more.", rest="  ")


def _show_caveats(result: ClaimResult) -> None:
    """Print what a reader must know so as not to take the verdict for more than it is."""
    # `forced` means that the user stated the least hazard rate L, which waives the claim's assumptions on the law.
    if result.forced:
        say("The assumptions were waived, so this need not refute the statement as made.")
    if not result.violations:
        checked_parts = {case.part for case in result.cases}
        # These parts name an erratum and have a broken proof, although no case of this run shows them to fail.
        for part in known_to_be_false(result.statement.parts, result.proof):
            if part["name"] in checked_parts:
                command = f"python -m verify errata {part['erratum']}"
                say(f"Part {part['name']} is false in other cases: {command}", rest="  ")
    holding = result.counts["holds"]
    undecided = result.counts["undecided"]
    if result.verdict == "supported" and undecided > holding:
        say(f"The support is thin: {undecided:,} cases are undecided, against {holding:,} in which the claim holds.")


def _proof_rows(result: ClaimResult) -> Iterable[_Row]:
    if not result.proof:
        return []
    if result.statement.origin == "user":
        return under_one_label("proof:", map(_sources_in_words, result.proof.derivations))
    return _rows_of_built_in_proof(result.id, result.proof)


def _rows_of_built_in_proof(claim_id: str, proof: Proof) -> Iterator[_Row]:
    """Yield the status of our proof, a part at a time if the parts differ, and then that of the paper's."""
    derivations = proof.derivations
    proof_statuses = {derivation.standing for derivation in derivations}
    if len(proof_statuses) == 1:
        yield "proof:", _proof_status_in_words(derivations)
    else:
        by_part = [f"part {derivation.name}: {_proof_status_in_words([derivation])}" for derivation in derivations]
        yield from under_one_label("proof:", by_part)
    for derivation in derivations:
        if derivation.standing == "argued":
            yield "", f"The link that is missing: {derivation.missing}."

    if proof.as_printed:
        yield "paper's proof:", f"{proof.as_printed}: {PRINTED_PROOF_MEANINGS[proof.as_printed]}"
        if proof.as_printed != "sound" and proof.standing == "derived":
            # This is true because a derivation rests on the kernel's rules alone, and on no printed step.
            yield "", "Our proof does not rest on that step."
    yield "each step:", f"python -m verify steps {claim_id}"


def _proof_status_in_words(derivations: Sequence[Derivation]) -> str:
    """Describe derivations that all have one proof status, with the number of rules that they use between them."""
    distinct_rules = {rule for derivation in derivations for rule in derivation.rules}
    rules = counted(len(distinct_rules), "textbook rule")
    descriptions = {
        "derived": f"derived from {rules}, taken on trust",
        "cited": "cited: it is one of the rules that our proofs start from",
        "argued": f"argued from {rules}, but one link is missing",
        "none": "none",
    }
    return descriptions[derivations[0].standing]


def _sources_in_words(derivation: Derivation) -> str:
    """Describe the derivation of a user's claim by the lemmas and rules that its own lines cite."""
    sources = dict.fromkeys(line.by for line in derivation.lines if line.kind in ("lemma", "rule"))
    cited = ", ".join(f"“{source}”" for source in sources) or "arithmetic alone"
    words = f"{derivation.standing} from {cited}"
    if derivation.rules:
        words += f", and so from {counted(len(derivation.rules), 'textbook rule')}"
    return f"{words} (--json has each line)"


def _case_rows(result: ClaimResult, population_noun: str) -> Iterator[_Row]:
    """Yield the counts of outcomes. They are split by part too, if there are more cases than will be listed."""
    cases = result.cases
    populations = counted(len({case.dist for case in cases}), population_noun)
    yield "cases:", f"{len(cases):,} on {populations}: {outcomes(result.counts)}"
    if len(result.statement.parts) > 1 and len(cases) > MAX_CASES_SHOWN:
        counts = Counter((case.part, case.outcome) for case in cases)
        for part_name in dict.fromkeys(case.part for case in cases):
            counts_of_part = {outcome: counts[part_name, outcome] for outcome in OUTCOMES}
            yield "", f"part {part_name}: {outcomes(counts_of_part)}"


def _evidence_rows(cases: Sequence[Case]) -> Iterator[_Row]:
    """Yield how many of the settled cases rest on each kind of evidence.

    b is the paper's bias constant, the supremum over n of n·|bias| of the empirical quantile.
    """
    counts = Counter(case.evidence for case in cases if case.outcome not in ("inapplicable", "undecided"))
    kinds = [f"{count:,} {evidence} ({EVIDENCE[evidence]})" for evidence, count in counts.items()]
    yield from under_one_label("evidence:", kinds or ["no case was settled"])
    with_estimated_b = [case for case in cases if case.b_is_lower_estimate]
    if with_estimated_b:
        how_many = counted(len(with_estimated_b), "case")
        yield "", f"In {how_many} b is a lower estimate, not shown to be within 1% of the supremum."


def _search_rows(coverage: Coverage | None, population_noun: str) -> Iterator[_Row]:
    """Yield what the search for a counterexample tried, if there was one."""
    if not coverage:
        return
    tried = f"{counted(coverage.points, 'point')} on {counted(coverage.subjects, population_noun)}"
    if coverage.families:
        tried += f": {', '.join(coverage.families)}"
    yield "searched:", tried
    if coverage.ranges:
        yield "", "; ".join(f"{name} from {low:.3g} to {high:.3g}" for name, (low, high) in coverage.ranges.items())


def _simulation_rows(cases: Sequence[Case]) -> Iterator[_Row]:
    """Yield in how many cases simulation agrees with what was computed, if any case was simulated."""
    one_for_each_case = [case.simulated or case.simulated_bound for case in cases]
    simulations = [simulation for simulation in one_for_each_case if simulation]
    if not simulations:
        return
    # A case `disagrees` if a simulation of either side contradicts the computed value.
    disagreeing = [case for case in cases if case.disagrees]
    words = f"agrees in {len(simulations) - len(disagreeing):,} of {counted(len(simulations), 'case')}"
    weighted = [simulation for simulation in simulations if simulation.method == "importance"]
    if weighted:
        words += f" ({len(weighted):,} by importance sampling)"
    yield "simulation:", words
