"""The printed proof of Lemma 1: an order statistic is sub-gamma on the right.

X_(k) is the k-th largest of n draws, and L > 0 is the least value of the law's hazard rate, which never falls. The
lemma bounds log E[exp(λ(X_(k) − E X_(k)))] by λ²v/(2(1 − cλ)), with v = 2/(kL²) and c = 2/(kL).

Theorem 3 bounds that logarithm by (λk/2)·E[S(exp(λS) − 1)], for the spacing S = X_(k) − X_(k+1). S is at most z/(kL)
for a standard exponential z, and with that in its place the mean is an integral in closed form. Chernoff's method then
gives the tail. One equality of the paper should be an inequality (the erratum `legendre-equality`), and the steps use
only the inequality.

`paper/lemma1.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, and `Uses` cites another statement. No verdict rests on
these steps (see `printed_proofs/__init__.py`).
"""

from sympy import Integral, exp, oo

from bounds.symbols import L, c_r, k, lam, v_r
from verify.claims import Route
from verify.library.paper.lemma1 import MGF, TAIL
from verify.library.printed_proofs._common import LEGENDRE, chernoff, u, w, z
from verify.library.printed_proofs.proposition2 import BELOW_EXPONENTIAL
from verify.proofs.audit.steps import Holds, Uses, at_most, equation

_, _mgf_bound = MGF.sides  # with the paper's constants written out

# With μ = λ/(kL) and S = z/(kL), Theorem 3's bound is k/2 times the integral of μz·(exp(μz) − 1)·exp(−z) over z > 0.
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
