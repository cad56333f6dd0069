"""Show what a claim says: its inequalities, which are called its *parts*, its hypotheses and its notation.

The formulas and the words come ready-made in a `Statement` (see `verify.api.statements`), and are only laid out here. A
hypothesis that every part has is printed once, and any other is printed with its own part.
"""

from collections.abc import Collection, Mapping, Sequence

from reports.wording.counts import ranges_over
from verify.cli.views.terminal import print_table, say, say_item, say_labelled
from verify.results.claims import ClaimResult, StatedName, StatedPart, Statement


def show_list(statements: Mapping[str, Statement]) -> None:
    """Print a table of claims, given by id, with the title and the names of the parts of each."""
    rows = []
    for claim_id, statement in statements.items():
        part_names = ", ".join(part.name for part in statement.parts)
        rows.append((claim_id, f"{statement.title} [{part_names}]"))
    print_table(("claim", "title [parts]"), rows, prose="title [parts]")
    say()
    say("To read one and check it: python -m verify CLAIM")


def show_statement(result: ClaimResult, explained: Collection[StatedName] = ()) -> None:
    """Print the statement of a checked claim. Its notation leaves out the entries that are `explained` already."""
    statement = result.statement
    shared_hypotheses = _hypotheses_of_every_part(statement.parts)
    say(": ".join(filter(None, (result.id, statement.title))), "bold")
    say()
    for part in statement.parts:
        if len(statement.parts) > 1:
            say(_heading_of(part, shared_hypotheses), rest="  ")
        say(part.text or f"(in LaTeX) {part.latex}", first="    ", rest="      ")
    _show_hypotheses(result, shared_hypotheses)

    notation = [entry for entry in statement.notation or () if entry not in explained]
    if notation:
        say()
        say("Notation", "bold")
        say_labelled((entry.name, entry.meaning) for entry in notation)
    if statement.note:
        say()
        say(f"Note: {statement.note}")


def _hypotheses_of_every_part(parts: Sequence[StatedPart]) -> list[str]:
    first, *others = [part.hypotheses or [] for part in parts]
    return [hypothesis for hypothesis in first if all(hypothesis in other for other in others)]


def _heading_of(part: StatedPart, shared_hypotheses: list[str]) -> str:
    """Return the line that names a part, with the hypotheses that it does not share with all the others."""
    own = "; ".join(hypothesis for hypothesis in part.hypotheses or () if hypothesis not in shared_hypotheses)
    return f"Part {part.name}, for {own}:" if own else f"Part {part.name}:"


def _show_hypotheses(result: ClaimResult, shared_hypotheses: list[str]) -> None:
    """Print the claim's assumptions about the law, and the conditions that all its parts share."""
    assumptions = result.statement.assumptions
    if not assumptions and not shared_hypotheses:
        return
    say()
    say("Hypotheses", "bold")
    is_about_a_bandit = ranges_over(result.to_json()) == "environment"
    law = "each arm's distribution" if is_about_a_bandit else "the distribution"
    for assumption in assumptions:
        say_item(f"{assumption.name}, on {law}: {assumption.text}")
    if shared_hypotheses:
        say_item("; ".join(shared_hypotheses))
