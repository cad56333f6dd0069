"""Theorem 5 of Zhang and Ong (Appendix B): the modified logarithmic Sobolev inequality.

W is any function of independent variables, and W_i is any function of all of them but the i-th. With
φ(x) = exp(x) − x − 1, for every real t,

    Ent[exp(tW)] = t·E[W·exp(tW)] − E[exp(tW)]·log E[exp(tW)] ≤ Σ_i E[exp(tW)·φ(−t·(W − W_i))]

`EntropyOfW(t)` is the entropy on the left, `TiltedMeanOfW(t)` is E[W·exp(tW)], `MgfOfW(t)` is E[exp(tW)], and
`SobolevSum(t)` is the sum. The symbol `lam` is never negative, so the equation and the inequality are each stated
twice, at t = λ and at t = −λ. The theorem has no erratum. The proof checker takes it as a textbook rule, so its proof
status is `cited`.

A `Part` is one inequality, left ≤ right. With `equality`, it is an equation. `FiniteSpaces` has the claim checked on a
few variables with a few values each, where every mean is a finite sum. `sweep` only chooses the values at which it is
checked by default. `paper/__init__.py` has the rest of the notation.
"""

from sympy import Rational, log

from bounds.symbols import lam
from verify.claims import Claim, FiniteSpaces, Part
from verify.claims.quantities import EntropyOfW, MgfOfW, SobolevSum, TiltedMeanOfW

_SWEEP = {lam: (Rational(1, 100), 1, 8)}

POSITIVE = Part("positive", EntropyOfW(lam), SobolevSum(lam), sweep=_SWEEP)
NEGATIVE = Part("negative", EntropyOfW(-lam), SobolevSum(-lam), sweep=_SWEEP)
IDENTITIES = tuple(
    Part(name, EntropyOfW(t), t * TiltedMeanOfW(t) - MgfOfW(t) * log(MgfOfW(t)), sweep=_SWEEP, equality=True)
    for name, t in (("identity-positive", lam), ("identity-negative", -lam))
)

CLAIM = Claim(
    "theorem5",
    "Modified logarithmic Sobolev inequality",
    FiniteSpaces(),
    (POSITIVE, NEGATIVE, *IDENTITIES),
    note="W is any function of independent variables, W_i any function without the i-th, and φ(x) = exp(x) − x − 1. "
    "The paper cites Ledoux for this.",
)
