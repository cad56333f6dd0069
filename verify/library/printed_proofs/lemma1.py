"""The printed proof of Lemma 1: an order statistic is sub-gamma on the right.

Theorem 3 bounds the log-MGF by a mean over the spacing, which is at most an exponential over kL. For the exponential
that mean is an integral in closed form, which is then bounded by the sub-gamma form. Chernoff's method gives the tail.

`printed_proofs/__init__.py` explains the kinds of step.
"""

from sympy import Integral, exp, oo

from bounds.symbols import L, c_r, k, lam, v_r
from verify.claims import Route
from verify.library.paper.lemma1 import MGF, TAIL
from verify.library.printed_proofs._common import LEGENDRE, chernoff, u, w, z
from verify.library.printed_proofs.proposition2 import BELOW_EXPONENTIAL
from verify.proofs.audit.steps import Holds, Uses, at_most, equation

_, _mgf_bound = MGF.sides  # with the paper's constants written out

_MGF_PROOF = (
    Uses("theorem3", "right"),
    *BELOW_EXPONENTIAL,
    Holds(
        "spacing-integral",
        "With μ = λ/(kL) = 1 − w, the integral is μ²(2 − μ)/(1 − μ)².",
        equation(Integral((1 - w) * z * (exp(-w * z) - exp(-z)), (z, 0, oo)), (1 - w) ** 2 * (1 + w) / w**2),
    ),
    Holds(
        "rational-bound",
        "For μ = u below 1/2.",
        at_most(u**2 * (2 - u) / (1 - u) ** 2, 2 * u**2 / (1 - 2 * u)),
        (2 * u < 1,),
    ),
    Holds(
        "constants",
        "Times k/2, that is the bound.",
        equation(k * u**2 / (1 - 2 * u), _mgf_bound.subs(lam, u * k * L)),
        (2 * u < 1,),
    ),
)

ROUTES = (
    Route(MGF, "printed", _MGF_PROOF),
    Route(TAIL, "printed", (Uses("lemma1", "mgf"), *LEGENDRE, *chernoff(MGF, TAIL, v_r, c_r))),
)
