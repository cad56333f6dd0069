"""A claim's verdict in the terminal, and what it rests on: the proof, the cases, the search and simulation."""

from collections import Counter
from collections.abc import Iterator

from reports.wording.counts import counted, outcomes, ranges_over
from reports.wording.verdicts import EVIDENCE, MEANINGS, known_to_be_false, shown_verdict
from verify.cli.views.cases import FEW
from verify.cli.views.terminal import STYLES, say, say_labelled
from verify.results.cases import OUTCOMES
from verify.results.record import Json

Row = tuple[str, str]

PRINTED_PROOFS = {
    "sound": "no step fails, slips of the pen aside",
    "broken": "one of its steps fails",
    "rests on a broken step": "a result that it uses has one",
    "incomplete": "a step is not established for all values",
    "none": "a part has no printed proof",
}


def show_verdict(claim: Json) -> None:
    verdict = shown_verdict(claim)
    say(f"verdict: {verdict} ({MEANINGS[verdict]})", STYLES.get(verdict, "bold"), rest="  ")
    if claim["forced"]:
        say("The assumptions were waived, so this need not refute the statement as made.")
    for part in known_to_be_false(claim["parts"], claim["proof"]):
        is_checked = any(case["part"] == part["name"] for case in claim["cases"])
        if is_checked and not claim["counts"]["violated"]:
            say(f"Part {part['name']} is false in other cases: python -m verify errata {part['erratum']}", rest="  ")
    holds, undecided = claim["counts"]["holds"], claim["counts"]["undecided"]
    if verdict == "supported" and undecided > holds:
        say(f"The support is thin: {undecided:,} cases are undecided, against {holds:,} in which the claim holds.")
    say_labelled([*_proof(claim), *_cases(claim), *_search(claim), *_simulation(claim)])
    show_time_limits(claim)


def show_time_limits(result: Json, prefix: str = "") -> None:
    for note in result.get("time_limits", ()):
        say(f"{prefix}time limit: {note}. A faster machine might settle more.", rest="  ")


def _under(label: str, texts: list[str]) -> list[Row]:
    """Several paragraphs with one label."""
    return [(label if place == 0 else "", text) for place, text in enumerate(texts)]


def _proof(claim: Json) -> Iterator[Row]:
    if not (proof := claim["proof"]):
        return
    if claim["origin"] == "user":
        yield from _under("proof:", [_from_its_sources(derivation) for derivation in proof["derivations"]])
        return
    derivations = proof["derivations"]
    if len({derivation["standing"] for derivation in derivations}) == 1:
        yield "proof:", _standing(derivations)
    else:
        yield from _under("proof:", [f"part {one['name']}: {_standing([one])}" for one in derivations])
    for derivation in derivations:
        if derivation["standing"] == "argued":
            yield "", f"The link that is missing: {derivation['missing']}."
    if printed := proof["as_printed"]:
        yield "paper's proof:", f"{printed}: {PRINTED_PROOFS[printed]}"
        if printed != "sound" and proof["standing"] == "derived":
            yield "", "Our proof does not rest on that step."
    yield "each step:", f"python -m verify steps {claim['id']}"


def _standing(derivations: list[Json]) -> str:
    """Of parts that have the same standing."""
    rules = counted(len({rule for derivation in derivations for rule in derivation["rules"]}), "textbook rule")
    return {
        "derived": f"derived from {rules}, taken on trust",
        "cited": "cited: it is one of the rules that our proofs start from",
        "argued": f"argued from {rules}, but one link is missing",
        "none": "none",
    }[derivations[0]["standing"]]


def _from_its_sources(derivation: Json) -> str:
    sources = dict.fromkeys(line["by"] for line in derivation["lines"] if line["kind"] in ("lemma", "rule"))
    named = ", ".join(f"“{source}”" for source in sources) or "arithmetic alone"
    rules = f", and so from {counted(len(derivation['rules']), 'textbook rule')}" if derivation["rules"] else ""
    return f"{derivation['standing']} from {named}{rules} (--json has each line)"


def _cases(claim: Json) -> Iterator[Row]:
    cases = claim["cases"]
    yield "cases:", f"{len(cases):,} on {counted(claim['laws'], ranges_over(claim))}: {outcomes(claim['counts'])}"
    if len(claim["parts"]) > 1 and len(cases) > FEW:
        seen = Counter((case["part"], case["outcome"]) for case in cases)
        for name in dict.fromkeys(case["part"] for case in cases):
            yield "", f"part {name}: {outcomes({outcome: seen[name, outcome] for outcome in OUTCOMES})}"
    evidence = Counter(case["evidence"] for case in cases if case["outcome"] not in ("inapplicable", "undecided"))
    kinds = [f"{count:,} {kind} ({EVIDENCE[kind]})" for kind, count in evidence.items()]
    yield from _under("evidence:", kinds or ["no case was settled"])
    if lower := sum(case.get("b_is_lower_estimate", False) for case in cases):
        yield "", f"In {counted(lower, 'case')} b is a lower estimate, not shown to be within 1% of the supremum."


def _search(claim: Json) -> Iterator[Row]:
    if not (covered := claim["search"]):
        return
    tried = f"{counted(covered['points'], 'point')} on {counted(covered['subjects'], ranges_over(claim))}"
    yield "searched:", f"{tried}: {', '.join(covered['families'])}" if covered["families"] else tried
    if ranges := [f"{name} from {low:.3g} to {high:.3g}" for name, (low, high) in covered["ranges"].items()]:
        yield "", "; ".join(ranges)


def _simulation(claim: Json) -> Iterator[Row]:
    records = [record for case in claim["cases"] if (record := case.get("simulated") or case.get("simulated_bound"))]
    if records:
        agreement = f"agrees in {len(records) - claim['disagreements']:,} of {counted(len(records), 'case')}"
        rare = sum(record["method"] == "importance" for record in records)
        yield "simulation:", f"{agreement} ({rare:,} by importance sampling)" if rare else agreement
