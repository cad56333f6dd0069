"""Distributions. Each is its cumulative hazard H; everything else follows from it."""

from bounds.laws.catalogue import CATALOGUE, CONTROLS, catalogue
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.laws.law import Assumptions, Finding, Law
from bounds.laws.spec import LawLike, distribution

__all__ = [
    "CATALOGUE",
    "CONTROLS",
    "Assumptions",
    "Finding",
    "Law",
    "LawLike",
    "SymbolicLaw",
    "catalogue",
    "distribution",
]
