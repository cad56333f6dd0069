"""Theorem 5: the modified logarithmic Sobolev inequality, for λ of either sign."""

from sympy import Rational, exp, log, symbols

from bounds.symbols import lam
from verify.claim import Claim, Part
from verify.proofs.common import phi, u
from verify.proofs.steps import Classical, Holds, Route, at_most, same
from verify.quantities import EntropyOfW, MgfOfW, SobolevSum, TiltedMeanOfW
from verify.settings.finite import FiniteSpaces

_SWEEP = {lam: (Rational(1, 100), 1, 8)}

POSITIVE = Part("positive", EntropyOfW(lam), SobolevSum(lam), sweep=_SWEEP)
NEGATIVE = Part("negative", EntropyOfW(-lam), SobolevSum(-lam), sweep=_SWEEP)
IDENTITIES = tuple(
    Part(name, EntropyOfW(t), t * TiltedMeanOfW(t) - MgfOfW(t) * log(MgfOfW(t)), sweep=_SWEEP, equality=True)
    for name, t in (("identity-positive", lam), ("identity-negative", -lam))
)

a, d = symbols("a d", real=True)
_PROOF = (
    Classical("tensorisation of entropy", "The entropy is at most the sum of the mean entropies in one variable each."),
    Holds(
        "variational",
        "For Y with mean u, and any constant exp(a), Ent Y ≤ E[Y(log Y − a) − Y + exp(a)]: the gap is uφ(a − log u).",
        at_most(0, u * phi(d)),
    ),
    Holds(
        "phi-form",
        "Take log Y = λW = d and a = λW_i.",
        same(exp(d) * (d - a) - exp(d) + exp(a), exp(d) * phi(-(d - a))),
    ),
)
_DEFINITION = Holds(
    "entropy",
    "Ent Y is E[Y log Y] − E[Y] log E[Y]. Take Y = exp(λW), with d for λ and a for W.",
    same(exp(d * a) * log(exp(d * a)), d * a * exp(d * a)),
)

CLAIM = Claim(
    "theorem5",
    "Modified logarithmic Sobolev inequality",
    FiniteSpaces(),
    (POSITIVE, NEGATIVE, *IDENTITIES),
    note="W is any function of independent variables, W_i any function without the i-th, and φ(x) = exp(x) − x − 1. "
    "The paper cites Ledoux for this.",
    routes=(
        *(Route(part, "printed", _PROOF) for part in (POSITIVE, NEGATIVE)),
        *(Route(part, "printed", (_DEFINITION,)) for part in IDENTITIES),
    ),
)
