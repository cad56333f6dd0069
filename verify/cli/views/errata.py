"""Errata in the terminal."""

from reports.typesetting.plain_text import plain_prose
from reports.wording.errata import REMARK, Paragraph, by_kind, count_of, paragraphs, sides_in_words
from verify.cli.views.terminal import say, say_command, say_labelled
from verify.results.record import Json


def show_errata(body: Json, in_full: bool) -> None:
    if not in_full:
        _show_list(body["errata"])
        return
    for number, erratum in enumerate(body["errata"]):
        if number:
            say()
        _show_in_full(erratum)


def _show_list(found: list[Json]) -> None:
    groups = by_kind(found)
    remarks = groups.pop(REMARK, [])
    say(f"{len(found) - len(remarks)} errata", "bold")
    for kind, group in groups.items():
        _show_group(count_of(kind, len(group)), group)
    _show_group(f"{len(remarks)} remarks, which are not errors of the paper", remarks)
    say()
    say("“confirmed” means that the witness and the repair were both recomputed just now.")
    say("For the witness, the effect and the repair: python -m verify errata ERRATUM")


def _show_group(heading: str, errata: list[Json]) -> None:
    say()
    say(heading, "bold")
    for erratum in errata:
        style = "" if erratum["confirmed"] else "bold red"
        say(f"{erratum['id']} ({erratum['where']}): {_state(erratum)}", style, first="  ", rest="    ")
        say(erratum["summary"], first="      ")


def _show_in_full(erratum: Json) -> None:
    say(f"{erratum['id']}: {erratum['kind']} in {erratum['where']}", "bold", rest="  ")
    say(erratum["summary"])
    say()
    rows = [row for paragraph in paragraphs(erratum) for row in _rows(paragraph)]
    of_repair = "advice" if erratum["kind"] == REMARK else "repair"
    for label, name, check in (("checks", "witness", erratum["witness"]), ("", of_repair, erratum["repaired"])):
        rows.append((label, f"The {name} is {_state(check)} ({check['evidence']}): {check['detail']}."))
    say_labelled(rows)
    say()
    say_command("replay", erratum["replay"])


def _rows(paragraph: Paragraph) -> list[tuple[str, str]]:
    """The label stands beside the first line only."""
    lines = [plain_prose(paragraph.words)]
    if formula := paragraph.formula:
        lines.append(formula["text"])
        lines += [f"{plain_prose(formula['where'])}."] if formula["where"] else []
    if paragraph.sides:
        lines.append(plain_prose(sides_in_words(paragraph.sides)))
    first, *others = filter(None, lines)
    return [(paragraph.label.lower(), first), *(("", line) for line in others)]


def _state(checked: Json) -> str:
    return "confirmed" if checked["confirmed"] else "NOT CONFIRMED"
