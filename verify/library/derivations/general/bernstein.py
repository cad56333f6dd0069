"""An order statistic is sub-gamma on the right and sub-Gaussian on the left, under Assumption 1.

X(k) is the k-th largest of n draws, and the hazard rate is at least L. By `sample.py`, the log-MGF of X(k) − E[X(k)] at
the tilt t is at most the sum of −log(1 − u/i) − u/i over i from k to n, where u = t/L. Bounding each term to second
order gives Bernstein's form t²v/(2(1 − ct)). Any variance factor v ≥ `LEAST_VARIANCE` will do, with any scale
c ≥ 1/(kL) on the right, and with c = 0 on the left.

The log-MGF of U at the tilt t is log E[exp(tU)]. U is sub-gamma if that has Bernstein's form for 0 ≤ t < 1/c, and
sub-Gaussian if it does with c = 0. Assumption 1 (`RISING_HAZARD`) is that the support is [0, ∞), and that the hazard
rate never falls and is at least L > 0.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import exp, log

from bounds.symbols import L, k, n
from verify.library.derivations.general.chernoff import sub_gamma_at
from verify.library.derivations.general.elementary import log_above_one, log_below_one
from verify.library.derivations.general.law import RISING_HAZARD
from verify.library.derivations.general.means import linear
from verify.library.derivations.general.sample import centred, log_mgf_at_most, order_mgf, worst_log_mgf
from verify.library.derivations.general.sums import inverse_squares, reciprocal_sum, termwise
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import Integrable, X, between, c, i, t, u, v

# `reciprocal_sum(k, 2)` is the sum of 1/i² over i from k to n, and `worst_log_mgf(u)` that of −log(1 − u/i) − u/i.
# The lemma `order_mgf` bounds the log-MGF of X(k) − E[X(k)] by `worst_log_mgf(t/L)`, at any tilt t < kL.
LEAST_VARIANCE = reciprocal_sum(k, 2) / L**2
"""The variance of X(k) for the exponential law of rate L. No smaller variance factor can hold for every law."""

RIGHT_DEVIATION = centred(X(k))
LEFT_DEVIATION = -centred(X(k))


@lemma(
    "the worst log-MGF to second order, on the right",
    k <= n,
    u >= 0,
    u < k,
    shows=worst_log_mgf(u) <= u**2 / (2 * (1 - u / k)) * reciprocal_sum(k, 2),
)
def worst_right(p: Proof) -> None:
    """The i-th term is at most (u/i)²/(2(1 − u/i)), and 1 − u/i is least at i = k."""
    factor = u**2 / (2 * (1 - u / k))
    with p.suppose(between(k, i, n)):
        each_term = p.have(-log(1 - u / i) - u / i <= factor / i**2, log_below_one(x=u / i))
    # `termwise((1, A), (-c, B))` shows A ≤ c·B for two sums, from the same inequality between their terms.
    p.qed(p.by(termwise((1, worst_log_mgf(u)), (-factor, reciprocal_sum(k, 2))), each_term))


@lemma(
    "the worst log-MGF to second order, on the left",
    k <= n,
    u >= 0,
    shows=worst_log_mgf(-u) <= u**2 / 2 * reciprocal_sum(k, 2),
)
def worst_left(p: Proof) -> None:
    """The i-th term is u/i − log(1 + u/i), which is at most (u/i)²/2."""
    p.qed(p.by(termwise((1, worst_log_mgf(-u)), (-(u**2) / 2, reciprocal_sum(k, 2))), log_above_one(x=u / i)))


@lemma(
    "the worst case of the MGF, on the left",
    RISING_HAZARD,
    k <= n,
    t >= 0,
    shows=Integrable(X(k)) & log_mgf_at_most(t, LEFT_DEVIATION, worst_log_mgf(-t / L)),
)
def left_mgf(p: Proof) -> None:
    """This is `order_mgf` at the tilt −t."""
    p.qed(p.by(order_mgf(t=-t)), linear(exp(t * LEFT_DEVIATION), (1, exp(-t * RIGHT_DEVIATION))))


@lemma(
    "an order statistic is sub-gamma on the right",
    RISING_HAZARD,
    k <= n,
    v >= LEAST_VARIANCE,
    c >= 1 / (k * L),
    shows=sub_gamma_at(t, RIGHT_DEVIATION, v, c),
)
def sub_gamma(p: Proof) -> None:
    """Chain `order_mgf` with `worst_right`. A larger v or c only weakens the bound."""
    bound = t**2 * v / (2 * (1 - c * t))
    sum_is_positive = p.have(reciprocal_sum(k, 2) > 0, inverse_squares)
    with p.suppose(t >= 0, c * t < 1):
        # With u = t/L, `worst_right` gives t²·LEAST_VARIANCE/(2(1 − t/(kL))). Its premise u < k follows from ct < 1.
        factor = (t / L) ** 2 / (2 * (1 - t / L / k))
        bound_is_weaker = p.have(factor * reciprocal_sum(k, 2) <= bound, sum_is_positive)
        mgf_bound = p.have(log_mgf_at_most(t, RIGHT_DEVIATION, bound), order_mgf, worst_right(u=t / L), bound_is_weaker)
    p.qed(mgf_bound)


@lemma(
    "an order statistic is sub-Gaussian on the left",
    RISING_HAZARD,
    k <= n,
    v >= LEAST_VARIANCE,
    shows=sub_gamma_at(t, LEFT_DEVIATION, v, 0),
)
def sub_gaussian(p: Proof) -> None:
    """Chain `left_mgf` with `worst_left`."""
    p.qed(left_mgf, worst_left(u=t / L))
