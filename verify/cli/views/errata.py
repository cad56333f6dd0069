"""Show the errata of Zhang and Ong's paper, and our remarks, which are not errors.

An erratum is *confirmed* if its witness, which is a point where the printed formula fails, and its repair, which is the
corrected formula, both came out as recorded when they were computed just now. `reports.wording.errata` has the
paragraphs, which the report shares.
"""

from collections.abc import Sequence

from reports.typesetting.plain_text import plain_prose
from reports.wording.errata import REMARK, Paragraph, counted_errata, paragraphs, sides_in_words
from verify.cli.views.terminal import say, say_command, say_labelled, under_one_label
from verify.results.proofs import CheckedErratum, CheckedEvidence


def show_errata_list(errata: Sequence[CheckedErratum]) -> None:
    """Print two lines about each erratum, grouped by kind, and then about each remark."""
    by_kind: dict[str, list[CheckedErratum]] = {}
    for erratum in errata:
        by_kind.setdefault(erratum.kind, []).append(erratum)
    remarks = by_kind.pop(REMARK, [])

    say(f"{len(errata) - len(remarks)} errata", "bold")
    for kind, group in by_kind.items():
        _show_group(counted_errata(kind, len(group)), group)
    _show_group(f"{len(remarks)} remarks, which are not errors of the paper", remarks)
    say()
    say("“confirmed” means that the witness and the repair were both recomputed just now.")
    say("For the witness, the effect and the repair: python -m verify errata ERRATUM")


def show_errata_in_full(errata: Sequence[CheckedErratum]) -> None:
    for index, erratum in enumerate(errata):
        if index > 0:
            say()
        _show_in_full(erratum)


def _show_group(heading: str, errata: Sequence[CheckedErratum]) -> None:
    say()
    say(heading, "bold")
    for erratum in errata:
        style = "" if erratum.confirmed else "bold red"
        say(f"{erratum.id} ({erratum.where}): {_confirmed_or_not(erratum.confirmed)}", style, first="  ", rest="    ")
        say(erratum.summary or "", first="      ")


def _show_in_full(erratum: CheckedErratum) -> None:
    say(f"{erratum.id}: {erratum.kind} in {erratum.where}", "bold", rest="  ")
    say(erratum.summary or "")
    say()
    rows = []
    for paragraph in paragraphs(erratum):
        rows += under_one_label(paragraph.label.lower(), _lines_of(paragraph))
    remedy = "advice" if erratum.kind == REMARK else "repair"
    checks = [_check_in_words("witness", erratum.witness), _check_in_words(remedy, erratum.repaired)]
    say_labelled([*rows, *under_one_label("checks", checks)])
    say()
    say_command("replay", erratum.replay)


def _lines_of(paragraph: Paragraph) -> list[str]:
    """Return the paragraph's words, formula, conditions and sides at the witness, leaving out any that it lacks."""
    lines = [plain_prose(paragraph.words)]
    if paragraph.formula:
        lines.append(paragraph.formula["text"])
        if paragraph.formula["where"]:
            lines.append(f"{plain_prose(paragraph.formula['where'])}.")
    if paragraph.sides:
        lines.append(plain_prose(sides_in_words(paragraph.sides)))
    return [line for line in lines if line]


def _check_in_words(name: str, check: CheckedEvidence) -> str:
    return f"The {name} is {_confirmed_or_not(check.confirmed)} ({check.evidence}): {check.detail}."


def _confirmed_or_not(is_confirmed: bool) -> str:
    return "confirmed" if is_confirmed else "NOT CONFIRMED"
