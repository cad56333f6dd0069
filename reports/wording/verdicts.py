"""The verdict as people are shown it, and what each verdict and each kind of evidence means.

A *verdict* is about a whole claim. *Evidence* is about a case, which is one part (inequality) of the claim at one
point. The terminal, the pages and the glossary all take these words from here. They paraphrase the rules of
`ClaimResult.verdict` and the kinds of `Case.evidence` in `verify.results`, and must change if those do.
"""

from collections.abc import Iterable

from reports.records import Record, proof_status

CITED = "cited and checked"
"""Shown in place of `proved` for a textbook theorem that the proof kernel takes on trust, and does not derive."""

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

    Such a part names an erratum (a recorded error of the paper), and has a broken proof among the `routes` (audited
    arguments) of the claim's `proof`. Both are required, because a user's edited copy of the part keeps the erratum's
    name, but not the proof.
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
