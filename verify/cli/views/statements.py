"""What a claim says, in the terminal: its inequalities, its hypotheses and its notation."""

from collections.abc import Collection

from reports.wording.counts import ranges_over
from verify.cli.views.terminal import say, say_labelled, table
from verify.results.record import Json


def show_list(body: Json) -> None:
    rows = [
        (claim["id"], f"{claim['title']} [{', '.join(part['name'] for part in claim['parts'])}]")
        for claim in body["claims"]
    ]
    table(("claim", "title [parts]"), rows, prose="title [parts]")
    say()
    say("To read one and check it: python -m verify CLAIM")


def show_statement(claim: Json, explained: Collection[Json] = ()) -> None:
    """The notation leaves out what is `explained` already."""
    parts = claim["parts"]
    shared = [
        hypothesis
        for hypothesis in parts[0].get("hypotheses", ())
        if all(hypothesis in part.get("hypotheses", ()) for part in parts)
    ]
    say(": ".join(filter(None, (claim["id"], claim["title"]))), "bold")
    say()
    for part in parts:
        if len(parts) > 1:
            own = "; ".join(hypothesis for hypothesis in part.get("hypotheses", ()) if hypothesis not in shared)
            say(f"Part {part['name']}, for {own}:" if own else f"Part {part['name']}:", rest="  ")
        say(part.get("text") or f"(in LaTeX) {part['latex']}", first="    ", rest="      ")
    _show_hypotheses(claim, shared)
    if notation := [entry for entry in claim.get("notation", ()) if entry not in explained]:
        say()
        say("Notation", "bold")
        say_labelled((entry["name"], entry["meaning"]) for entry in notation)
    if claim["note"]:
        say()
        say(f"Note: {claim['note']}")


def _show_hypotheses(claim: Json, shared: list[str]) -> None:
    if not (claim["assumptions"] or shared):
        return
    say()
    say("Hypotheses", "bold")
    whose = "each arm's distribution" if ranges_over(claim) == "environment" else "the distribution"
    for assumption in claim["assumptions"]:
        say(f"{assumption['name']}, on {whose}: {assumption['text']}", first="  ", rest="    ")
    if shared:
        say("; ".join(shared), first="  ", rest="    ")
