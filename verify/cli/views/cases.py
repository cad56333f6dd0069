"""The cases of a claim in the terminal: all of them if they are few, and else the worst or the tightest."""

import math
from collections import Counter
from collections.abc import Iterator

from reports.wording.counts import counted, outcome_of, place_of
from reports.wording.looseness import UNITS, median, of_case, spreads, times
from reports.wording.sides import comparison, side_text
from reports.wording.text import is_worst_violation_known
from verify.cli.views.terminal import say, say_command, say_labelled, short
from verify.results.cases import OUTCOMES, UNSETTLED_VIOLATION
from verify.results.record import Json

FEW = 12
_MOST_REASONS = 4
_DETAIL = "    "


def show_cases(claim: Json) -> None:
    cases = claim["cases"]
    worst = _worst_violation(claim)
    if worst:
        say()
        among_several = "The worst violation" if is_worst_violation_known(claim) else "A violation"
        say("The violation" if claim["counts"]["violated"] == 1 else among_several, "bold")
        show_worst_violation(claim)
    if len(cases) <= FEW:
        shown = sorted((case for case in cases if case is not worst), key=_tightness)
        heading = "The other cases" if worst else "The cases, tightest first"
        _show_some(claim, "The case" if len(cases) == 1 else heading, shown)
    else:
        shown = _tightest(claim)
        heading = "The tightest cases that hold" if worst else "The tightest cases"
        _show_some(claim, heading, shown)
        _show_reasons(cases)
    _show_looseness(claim, [*shown, *filter(None, [worst])])
    for number, remark in enumerate(_remarks(claim)):
        if number == 0:
            say()
        say(remark)


def show_worst_violation(claim: Json) -> None:
    if case := _worst_violation(claim):
        part = _part_of(claim, case)
        _show_case(case, part["relation"], _looser_by(claim, case))
        _show_replay(case, None if claim["forced"] else part["erratum"])


def show_witness(case: Json, relation: str) -> None:
    """A violated case, and the command that replays it."""
    _show_case(case, relation)
    _show_replay(case)


def _show_replay(case: Json, erratum: str | None = None) -> None:
    if erratum:
        say(f"This is a recorded erratum: python -m verify errata {erratum}")
    if "replay" in case:
        say_command("replay", case["replay"])


def _worst_violation(claim: Json) -> Json | None:
    violated = [case for case in claim["cases"] if case["outcome"] == "violated"]
    return min(violated, key=lambda case: (case["evidence"] == "numeric", case["looseness"] or 0), default=None)


def _tightness(case: Json) -> tuple[bool, int, float]:
    """Violations come first. A case is ranked by its radius if it has one, and else by the ratio of its sides."""
    looseness = math.log10(case["radius_factor"]) if case.get("radius_factor") else _log_ratio(case)
    return case["outcome"] != "violated", OUTCOMES.index(case["outcome"]), looseness


def _log_ratio(case: Json) -> float:
    return math.inf if case["looseness"] is None else case["looseness"]


def _tightest(claim: Json) -> list[Json]:
    """Of each part, the case whose sides are closest, and the one whose radius is nearest to the least possible."""
    found = []
    for part in claim["parts"]:
        holding = [case for case in claim["cases"] if case["part"] == part["name"] and case["outcome"] == "holds"]
        closest = min(holding, key=_log_ratio, default=None)
        with_radius = (case for case in holding if case.get("radius_factor"))
        narrowest = min(with_radius, key=lambda case: case["radius_factor"], default=closest)
        found += [closest] if narrowest is closest else [narrowest, closest]
    return [case for case in found if case]


def _show_some(claim: Json, heading: str, cases: list[Json]) -> None:
    """Cases that do not apply for the same reason stand together."""
    if not cases:
        return
    say()
    say(heading, "bold")
    inapplicable: dict[str, list[Json]] = {}
    for case in cases:
        if case["outcome"] == "inapplicable" and case["value"] is None and case["bound"] is None:
            inapplicable.setdefault(case.get("reason", ""), []).append(case)
        else:
            _show_case(case, _part_of(claim, case)["relation"], _looser_by(claim, case))
    for reason, group in inapplicable.items():
        say(f"inapplicable: {reason}", rest="  ")
        for case in group:
            say(place_of(case), first=_DETAIL, rest=_DETAIL + "  ")


def _show_case(case: Json, relation: str, looser_by: str | None = None) -> None:
    say(f"{outcome_of(case)}: {place_of(case)}:", rest="  ")
    for detail in _details(case, relation, looser_by):
        say(detail, first=_DETAIL, rest=_DETAIL + "  ")


def _details(case: Json, relation: str, looser_by: str | None) -> Iterator[str]:
    left, right = side_text(case, "value"), side_text(case, "bound")
    if case["outcome"] in ("holds", "violated"):
        yield comparison(case, relation)
    elif (left, right) != ("–", "–"):
        yield f"left side {left}, right side {right}"
    if "reason" in case:
        yield case["reason"]
    if looser_by:
        yield f"looseness: {looser_by}"
    for side, key in (("left", "simulated"), ("right", "simulated_bound")):
        if key in case:
            yield f"{side} side by simulation: {_interval(case[key])}"


def _interval(simulated: Json) -> str:
    if simulated.get("collapsed"):
        return "weights collapsed"
    interval = f"[{short(simulated['low'], 3)}, {short(simulated['high'], 3)}]"
    return f"{interval} approx." if simulated["approximate"] else interval


def _looser_by(claim: Json, case: Json) -> str | None:
    """Each figure has the name of its unit."""
    words = of_case(case, _part_of(claim, case))
    if words == "–":
        return None
    return words if words.startswith(tuple(UNITS)) else f"ratio {words}"


def _part_of(claim: Json, case: Json) -> Json:
    return next(part for part in claim["parts"] if part["name"] == case["part"])


def _show_reasons(cases: list[Json]) -> None:
    reasons = Counter((case["outcome"], case["reason"]) for case in cases if "reason" in case)
    if not reasons:
        return
    say()
    say("The commonest reasons given" if len(reasons) > _MOST_REASONS else "The reasons given", "bold")
    for (outcome, reason), count in reasons.most_common(_MOST_REASONS):
        say(f"{count:,} {outcome}: {reason}", first="  ", rest="    ")


def _show_looseness(claim: Json, shown: list[Json]) -> None:
    """What each unit means, with its median over a sweep."""
    over_the_sweep = spreads(claim) if len(claim["cases"]) > FEW else {}
    figures = " ".join(_looser_by(claim, case) or "" for case in shown).split()
    rows = []
    for unit, meaning in UNITS.items():
        if found := over_the_sweep.get(unit):
            rows += [(unit, f"median {median(found)}, least {times(found['least'])}"), ("", meaning)]
            if found["left_out"] and unit != "samples":
                rows.append(("", f"left out: {found['left_out']:,} that have no such factor"))
        elif unit in figures:
            rows.append((unit, meaning))
        if unit == "samples" and any(case.get("sample_factor_is_capped") for case in shown):
            rows.append(("", "≥ means that the least sample that was tried would do"))
    if rows:
        say()
        say("Looseness of the cases that hold" if over_the_sweep else "Looseness", "bold")
        say_labelled(rows)


def _remarks(claim: Json) -> Iterator[str]:
    cases = claim["cases"]
    if any(case.get("cause") == "assumption" for case in cases):
        yield "To check a distribution that fails an assumption, state an L with --assume-L."
    if biting := [case for case in cases if "bites_at" in case.get("details", {})]:
        budgets = [case["details"]["bites_at"] for case in biting]
        yield f"The bound is vacuous below a budget of {budgets[0]:,} for {biting[0]['dist']}."
        if len(set(budgets)) > 1:
            environments = counted(len({case["dist"] for case in biting}), "environment")
            yield f"Across {environments}, that budget is from {min(budgets):,} to {max(budgets):,}."
    yield from possible_counterexample(claim)


def possible_counterexample(claim: Json) -> list[str]:
    """The first case, if any, that keeps a claim undecided because it fails and may lie inside `where`."""
    if claim["verdict"] != "undecided" or claim["counts"]["violated"]:
        return []
    failing = [case for case in claim["cases"] if case.get("cause") == UNSETTLED_VIOLATION]
    return [f"possible counterexample: {place_of(case)}: {case['reason']}" for case in failing[:1]]
