"""Show the cases of a claim: all of them if they are few, and else the worst violation and the tightest that hold.

A *case* is one inequality of the claim, called a *part*, at one law and one value of each parameter. Its *looseness*
says how far the bound is from the truth. `Case.looseness` is log10 of the side that is claimed to be larger over the
other, so the worst violation has the least. A tail bound also has a `radius_factor`, which is how many times too wide
its deviation is. The *sweep* is the grid of cases that was checked. docs/verdicts.md explains these words. The outcomes
and the numbers come from the result, and this file only chooses which to print.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from reports.wording.counts import counted, outcome_of, place_of
from reports.wording.looseness import UNITS, looseness_text, median_text, summaries_by_unit, times
from reports.wording.sides import comparison, side_text
from reports.wording.text import is_worst_violation_known
from verify.cli.views.terminal import NO_VALUE, say, say_command, say_item, say_labelled, to_digits
from verify.results.cases import OUTCOMES, UNSETTLED_VIOLATION, Case, Simulated
from verify.results.claims import ClaimResult, StatedPart

MAX_CASES_SHOWN = 12
"""Up to this many cases are all listed. A larger sweep is summarised."""

_MAX_REASONS_SHOWN = 4


def show_cases(result: ClaimResult) -> None:
    """Print the section about a claim's cases."""
    worst = _worst_violation(result)
    if worst:
        say()
        say(_heading_of_violation(result), "bold")
        show_worst_violation(result)

    if len(result.cases) <= MAX_CASES_SHOWN:
        listed = sorted((case for case in result.cases if case is not worst), key=_order_of_listing)
        _show_list(result, _heading_of_all_cases(result), listed)
    else:
        listed = _tightest_of_each_part(result)
        _show_list(result, "The tightest cases that hold" if worst else "The tightest cases", listed)
        _show_commonest_reasons(result.cases)
    _explain_looseness(result, shown=[*listed, worst] if worst else listed)

    remarks = list(_closing_remarks(result))
    if remarks:
        say()
    for remark in remarks:
        say(remark)


def show_worst_violation(result: ClaimResult) -> None:
    """Print the worst violation, if there is any, with its erratum and the command that replays it."""
    case = _worst_violation(result)
    if case is None:
        return
    _show_case_of(result, case)
    erratum = _part_of(result, case).erratum
    if erratum and not result.forced:  # with the assumptions waived, this need not be the recorded error
        say(f"This is a recorded erratum: python -m verify errata {erratum}")
    _show_replay(case)


def show_witness(case: Case, relation: str) -> None:
    """Print a counterexample to a claim with this relation, and the command that replays it."""
    _show_case(case, relation)
    _show_replay(case)


def possible_counterexample(result: ClaimResult) -> str | None:
    """Describe a case that fails but may not meet the claim's condition `where`, if that keeps the claim undecided."""
    if result.verdict != "undecided" or result.violations:
        return None
    for case in result.cases:
        if case.cause == UNSETTLED_VIOLATION:
            return f"possible counterexample: {place_of(case.to_json())}: {case.reason}"
    return None


# Which cases are shown


def _worst_violation(result: ClaimResult) -> Case | None:
    """Return the violation by the largest factor. One that rests on floats alone is chosen only if all do.

    This differs from `ClaimResult.worst_violation` in ranking a simulated violation with the certified ones.
    """
    return min(result.violations, key=lambda case: (case.evidence == "numeric", case.looseness or 0), default=None)


def _order_of_listing(case: Case) -> tuple[bool, int, float]:
    """Sort violations first, then by outcome, and then by looseness: of the radius, or if it has none, of the sides."""
    log_looseness = math.log10(case.radius_factor) if case.radius_factor else _log_ratio_of_sides(case)
    return case.outcome != "violated", OUTCOMES.index(case.outcome), log_looseness


def _log_ratio_of_sides(case: Case) -> float:
    return math.inf if case.looseness is None else case.looseness


def _tightest_of_each_part(result: ClaimResult) -> list[Case]:
    """Of each part's cases that hold, return the one with the least radius factor and that with the closest sides."""
    tightest = []
    for part in result.statement.parts:
        holding = [case for case in result.cases if case.part == part.name and case.outcome == "holds"]
        if not holding:
            continue
        closest = min(holding, key=_log_ratio_of_sides)
        with_radius = [case for case in holding if case.radius_factor]
        narrowest = min(with_radius, key=lambda case: case.radius_factor or math.inf, default=closest)
        if narrowest is not closest:
            tightest.append(narrowest)
        tightest.append(closest)
    return tightest


def _heading_of_violation(result: ClaimResult) -> str:
    if len(result.violations) == 1:
        return "The violation"
    return "The worst violation" if is_worst_violation_known(result.to_json()) else "A violation"


def _heading_of_all_cases(result: ClaimResult) -> str:
    if len(result.cases) == 1:
        return "The case"
    return "The other cases" if result.violations else "The cases, tightest first"


# How a case is shown


def _show_list(result: ClaimResult, heading: str, cases: Sequence[Case]) -> None:
    """Print cases under a heading. Those that are inapplicable and have no sides come last, grouped by their reason."""
    if not cases:
        return
    say()
    say(heading, "bold")
    inapplicable_by_reason: dict[str, list[Case]] = {}
    for case in cases:
        has_no_sides = case.value is None and case.bound is None
        if case.outcome == "inapplicable" and has_no_sides:
            inapplicable_by_reason.setdefault(case.reason or "", []).append(case)
        else:
            _show_case_of(result, case)
    for reason, group in inapplicable_by_reason.items():
        say(f"inapplicable: {reason}", rest="  ")
        for case in group:
            _say_detail(place_of(case.to_json()))


def _show_case_of(result: ClaimResult, case: Case) -> None:
    relation = _part_of(result, case).relation or "<="
    _show_case(case, relation, _looseness_in_words(result, case))


def _show_case(case: Case, relation: str, looseness: str | None = None) -> None:
    """Print a case's outcome and its point, and under them its sides, its reason, its looseness and its simulations."""
    record = case.to_json()
    say(f"{outcome_of(record)}: {place_of(record)}:", rest="  ")
    if case.outcome in ("holds", "violated"):
        _say_detail(comparison(record, relation))
    else:
        left = side_text(record, "value")
        right = side_text(record, "bound")
        if left != NO_VALUE or right != NO_VALUE:
            _say_detail(f"left side {left}, right side {right}")
    if case.reason is not None:
        _say_detail(case.reason)
    if looseness:
        _say_detail(f"looseness: {looseness}")
    if case.simulated:
        _say_detail(f"left side by simulation: {_interval_in_words(case.simulated)}")
    if case.simulated_bound:
        _say_detail(f"right side by simulation: {_interval_in_words(case.simulated_bound)}")


def _say_detail(text: str) -> None:
    say(text, first="    ", rest="      ")


def _show_replay(case: Case) -> None:
    if case.replay is not None:
        say_command("replay", case.replay)


def _interval_in_words(simulated: Simulated) -> str:
    if simulated.collapsed:
        return "weights collapsed"
    interval = f"[{to_digits(simulated.low, 3)}, {to_digits(simulated.high, 3)}]"
    return f"{interval} approx." if simulated.approximate else interval


def _looseness_in_words(result: ClaimResult, case: Case) -> str | None:
    """Return the case's looseness, with each figure after the name of its unit. None means that it has none."""
    words = looseness_text(case.to_json(), _part_of(result, case))
    if words == NO_VALUE:
        return None
    names_its_unit = words.startswith(tuple(UNITS))
    return words if names_its_unit else f"ratio {words}"


def _part_of(result: ClaimResult, case: Case) -> StatedPart:
    return next(part for part in result.statement.parts if part.name == case.part)


# What follows the cases


def _show_commonest_reasons(cases: Sequence[Case]) -> None:
    """Print the reasons that the cases of a large sweep give most often, such as why they are inapplicable."""
    counts = Counter((case.outcome, case.reason) for case in cases if case.reason is not None)
    if not counts:
        return
    say()
    say("The commonest reasons given" if len(counts) > _MAX_REASONS_SHOWN else "The reasons given", "bold")
    for (outcome, reason), count in counts.most_common(_MAX_REASONS_SHOWN):
        say_item(f"{count:,} {outcome}: {reason}")


def _explain_looseness(result: ClaimResult, shown: Sequence[Case]) -> None:
    """Print what each unit of looseness means, if a case that is shown uses it. A large sweep adds its medians."""
    spread_by_unit = summaries_by_unit(result.to_json()) if len(result.cases) > MAX_CASES_SHOWN else {}
    words_shown = " ".join(_looseness_in_words(result, case) or "" for case in shown).split()
    rows = []
    for unit, meaning in UNITS.items():
        spread = spread_by_unit.get(unit)
        if spread:
            rows.append((unit, f"median {median_text(spread)}, least {times(spread['least'])}"))
            rows.append(("", meaning))
            # The unit `samples` says how many times too many draws a bound asks for. Its median is over the cases with
            # a large n alone, so this count of the cases left out would not describe it.
            if spread["left_out"] and unit != "samples":
                rows.append(("", f"left out: {spread['left_out']:,} that have no such factor"))
        elif unit in words_shown:
            rows.append((unit, meaning))
        if unit == "samples" and any(case.sample_factor_is_capped for case in shown):
            rows.append(("", "≥ means that the least sample that was tried would do"))
    if rows:
        say()
        say("Looseness of the cases that hold" if spread_by_unit else "Looseness", "bold")
        say_labelled(rows)


def _closing_remarks(result: ClaimResult) -> Iterator[str]:
    if any(case.cause == "assumption" for case in result.cases):
        yield "To check a distribution that fails an assumption, state an L with --assume-L."
    yield from _remarks_on_vacuous_budgets(result.cases)
    if doubt := possible_counterexample(result):
        yield doubt


def _remarks_on_vacuous_budgets(cases: Sequence[Case]) -> Iterator[str]:
    """For a bound on a bandit's error, yield the budget of pulls at which it falls below 1: a case's `bites_at`."""
    environments = []
    budgets = []
    for case in cases:
        budget = case.details.get("bites_at") if case.details else None
        if isinstance(budget, int | float):
            environments.append(case.dist)
            budgets.append(budget)
    if not budgets:
        return
    yield f"The bound is vacuous below a budget of {budgets[0]:,} for {environments[0]}."
    if len(set(budgets)) > 1:
        how_many = counted(len(set(environments)), "environment")
        yield f"Across {how_many}, that budget is from {min(budgets):,} to {max(budgets):,}."
