"""The printed proof of Theorem 3, which bounds the log-MGF ψ of an order statistic in terms of a spacing s.

Here ψ(λ) = log E[exp(±λ(X_(k) − E X_(k)))], where X_(k) is the k-th largest of n draws. The spacing is X_(k) − X_(k+1)
for the right tail, and X_(k−1) − X_(k) for the left. For each tail, Proposition 1 bounds an entropy by the mean of a
product, Proposition 4 separates its two factors, and Herbst's argument integrates the result. For the left tail, one
step and the result are false. The two functions are φ(x) = exp(x) − x − 1 and ζ(x) = 1 + (x − 1)·exp(x).

`paper/theorem3.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, and `Uses` cites another statement. No verdict rests on
these steps (see `printed_proofs/__init__.py`).
"""

from sympy import Derivative, exp

from bounds.constants import phi, zeta
from bounds.symbols import lam, s
from verify.claims import Route
from verify.library.paper.theorem3 import LEFT, RIGHT
from verify.library.printed_proofs._common import HERBST, HERBST_AS_PRINTED, MONOTONE, PHI_BELOW_SQUARE, u
from verify.proofs.audit.steps import Holds, Uses, at_most, equation

# The product is exp(λX_(k+1))·ζ(λs), and the two factors are separated. Herbst's argument then gives
# (ψ/λ)′ ≤ k·E[ζ(λs)]/λ², which is integrated. The theorem's bound is (λk/2)·E[s·(exp(λs) − 1)]. The symbol u is any
# positive number, and `from_zero=(u, 2)` has a step proved by Taylor's theorem at u = 0, to the second order.
_RIGHT_PROOF = (
    Uses("proposition1", "right"),
    Holds(
        "zeta-rises",
        "Both factors rise, so Proposition 4 applies to their negatives.",
        at_most(0, Derivative(zeta(u), u)),
    ),
    Uses("proposition4", "association"),
    MONOTONE,
    HERBST,
    Holds(
        "zeta-integral",
        "φ(us)/u, which tends to 0 with u, is an antiderivative.",
        equation(Derivative(phi(u * s) / u, u), zeta(u * s) / u**2),
    ),
    Holds(
        "phi-below-chord",
        "So ψ ≤ k E φ(λS_k), which is at most the bound.",
        at_most(phi(u), u * (exp(u) - 1) / 2),
        from_zero=(u, 2),
    ),
)

PHI_FALLS = Holds(
    "phi-falls",
    "Proposition 4 is applied to φ(−λs), which must then be non-increasing in s.",
    at_most(Derivative(phi(-lam * s), s), 0),
)
"""This step is false, and so is the left side of the theorem. See the erratum `theorem3-left`."""

_LEFT_PROOF = (
    Uses("proposition1", "left"),
    PHI_FALLS,
    Uses("proposition4", "association"),
    PHI_BELOW_SQUARE,
    HERBST_AS_PRINTED,
)

ROUTES = (Route(RIGHT, "printed", _RIGHT_PROOF), Route(LEFT, "printed", _LEFT_PROOF))
