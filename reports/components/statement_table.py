"""The table of statements. The front page and both of its downloads are made from the same rows.

A row is one claim. Its *derivation* is our machine-checked proof, and its *printed proof* is the paper's own. Its
*looseness* is how many times more cautious its bound is than it need be, over the *cases* (points) that were checked.

Claims here are as `reports.render.without_cases` leaves them, with the keys `case_count` and `looseness_by_unit`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from reports.output.exports import latex_table, to_csv
from reports.records import Record, is_equality, proof_status
from reports.wording.looseness import medians_in_brief
from reports.wording.text import NOTHING, name_of
from reports.wording.verdicts import shown_verdict

_DERIVATIONS = {
    "derived": "checked by machine",
    "cited": "taken on trust",
    "argued": "lacks one link",
    "none": "none",
}
"""The column "Derivation", by the claim's proof status."""

# The units are those of `reports.wording.looseness.UNITS`. Their order here is that of the CSV's columns.
_FACTOR_COLUMNS = [
    (unit, statistic) for unit in ("radius", "samples", "exponent", "ratio") for statistic in ("least", "median")
]


class Row(NamedTuple):
    """A statement, in the words that a reader sees."""

    name: str
    title: str
    verdict: str
    derivation: str
    printed_proof: str
    looseness: str


def printed_proof(claim: Record) -> str | None:
    """Return how the paper's own proof fared, such as `sound` or `broken`, or None if the claim has none."""
    return (claim["proof"] or {}).get("as_printed")


def row_of(claim: Record) -> Row:
    return Row(
        name=name_of(claim["id"]),
        title=claim["title"],
        verdict=_verdict(claim),
        derivation=_DERIVATIONS.get(proof_status(claim) or "", NOTHING),
        printed_proof=printed_proof(claim) or NOTHING,
        looseness=_looseness(claim),
    )


def _verdict(claim: Record) -> str:
    verdict = shown_verdict(claim)
    return f"{verdict} (assumptions waived)" if claim["forced"] else verdict


def _looseness(claim: Record) -> str:
    if claim["verdict"] == "refuted":
        return "has a counterexample"
    if all(map(is_equality, claim["parts"])):
        return "an equality"
    return medians_in_brief(claim["looseness_by_unit"])


def as_latex(claims: Sequence[Record]) -> bytes:
    """Return verdicts.tex, which has the page's own words."""
    header = ("Statement", "Title", "Verdict", "Derivation", "Printed proof", "Median looseness")
    return latex_table(header, map(row_of, claims))


def as_csv(claims: Sequence[Record]) -> bytes:
    """Return verdicts.csv. Programs read its columns by name and by place, so a new one goes at the end."""
    header = [
        "claim",
        "subject",
        "verdict",
        "printed proof",
        "cases",
        "least looseness (log10)",
        "median looseness (log10)",
        "standing",
        *(f"{statistic} factor, {unit}" for unit, statistic in _FACTOR_COLUMNS),
        "verdict on the page",
        "looseness on the page",
    ]
    return to_csv(header, map(_csv_row, claims))


def _csv_row(claim: Record) -> list[object]:
    tightest = claim["tightest"] or {}
    return [
        claim["id"],
        claim["title"],
        claim["verdict"],
        printed_proof(claim),
        claim["case_count"],
        tightest.get("looseness"),
        claim["median_looseness"],
        proof_status(claim),
        *(claim["looseness_by_unit"].get(unit, {}).get(statistic) for unit, statistic in _FACTOR_COLUMNS),
        _verdict(claim),
        _looseness(claim),
    ]
