"""The printed proof of Lemma 2: an order statistic is sub-Gaussian on the left.

X_(k) is the k-th largest of n draws, and L > 0 is the least value of the law's hazard rate, which never falls. The
lemma bounds log E[exp(λ(E X_(k) − X_(k)))] by λ²v/2, with v = 2(n − k + 1)/((k − 1)L)².

The left-tail half of Theorem 3 bounds that logarithm by (λ²(n − k + 1)/2)·E[S²], for the spacing S = X_(k−1) − X_(k). S
is at most z/((k − 1)L) for a standard exponential z. Chernoff's method gives the tail. That half of Theorem 3 is false
(the erratum `theorem3-left`), so this proof fails with it, though the lemma is true.

`paper/lemma2.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, and `Uses` cites another statement. No verdict rests on
these steps (see `printed_proofs/__init__.py`).
"""

from sympy import Integral, S, exp, oo

from bounds.symbols import L, k, lam, n, v_l
from verify.claims import Route
from verify.library.paper.lemma2 import MGF, TAIL
from verify.library.printed_proofs._common import chernoff, w, z
from verify.library.printed_proofs.proposition2 import BELOW_EXPONENTIAL
from verify.proofs.audit.steps import Holds, Uses, equation

_, _mgf_bound = MGF.sides  # with the paper's constants written out

_SQUARED_SPACING = (
    *BELOW_EXPONENTIAL,
    Holds(
        "spacing-integral",
        "The mean square of an exponential over (k − 1)L, with w for k − 1.",
        equation(lam**2 * (n - w) / 2 * Integral((z / (w * L)) ** 2 * exp(-z), (z, 0, oo)), _mgf_bound.subs(k, w + 1)),
    ),
)

ROUTES = (
    Route(MGF, "printed", (Uses("theorem3", "left"), *_SQUARED_SPACING)),
    Route(TAIL, "printed", (Uses("lemma2", "mgf"), *chernoff(MGF, TAIL, v_l, S.Zero))),
)
