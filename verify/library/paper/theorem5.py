"""Theorem 5: the modified logarithmic Sobolev inequality, for λ of either sign.

The two sides are the entropy of exp(λW), and the sum over i of E[exp(λW)·φ(-λ(W - W_i))]. `paper/__init__.py` has the
notation, and says how to read a `Part`.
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
