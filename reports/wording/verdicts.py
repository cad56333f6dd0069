"""The verdict as people are shown it."""

from collections.abc import Iterable

from reports.wording.text import Record

CITED = "cited and checked"
"""Shown for a statement that is itself one of the kernel's rules, and holds in every case. Its record says `proved`."""

MEANINGS = {
    "supported": "no counterexample among these cases; this is not a proof",
    "proved": "derived by machine, wherever the hypotheses hold",
    CITED: "a textbook theorem, taken on trust; no case contradicts it",
    "refuted": "a certified counterexample exists",
    "vacuous": "the bound says nothing here; this is not a pass",
    "inapplicable": "no case meets the assumptions",
    "undecided": "too little was settled, or a violation could not be certified",
}
EVIDENCE = {
    "certified": "interval arithmetic, with every error bounded",
    "symbolic": "exact algebra",
    "numeric": "floating point or sampled assumptions, so not rigorous",
    "simulated": "a confidence interval alone",
}


def known_to_be_false(parts: Iterable[Record], proof: Record | None) -> list[Record]:
    """The parts with an erratum. An edited copy of one keeps the erratum's name, but not the broken printed proof."""
    broken = {route["part"] for route in (proof or {}).get("routes", ()) if route["status"] == "broken"}
    return [part for part in parts if part["erratum"] and part["name"] in broken]


def shown_verdict(claim: Record) -> str:
    """The record's verdict, except that a statement which the kernel takes on trust is not called proved.

    >>> shown_verdict({"verdict": "proved", "standing": "cited"})
    'cited and checked'
    >>> shown_verdict({"verdict": "proved", "standing": "derived"})
    'proved'
    """
    is_cited = claim["verdict"] == "proved" and claim.get("standing") == "cited"
    return CITED if is_cited else str(claim["verdict"])
