"""Both tails of an order statistic are sub-gamma, with any variance factor and scale above the exponential's."""

from sympy import exp, log

from bounds.symbols import L, k, n
from verify.library.derivations.general.chernoff import sub_gamma_at
from verify.library.derivations.general.elementary import log_above_one, log_below_one
from verify.library.derivations.general.law import RISING
from verify.library.derivations.general.means import linear
from verify.library.derivations.general.sample import centred, log_mgf_at_most, order_mgf, worst_log_mgf
from verify.library.derivations.general.sums import inverse_squares, inverses, termwise
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import Integrable, X, between, c, i, t, u, v

LEAST_VARIANCE = inverses(k, 2) / L**2
RIGHT, LEFT = centred(X(k)), -centred(X(k))


@lemma(
    "the worst log-MGF to second order, on the right",
    k <= n,
    u >= 0,
    u < k,
    shows=worst_log_mgf(u) <= u**2 / (2 * (1 - u / k)) * inverses(k, 2),
)
def worst_right(p: Proof) -> None:
    factor = u**2 / (2 * (1 - u / k))
    with p.suppose(between(k, i, n)):
        term = p.have(-log(1 - u / i) - u / i <= factor / i**2, log_below_one(x=u / i))
    p.qed(p.by(termwise((1, worst_log_mgf(u)), (-factor, inverses(k, 2))), term))


@lemma(
    "the worst log-MGF to second order, on the left",
    k <= n,
    u >= 0,
    shows=worst_log_mgf(-u) <= u**2 / 2 * inverses(k, 2),
)
def worst_left(p: Proof) -> None:
    p.qed(p.by(termwise((1, worst_log_mgf(-u)), (-(u**2) / 2, inverses(k, 2))), log_above_one(x=u / i)))


@lemma(
    "the worst case of the MGF, on the left",
    RISING,
    k <= n,
    t >= 0,
    shows=Integrable(X(k)) & log_mgf_at_most(t, LEFT, worst_log_mgf(-t / L)),
)
def left_mgf(p: Proof) -> None:
    p.qed(p.by(order_mgf(t=-t)), linear(exp(t * LEFT), (1, exp(-t * RIGHT))))


@lemma(
    "an order statistic is sub-gamma on the right",
    RISING,
    k <= n,
    v >= LEAST_VARIANCE,
    c >= 1 / (k * L),
    shows=sub_gamma_at(t, RIGHT, v, c),
)
def sub_gamma(p: Proof) -> None:
    positive = p.have(inverses(k, 2) > 0, inverse_squares)
    with p.suppose(t >= 0, c * t < 1):
        factor = (t / L) ** 2 / (2 * (1 - t / L / k))
        weaker = p.have(factor * inverses(k, 2) <= t**2 * v / (2 * (1 - c * t)), positive)
        bound = p.have(log_mgf_at_most(t, RIGHT, t**2 * v / (2 * (1 - c * t))), order_mgf, worst_right(u=t / L), weaker)
    p.qed(bound)


@lemma(
    "an order statistic is sub-Gaussian on the left",
    RISING,
    k <= n,
    v >= LEAST_VARIANCE,
    shows=sub_gamma_at(t, LEFT, v, 0),
)
def sub_gaussian(p: Proof) -> None:
    p.qed(left_mgf, worst_left(u=t / L))
