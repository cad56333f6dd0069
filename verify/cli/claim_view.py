"""Claim results in the terminal."""

from collections import Counter

from reports.looseness import UNITS, in_brief, median, of_case, spreads, times
from reports.sides import comparison, disagreement, side_text
from reports.verdicts import CITED, shown_verdict
from verify.cli.view import STYLES, say, short, table
from verify.results.cases import OUTCOMES, UNSETTLED_VIOLATION
from verify.results.record import Json

_FEW = 12
_UNSETTLED = ("inapplicable", "undecided")
_MEANING = {
    "supported": "no counterexample among these cases; this is not a proof",
    "proved": "the kernel derives it from textbook rules",
    CITED: "a textbook theorem that the kernel takes on trust; no case contradicts it",
    "refuted": "a certified counterexample exists",
    "vacuous": "the bound says nothing here; this is not a pass",
    "inapplicable": "no case meets the assumptions",
    "undecided": "too little was settled, or a violation could not be certified",
}


def where(case: Json) -> str:
    """A case's part, subject and parameters."""
    return ", ".join(filter(None, (case["part"], case["dist"], _params(case))))


def show_list(body: Json) -> None:
    rows = [(c["id"], c["title"], ", ".join(part["name"] for part in c["parts"])) for c in body["claims"]]
    table(("claim", "subject", "parts"), rows)


def show_claims(body: Json) -> None:
    claims = body["claims"]
    if len(claims) == 1:
        _show_one(claims[0])
        return
    rows = [
        (
            c["id"],
            shown_verdict(c),
            c["standing"],
            (c["proof"] or {}).get("as_printed"),
            *(c["counts"][o] for o in OUTCOMES),
            in_brief(spreads(c)),
        )
        for c in claims
    ]
    table(("claim", "verdict", "standing", "printed proof", *OUTCOMES, "median looseness"), rows)
    say()
    for verdict in dict.fromkeys(map(shown_verdict, claims)):
        say(f"{verdict}: {_MEANING[verdict]}")
    for claim in claims:
        show_time_limits(claim, f"{claim['id']}: ")
    for claim in claims:
        if claim["counts"]["violated"]:
            say()
            say(claim["id"], "bold")
            _show_violation(claim)
        elif claim["search"] or _unsettled_violations(claim):
            say()
            say(claim["id"], "bold")
            _show_unsettled_violation(claim)
            _show_search(claim)
            _show_proof(claim)


def warn_of_disagreements(body: Json) -> None:
    """Say loudly, on standard error, where simulation contradicts a computed value."""
    for claim in body["claims"]:
        wrong = [
            (case, side, key)
            for case in claim["cases"]
            for side, key in (("value", "simulated"), ("bound", "simulated_bound"))
            if not case.get(key, {}).get("agrees", True)
        ]
        if wrong:
            say(
                f"TOOLKIT FAILURE in {claim['id']}: do not trust this run, and please report it.",
                "bold red",
                error=True,
            )
        for case, side, key in wrong[:_FEW]:
            say(f"  {where(case)}: {disagreement(case, side, case[key])}", error=True)


def _show_one(claim: Json) -> None:
    cases = claim["cases"]
    say(": ".join(filter(None, (claim["id"], claim["title"]))), "bold")
    verdict = shown_verdict(claim)
    say(f"verdict: {verdict} ({_MEANING[verdict]})", STYLES.get(verdict, ""))
    holds, undecided = claim["counts"]["holds"], claim["counts"]["undecided"]
    if verdict == "supported" and undecided > holds:
        say(f"The support is thin: {undecided:,} cases are undecided, against {holds:,} in which the claim holds.")
    _show_proof(claim)
    _show_hypotheses(claim)
    show_time_limits(claim)
    if claim["forced"]:
        say("The assumptions were waived, so this says nothing against the statement as made.")
    say()
    if len(cases) <= _FEW:
        table(
            ("part", "law", "at", "value", "bound", "looser by", "outcome", "simulated"),
            (_row(claim, case) for case in cases),
        )
    else:
        seen = Counter((case["part"], case["outcome"]) for case in cases)
        parts = dict.fromkeys(case["part"] for case in cases)
        table(("part", *OUTCOMES), [(part, *(seen[part, outcome] for outcome in OUTCOMES)) for part in parts])
        _show_summary(claim)
    for reason, count in Counter(case["reason"] for case in cases if "reason" in case).most_common(4):
        say(f"{count} × {reason}")
    if any(case.get("cause") == "assumption" for case in cases):
        say("To check such a law anyway, state an L with --assume-L.")
    if lower := sum(case.get("b_is_lower_estimate", False) for case in cases):
        say(f"{lower} × b is a lower estimate, not shown to be within 1% of the supremum")
    _show_search(claim)
    if bites := [case["details"]["bites_at"] for case in cases if "bites_at" in case.get("details", {})]:
        others = f" (from {min(bites):,} to {max(bites):,} across these environments)" * (len(set(bites)) > 1)
        say(f"The bound is vacuous below a budget of {bites[0]:,} for {cases[0]['dist']}{others}.")
    if claim["counts"]["violated"]:
        _show_violation(claim)
    else:
        _show_unsettled_violation(claim)


def _show_hypotheses(claim: Json) -> None:
    """What `proved` takes for granted."""
    if shown_verdict(claim) != "proved":
        return
    say(f"for every law under: {', '.join(assumption['name'] for assumption in claim['assumptions'])}")
    for part in claim["parts"]:
        if part.get("hypotheses"):
            say(f"{part['name']}, where: {'; '.join(part['hypotheses'])}")


def show_time_limits(result: Json, prefix: str = "") -> None:
    for note in result.get("time_limits", ()):
        say(f"{prefix}time limit: {note}. A faster machine might settle more.")


def _show_proof(claim: Json) -> None:
    if not (proof := claim["proof"]):
        return
    if claim["origin"] == "user":
        for derivation in proof["derivations"]:
            sources = dict.fromkeys(line["by"] for line in derivation["lines"] if line["kind"] in ("lemma", "rule"))
            named = ", ".join(f"“{source}”" for source in sources) or "arithmetic alone"
            say(f"proof: {derivation['standing']} from {named} (--json has each line)")
        return
    printed = f"; as printed, {proof['as_printed']}" if proof["as_printed"] else ""
    say(f"proof: {proof['standing']}{printed} (python -m verify steps {claim['id']})")
    for derivation in proof["derivations"]:
        if derivation["standing"] == "argued":
            say(f"The link that is missing: {derivation['missing']}.")


def _show_search(claim: Json) -> None:
    if covered := claim["search"]:
        say(
            f"searched {covered['points']:,} points over {covered['subjects']:,} subjects "
            f"({', '.join(covered['families'])})"
        )
        if ranges := [f"{name} from {low:.3g} to {high:.3g}" for name, (low, high) in covered["ranges"].items()]:
            say("  " + "; ".join(ranges))


def _show_summary(claim: Json) -> None:
    cases = claim["cases"]
    evidence = Counter(case["evidence"] for case in cases if case["outcome"] not in _UNSETTLED)
    say()
    say(
        f"{len(cases):,} cases over {claim['laws']} subjects: "
        + (", ".join(f"{n:,} {kind}" for kind, n in evidence.items()) or "none settled")
    )
    if simulated := [record for case in cases if (record := case.get("simulated") or case.get("simulated_bound"))]:
        agreed = len(simulated) - claim["disagreements"]
        rare = sum(record["method"] == "importance" for record in simulated)
        say(f"simulation agrees in {agreed:,} of {len(simulated):,} ({rare:,} by importance sampling)")
    if (case := claim["tightest"]) and case["outcome"] == "holds":
        sides = comparison(case, _part_of(claim, case)["relation"])
        say(f"tightest: {where(case)}: {sides} ({_looser(claim, case)})")
        for unit, found in spreads(claim).items():
            say(f"median looseness: {unit} {median(found)}, least {times(found['least'])} ({UNITS[unit]})")


def _show_violation(claim: Json) -> None:
    violated = [case for case in claim["cases"] if case["outcome"] == "violated"]
    case = min(violated, key=lambda c: (c["evidence"] == "numeric", c["looseness"] or 0))
    part = _part_of(claim, case)
    show_witness(case, part["relation"], None if claim["forced"] else part["erratum"])


def _unsettled_violations(claim: Json) -> list[Json]:
    """The cases that keep a claim undecided because they fail and may lie inside `where`."""
    if claim["verdict"] != "undecided":
        return []
    return [case for case in claim["cases"] if case.get("cause") == UNSETTLED_VIOLATION]


def _show_unsettled_violation(claim: Json) -> None:
    if cases := _unsettled_violations(claim):
        say(f"possible counterexample: {where(cases[0])}: {cases[0]['reason']}")


def show_witness(case: Json, relation: str, erratum: str | None = None) -> None:
    """A violated case, and the command that replays it."""
    sides = comparison(case, relation)
    say(f"violated ({case['evidence']}): {where(case)}: {sides}" + f" ({case.get('reason')})" * ("reason" in case))
    if erratum:
        say(f"This is a recorded erratum: python -m verify errata {erratum}")
    if "replay" in case:
        say(f"replay: {case['replay']}")


def _part_of(claim: Json, case: Json) -> Json:
    return next(part for part in claim["parts"] if part["name"] == case["part"])


def _params(case: Json) -> str:
    return " ".join(f"{name}={value}" for name, value in case["params"].items())


def _interval(case: Json, key: str = "simulated") -> str | None:
    record = case.get(key)
    if record and record.get("collapsed"):
        return "weights collapsed"
    return record and f"[{short(record['low'], 3)}, {short(record['high'], 3)}]" + " approx." * record["approximate"]


def _looser(claim: Json, case: Json) -> str:
    return of_case(case, _part_of(claim, case))


def _row(claim: Json, case: Json) -> tuple[object, ...]:
    outcome = case["outcome"] + f" ({case['evidence']})" * (case["outcome"] not in _UNSETTLED)
    figures = side_text(case, "value"), side_text(case, "bound"), _looser(claim, case)
    return case["part"], case["dist"], _params(case), *figures, outcome, _interval(case)
