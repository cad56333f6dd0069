"""Bound a formula for all t from 16 to infinity at once, so that its integral there is enclosed or shown infinite.

Quadrature cannot reach the end of a support or a pole. A caller changes to a variable t that tends to infinity there,
and evaluates the integrand in the arithmetic `GROWTH`, with `T` for t. The result is a `Series`: a short sum of terms,
each a ball (an interval of Arb) times a scale, which is a function such as t²·exp(-3t).

This is like an asymptotic expansion in Hardy's logarithmico-exponential scales, but nothing is dropped: each ball holds
its coefficient at every t >= `START`, and not just in the limit. What cannot be shown raises `NotShown`.

    scales       The functions by which growth is measured
    series       Sums of terms: adding, multiplying and comparing them
    functions    Powers, exp, log and the other functions of a series
    integrals    The integral of a series out to infinity

Integrals are taken over log(t), that is, against dt/t. So the integral of t**-2 from 16 on is 1/(2·16²) = 1/512:

>>> import sympy as sp
>>> from bounds.formulas.program import evaluate
>>> integrand = evaluate(sp.Symbol("t") ** -2, {"t": T}.get, GROWTH)
>>> round(1 / float(at_start(integral(integrand))))
512
"""

from bounds.formulas.asymptotics.functions import GROWTH
from bounds.formulas.asymptotics.integrals import Diverges, integral
from bounds.formulas.asymptotics.scales import START, Scale
from bounds.formulas.asymptotics.series import Series, T, Term, at_start, bounded, series_of, sign

__all__ = [
    "GROWTH",
    "START",
    "Diverges",
    "Scale",
    "Series",
    "T",
    "Term",
    "at_start",
    "bounded",
    "integral",
    "series_of",
    "sign",
]
