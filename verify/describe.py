"""A claim as a record: its statement typeset from the very expressions that are checked."""

from functools import lru_cache

import sympy as sp

from bounds.constants import DEFINITIONS
from bounds.typeset import latex
from verify.claim import Claim, Part
from verify.records import Record


@lru_cache(maxsize=128)
def describe(claim: Claim) -> Record:
    """Title, assumptions, each part in LaTeX, and the definitions of the constants used."""
    used = sp.Tuple(*(side for part in claim.parts for side in (part.left, part.right, part.where))).free_symbols
    return {
        "title": claim.title,
        "origin": claim.origin,
        "note": claim.note,
        "assumptions": [{"name": assumption.name, "text": assumption.text} for assumption in claim.assumes],
        "parts": [_part(part) for part in claim.parts],
        "definitions": [f"{latex(symbol)} = {latex(value)}" for symbol, value in DEFINITIONS.items() if symbol in used],
        "command": claim.command and list(claim.command),
    }


def _part(part: Part) -> Record:
    clauses = [] if part.where is sp.true else sp.And.make_args(part.where)
    return {
        "name": part.name,
        "latex": rf"{latex(part.left)} \le {latex(part.right)}",
        "where": r",\ ".join(sorted(map(latex, clauses))),
        "parameters": [symbol.name for symbol in part.ranges],
        "axis": next((symbol.name for symbol in part.ranges), None),
        "probability": part.bounds_probability,
    }
