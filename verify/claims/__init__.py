"""What can be said? A claim is data: its assumptions, its setting, and inequalities between quantities."""

from verify.claims.assumptions import ASSUMPTION_1, ASSUMPTION_2, Assumption, LawClass
from verify.claims.claim import Claim, Part, Route
from verify.claims.settings import Bandits, FiniteSpaces, Laws, Levels, Ranks, Setting

__all__ = [
    "ASSUMPTION_1",
    "ASSUMPTION_2",
    "Assumption",
    "Bandits",
    "Claim",
    "FiniteSpaces",
    "LawClass",
    "Laws",
    "Levels",
    "Part",
    "Ranks",
    "Route",
    "Setting",
]
