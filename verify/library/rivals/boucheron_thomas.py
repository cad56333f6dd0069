"""Boucheron and Thomas (2012), Proposition 4.6: the right tail of the median of absolute Gaussians, as a rival bound.

X(k) is the k-th largest of n = 2k independent draws from |N(0, σ²)|. With v = 8σ²/(n·log 2), for γ ≥ 0,

    P(X(k) − E[X(k)] ≥ √(2vγ) + 2γ·√(v/n)) ≤ exp(−γ)

A `Claim` has no symbol for σ, so σ is written in terms of the law's least hazard rate, which is its density at 0:
L = √(2/π)/σ. The formula is taken from a quotation that docs/rivals.md names, and not from Boucheron and Thomas' paper.
`derivations/boucheron_thomas.py` derives it for any law on [0, ∞) whose hazard rate never falls and is at least L.
That |N(0, σ²)| is such a law is argued there in words, and not checked by machine.

A `Part` is one inequality, left ≤ right, claimed under its condition `where`. `paper/__init__.py` has the rest of the
notation.
"""

from sympy import Eq, exp, log, pi, sqrt

from bounds.symbols import L, gamma, k, n
from verify.claims import Claim, LawClass, Part, Ranks
from verify.claims.terms import E, P, X

# The claim is confined to these laws: their description, how their names start, and the members that are tried.
HALF_NORMALS = LawClass(
    "a centred absolute Gaussian", "absgauss(0,", ("absgauss(0,1)", "absgauss(0,2)", "absgauss(0,0.01)")
)

variance = 2 / (pi * L**2)  # sigma², as L = sqrt(2/pi)/sigma
v = 8 * variance / (n * log(2))

RIGHT = Part(
    "right", P(X(k) - E(X(k)) >= sqrt(2 * v * gamma) + 2 * gamma * sqrt(v / n)), exp(-gamma), where=Eq(n, 2 * k)
)

# `Ranks` says that the claim is about a sample of size n and a rank k.
CLAIM = Claim(
    "boucheron-thomas",
    "Boucheron and Thomas",
    Ranks(only=HALF_NORMALS),
    (RIGHT,),
    note="Only for the median of a centred absolute Gaussian, and only on the right. It needs σ.",
)
