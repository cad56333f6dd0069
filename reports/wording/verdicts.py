"""The verdict as people are shown it, and what each verdict and each kind of evidence means.

The terminal, the pages and the glossary all take these words from here.
"""

from collections.abc import Iterable

from reports.records import Record, proof_status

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
"""What each verdict that is shown means."""

EVIDENCE = {
    "certified": "interval arithmetic, with every error bounded",
    "symbolic": "exact algebra",
    "numeric": "floating point or sampled assumptions, so not rigorous",
    "simulated": "a confidence interval alone",
}
"""What a case's outcome rests on, by its kind of evidence."""


def known_to_be_false(parts: Iterable[Record], proof: Record | None) -> list[Record]:
    """Return the parts that are known to be false, whether or not the cases at hand show it.

    Such a part names an erratum, and has a broken proof among the `routes` of the claim's `proof`. Both are asked for,
    because a user's edited copy of the part keeps the erratum's name, but not the proof.
    """
    routes = (proof or {}).get("routes", ())
    broken = {route["part"] for route in routes if route["status"] == "broken"}
    return [part for part in parts if part["erratum"] and part["name"] in broken]


def shown_verdict(claim: Record) -> str:
    """Return the record's verdict, except that a statement which the kernel takes on trust is not called proved.

    >>> shown_verdict({"verdict": "proved", "standing": "cited"})
    'cited and checked'
    >>> shown_verdict({"verdict": "proved", "standing": "derived"})
    'proved'
    """
    is_cited = claim["verdict"] == "proved" and proof_status(claim) == "cited"
    return CITED if is_cited else str(claim["verdict"])
