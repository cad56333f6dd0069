"""What an erratum says, and in which order. The page, its LaTeX download and the terminal all follow this."""

from dataclasses import dataclass

from reports.wording.counts import counted
from reports.wording.text import Record

REMARK = "remark"

_PLURALS = {"slip of the pen": "slips of the pen"}
_FINDINGS = {
    "<": "the left side is the smaller",
    ">": "the left side is the larger",
    "=": "the sides are equal",
    "≈": "the sides agree to two decimals",
    "≠": "the sides differ in the first two decimals",
    "undefined": "a side is undefined",
    "undecided": "the sides could not be told apart",
}
_OUTCOMES = {True: "It holds", False: "It fails", None: "It is not settled"}


@dataclass(frozen=True)
class Paragraph:
    """`words` may hold LaTeX between dollar signs. A `formula` follows them, and then a formula's `sides`."""

    label: str
    words: str = ""
    formula: Record | None = None
    sides: Record | None = None


def by_kind(errata: list[Record]) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for erratum in errata:
        groups.setdefault(erratum["kind"], []).append(erratum)
    return groups


def count_of(kind: str, count: int) -> str:
    """So many of a kind.

    >>> count_of("slip of the pen", 3), count_of("overstatement", 1)
    ('3 slips of the pen', '1 overstatement')
    """
    return f"{count} {_PLURALS[kind]}" if count != 1 and kind in _PLURALS else counted(count, kind)


def place_of(erratum: Record) -> str:
    """Results that were stored without a place have only its short name."""
    if not erratum.get("place"):
        return f"{erratum['where']}."
    return f"{erratum['place']}. In the TeX source, see line {erratum['tex_line']}."


def paragraphs(erratum: Record) -> list[Paragraph]:
    words = erratum.get("typeset") or erratum
    printed, repaired = erratum.get("as_printed"), erratum.get("as_repaired")
    is_remark = erratum["kind"] == REMARK
    paper = Paragraph("The paper", words["printed"])
    problem = Paragraph("Remark" if is_remark else "Problem", words["problem"])
    if printed and is_remark:
        printed = {**printed, "is_misreading": True}
        problem = Paragraph(problem.label, f"{problem.words} So do not read the paper as claiming", printed)
    elif printed:
        lead = "As printed, that is" if printed["is_quoted"] else "In symbols, that amounts to"
        paper = Paragraph(paper.label, f"{paper.words} {lead}", printed)
    return [
        Paragraph("Place", place_of(erratum)),
        paper,
        problem,
        Paragraph("Witness", "" if printed else f"{erratum['witness']['detail']}.", sides=printed),
        Paragraph("Advice" if is_remark else "Repair", words["repair"], repaired, repaired),
        Paragraph("Effect", words["effect"]),
    ]


def claims_finiteness(formula: Record) -> bool:
    """Whether it says only that its left side is below ∞. There is then no right side to compare."""
    return bool(formula["relation"] == "<" and formula["right"]["text"] == "∞")


def outcome(formula: Record) -> str:
    """What became of a formula at its witness.

    >>> outcome({"holds": False, "relation": "≤", "found": ">"})
    'It fails: the left side is the larger'
    """
    verdict, finding = _OUTCOMES[formula["holds"]], _FINDINGS[formula["found"]]
    if formula.get("is_misreading") and formula["holds"] is False:
        verdict = "That reading, which is not the paper's, would be false"
    if claims_finiteness(formula) and formula["found"] == "=":
        finding = "the left side is not finite"
    return f"{verdict}: {finding}"


def sides_in_words(formula: Record) -> str:
    """The witness and both sides as sentences, with LaTeX between dollar signs."""
    sides = f"The left side is {formula['left']['text']}"
    if not claims_finiteness(formula):
        sides += f", and the right side is {formula['right']['text']}"
    return f"Take {formula['at']}. {sides}. {outcome(formula)} ({formula['evidence']})."
