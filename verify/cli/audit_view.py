"""Errata in the terminal."""

from reports.wording import counted
from verify.cli.view import say, say_command, say_labelled
from verify.results.record import Json

_LABELS = {
    "printed": "printed",
    "problem": "problem",
    "witness": "witness",
    "effect": "effect",
    "repair": "repair",
    "repaired": "its check",
}
_OF_A_REMARK = _LABELS | {"problem": "remark", "repair": "advice"}
_PLURALS = {"slip of the pen": "slips of the pen"}


def show_errata(body: Json, in_full: bool) -> None:
    if not in_full:
        _show_list(body["errata"])
        return
    for number, erratum in enumerate(body["errata"]):
        if number:
            say()
        _show_in_full(erratum)


def _show_list(found: list[Json]) -> None:
    errata = [erratum for erratum in found if erratum["kind"] != "remark"]
    say(f"{len(errata)} errata", "bold")
    for kind in dict.fromkeys(erratum["kind"] for erratum in errata):
        group = [erratum for erratum in errata if erratum["kind"] == kind]
        _show_group(f"{len(group)} {_PLURALS[kind]}" if kind in _PLURALS else counted(len(group), kind), group)
    remarks = [erratum for erratum in found if erratum["kind"] == "remark"]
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
    rows = []
    for key, label in (_OF_A_REMARK if erratum["kind"] == "remark" else _LABELS).items():
        if isinstance(field := erratum[key], dict):
            rows += [(label, f"{_state(field)} ({field['evidence']}):"), ("", field["detail"])]
        else:
            rows.append((label, field))
    say_labelled(rows)
    say()
    say_command("replay", erratum["replay"])


def _state(checked: Json) -> str:
    return "confirmed" if checked["confirmed"] else "NOT CONFIRMED"
