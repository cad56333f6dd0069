"""Probability distributions, which the project calls laws. Each is defined by its cumulative hazard H = -log P(X > x).

`distribution` makes a `Law` from text or from a SciPy distribution. Start with `law.py`, which defines the interface
and the notation, and `spec.py`, which chooses the class that implements it.

- `families/` lists the built-in families. A new one takes one new file there.
- `certified/` has the laws that are given by formulas, whose values can be enclosed in ball arithmetic (Arb's
  rigorous intervals).
- `numeric/` has the laws that are computed in floats, with estimates of their errors.
- `hazard/` has the representations of a hazard on which both are built.
- `crosscheck.py` compares what is computed for a law with an independent evaluation, at a few points.
"""

from bounds.laws.catalogue import CATALOGUE, CONTROLS, catalogue
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.laws.findings import AssumptionCheck, Assumptions
from bounds.laws.law import Law
from bounds.laws.spec import LawLike, distribution

__all__ = [
    "CATALOGUE",
    "CONTROLS",
    "AssumptionCheck",
    "Assumptions",
    "Law",
    "LawLike",
    "SymbolicLaw",
    "catalogue",
    "distribution",
]
