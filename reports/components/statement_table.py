"""The table of statements. The front page and both of its downloads are made from the same rows."""

from collections.abc import Sequence
from typing import NamedTuple

from reports.output.exports import latex_table, to_csv
from reports.wording.looseness import in_brief
from reports.wording.text import Record, name_of
from reports.wording.verdicts import shown_verdict

_DERIVATIONS = {
    "derived": "checked by machine",
    "cited": "taken on trust",
    "argued": "lacks one link",
    "none": "none",
}
_NOTHING = "–"


class Row(NamedTuple):
    """A statement, in the words that a reader sees."""

    name: str
    title: str
    verdict: str
    derivation: str
    printed_proof: str
    looseness: str


def printed_proof(claim: Record) -> str | None:
    """How the paper's own proof fared, if it has one."""
    return (claim["proof"] or {}).get("as_printed")


def row_of(claim: Record) -> Row:
    return Row(
        name=name_of(claim["id"]),
        title=claim["title"],
        verdict=_verdict(claim),
        derivation=_DERIVATIONS.get(claim.get("standing", ""), _NOTHING),
        printed_proof=printed_proof(claim) or _NOTHING,
        looseness=_looseness(claim),
    )


def _verdict(claim: Record) -> str:
    verdict = shown_verdict(claim)
    return f"{verdict} (assumptions waived)" if claim["forced"] else verdict


def _looseness(claim: Record) -> str:
    if claim["verdict"] == "refuted":
        return "has a counterexample"
    if all(part.get("relation") == "==" for part in claim["parts"]):
        return "an equality"
    return in_brief(claim["spreads"])


def as_latex(claims: Sequence[Record]) -> bytes:
    header = ("Statement", "Title", "Verdict", "Derivation", "Printed proof", "Median looseness")
    return latex_table(header, map(row_of, claims))


def as_csv(claims: Sequence[Record]) -> bytes:
    """Programs read these columns by name and by place, so a new one goes at the end."""
    header = ["claim", "subject", "verdict", "printed proof", "cases"]
    header += ["least looseness (log10)", "median looseness (log10)", "standing"]
    factors = [(unit, end) for unit in ("radius", "samples", "exponent", "ratio") for end in ("least", "median")]
    header += [f"{end} factor, {unit}" for unit, end in factors]
    header += ["verdict on the page", "looseness on the page"]
    rows = (
        [
            *(claim["id"], claim["title"], claim["verdict"], printed_proof(claim), claim["size"]),
            *((claim["tightest"] or {}).get("looseness"), claim["median_looseness"], claim.get("standing")),
            *(claim["spreads"].get(unit, {}).get(end) for unit, end in factors),
            *(_verdict(claim), _looseness(claim)),
        ]
        for claim in claims
    )
    return to_csv(header, rows)
