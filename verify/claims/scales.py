"""Two symbols for the location and the scale of X_(k), the k-th largest of n draws from a law.

A sensible size of deviation for one law is far too large or too small for another. So the default values of a claim's
parameters are formulas in these symbols, such as `3 * spread`, and each point at which a claim is checked gives the
symbols rough values in floats. They only choose where a claim is tried. They are never part of a statement, so no
outcome rests on their accuracy.
"""

import sympy as sp

centre = sp.Symbol("centre", real=True)
"""Roughly the median of X_(k)."""

spread = sp.Symbol("spread", positive=True)
"""Roughly the standard deviation of X_(k)."""
