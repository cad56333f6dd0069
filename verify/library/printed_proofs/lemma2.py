"""The printed proof of Lemma 2: an order statistic is sub-Gaussian on the left.

The left side of Theorem 3 bounds the log-MGF by the mean square of a spacing, which is at most an exponential over
(k − 1)L. Chernoff's method gives the tail. That side of Theorem 3 is false, so this proof fails with it, though the
lemma is true.

`printed_proofs/__init__.py` explains the kinds of step.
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
