"""Claims as data: inequalities between quantities, with their assumptions and what they range over.

A `Claim` has one or more `Part`s, each an inequality between SymPy expressions. It also has a `Setting`, which says
what it ranges over, and the `Assumption`s that it makes about a law (a probability distribution). This package only
states claims and gives their terms values. `verify.checking` decides them at points, and `verify.proofs` proves them.

    claim, settings, assumptions    the data types above
    terms                           the language: X(r), S(r), P, E, Var, F, h, quantile and so on
    quantities/                     names for common terms, each with a faster method of its own
    base, model_protocols           what a quantity is, and what it may ask of the point where it is evaluated
    definitions                     from a quantity to the term that defines it, and back
    bodies                          what stands inside P, E or Var, in the form that the integrators take
    scales                          two symbols that put default parameter values on a law's own scale
    vocabulary, parsing, random_conditions    from typed text to terms
    user/                           from a user's keys, or a TOML file of them, to a `Claim`
    wording/                        from a `Claim` back to text, for display

docs/claims.md is the user's guide.
"""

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
