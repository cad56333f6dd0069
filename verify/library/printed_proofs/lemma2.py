"""The printed proof of Lemma 2, step by step."""

from sympy import Integral, S, exp, oo

from bounds.symbols import L, k, lam, n, v_l
from verify.claims import Route
from verify.library.paper.lemma2 import MGF, TAIL
from verify.library.printed_proofs._common import chernoff, w, z
from verify.library.printed_proofs.proposition2 import BELOW_EXPONENTIAL
from verify.proofs.audit.steps import Holds, Uses, equation

_SQUARED_SPACING = (
    *BELOW_EXPONENTIAL,
    Holds(
        "spacing-integral",
        "The mean square of an exponential over (k − 1)L, with w for k − 1.",
        equation(
            lam**2 * (n - w) / 2 * Integral((z / (w * L)) ** 2 * exp(-z), (z, 0, oo)), MGF.sides[1].subs(k, w + 1)
        ),
    ),
)

ROUTES = (
    Route(MGF, "printed", (Uses("theorem3", "left"), *_SQUARED_SPACING)),
    Route(TAIL, "printed", (Uses("lemma2", "mgf"), *chernoff(MGF, TAIL, v_l, S.Zero))),
)
