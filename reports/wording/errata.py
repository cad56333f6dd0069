"""What an erratum says, and in which order, with no markup.

An erratum is an error in Zhang and Ong's paper, with a repair. The errata page and its LaTeX download
(`reports.pages.errata`) and the terminal each lay out these same paragraphs. `verify.results.proofs.errata` documents
the records. A *formula* here is an erratum's `as_printed` or `as_repaired`: an inequality, with both its sides
evaluated at a *witness*, a point that was chosen to test it. Whether it holds there, and how its sides compare, are
read from the record, and not decided here.
"""

from dataclasses import dataclass

from reports.records import Record
from reports.wording.counts import counted

REMARK = "remark"
"""The kind of an entry that is an observation, and not an error of the paper."""

_IRREGULAR_PLURALS = {"slip of the pen": "slips of the pen"}
_FINDINGS = {
    "<": "the left side is the smaller",
    ">": "the left side is the larger",
    "=": "the sides are equal",
    "≈": "the sides agree to two decimals",
    "≠": "the sides differ in the first two decimals",
    "undefined": "a side is undefined",
    "undecided": "the sides could not be told apart",
}
"""How the sides of a formula compare at its witness, by the formula's `found`."""

_OUTCOMES = {True: "It holds", False: "It fails", None: "It is not settled"}


@dataclass(frozen=True)
class Paragraph:
    """One labelled paragraph of an erratum. Its fields are shown in this order."""

    label: str
    words: str = ""
    """Prose, which may hold LaTeX between dollar signs."""
    formula: Record | None = None
    """A formula to display."""
    sides: Record | None = None
    """A formula whose two sides at the witness are to be shown."""


def by_kind(errata: list[Record]) -> dict[str, list[Record]]:
    """Group the errata by their kind, in the order in which the kinds first occur."""
    groups: dict[str, list[Record]] = {}
    for erratum in errata:
        groups.setdefault(erratum["kind"], []).append(erratum)
    return groups


def counted_errata(kind: str, count: int) -> str:
    """Write a count of errata of one kind.

    >>> counted_errata("slip of the pen", 3), counted_errata("overstatement", 1)
    ('3 slips of the pen', '1 overstatement')
    """
    if count != 1 and kind in _IRREGULAR_PLURALS:
        return f"{count} {_IRREGULAR_PLURALS[kind]}"
    return counted(count, kind)


def place_of(erratum: Record) -> str:
    """Say where the erratum is in the paper. If no full `place` was stored, its short name `where` is used."""
    if not erratum.get("place"):
        return f"{erratum['where']}."
    return f"{erratum['place']}. In the TeX source, see line {erratum['tex_line']}."


def paragraphs(erratum: Record) -> list[Paragraph]:
    """Return the paragraphs of an erratum or a remark. Old results have no formulas, and no prose with LaTeX."""
    prose = erratum.get("typeset") or erratum
    printed = erratum.get("as_printed")
    repaired = erratum.get("as_repaired")
    is_remark = erratum["kind"] == REMARK
    paper = Paragraph("The paper", prose["printed"])
    problem = Paragraph("Remark" if is_remark else "Problem", prose["problem"])
    if printed and is_remark:
        # The paper is right here. The formula that fails is a way of misreading it, and must not be shown as its own.
        printed = {**printed, "is_misreading": True}
        problem = Paragraph(problem.label, f"{problem.words} So do not read the paper as claiming", formula=printed)
    elif printed:
        introduction = "As printed, that is" if printed["is_quoted"] else "In symbols, that amounts to"
        paper = Paragraph(paper.label, f"{paper.words} {introduction}", formula=printed)
    return [
        Paragraph("Place", place_of(erratum)),
        paper,
        problem,
        Paragraph("Witness", "" if printed else f"{erratum['witness']['detail']}.", sides=printed),
        Paragraph("Advice" if is_remark else "Repair", prose["repair"], formula=repaired, sides=repaired),
        Paragraph("Effect", prose["effect"]),
    ]


def claims_finiteness(formula: Record) -> bool:
    """Whether the formula says only that its left side is below ∞. There is then no right side to compare."""
    return bool(formula["relation"] == "<" and formula["right"]["text"] == "∞")


def outcome(formula: Record) -> str:
    """Say whether a formula holds at its witness, and how its sides compare there.

    >>> outcome({"holds": False, "relation": "≤", "found": ">"})
    'It fails: the left side is the larger'
    """
    verdict = _OUTCOMES[formula["holds"]]
    finding = _FINDINGS[formula["found"]]
    if formula.get("is_misreading") and formula["holds"] is False:
        verdict = "That reading, which is not the paper's, would be false"
    if claims_finiteness(formula) and formula["found"] == "=":
        finding = "the left side is not finite"
    return f"{verdict}: {finding}"


def sides_in_words(formula: Record) -> str:
    """Write the witness and both sides as sentences, with LaTeX between dollar signs."""
    sides = f"The left side is {formula['left']['text']}"
    if not claims_finiteness(formula):
        sides += f", and the right side is {formula['right']['text']}"
    return f"Take {formula['at']}. {sides}. {outcome(formula)} ({formula['evidence']})."
