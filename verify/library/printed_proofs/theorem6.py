"""The standard proof of Theorem 6, Rényi's representation, which the paper cites from Boucheron and Thomas.

Y_(i) is the i-th largest of n standard exponentials. A linear change of variables shows that the scaled spacings
E_i = i·(Y_(i) − Y_(i+1)), with Y_(n+1) = 0, are independent standard exponentials. The inverse R of a law's cumulative
hazard −log(1 − F) then takes the Y_(i) to the order statistics of that law.

`paper/theorem6.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, `Uses` cites another statement, and `Classical` cites a
textbook fact that nothing checks. No verdict rests on these steps (see `printed_proofs/__init__.py`).
"""

from sympy import symbols

from bounds.symbols import k
from verify.claims import Route
from verify.library.paper.theorem6 import EXPONENTIAL, TRANSFORM
from verify.proofs.audit.steps import Classical, Holds, Uses, equation

# `total` is Y_(1) + ... + Y_(k), `y` is Y_(k) and `below` is Y_(k+1). The induction shows that the E_i before the k-th
# add up to total − k·y. The equation is its step, which adds E_k. At k = n + 1, y is 0, so the two sums agree.
total, y, below = symbols("T y_k y_next", real=True)
_EXPONENTIAL_PROOF = (
    Classical("the joint density of order statistics", "It is n!·exp(−Σ Y_(i)) on the ordered cone."),
    Holds(
        "summation-by-parts",
        "With E_i = i(Y_(i) − Y_(i+1)), induction on k gives Σ Y_(i) = Σ E_i. T is the sum of the first k values.",
        equation((total - k * y) + k * (y - below), (total + below) - (k + 1) * below),
    ),
    Classical(
        "change of variables", "The map is triangular with determinant n!, which leaves the density exp(−Σ E_i)."
    ),
)
_TRANSFORM_PROOF = (
    Uses("theorem6", "exponential"),
    Classical("the quantile transform", "R of a standard exponential has the law F, and R keeps order."),
)

ROUTES = (Route(EXPONENTIAL, "printed", _EXPONENTIAL_PROOF), Route(TRANSFORM, "printed", _TRANSFORM_PROOF))
