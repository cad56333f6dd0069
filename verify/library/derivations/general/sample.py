"""Order statistics and spacings, through those of standard exponentials."""

from typing import Any

from sympy import exp, log

from bounds.symbols import L, k, n
from verify.library.derivations.general.elementary import exp_of_sum, exp_tangent
from verify.library.derivations.general.law import RISING, increments, origin
from verify.library.derivations.general.means import bounded, exponential_moments, linear
from verify.library.derivations.general.sums import inverses, terms_of
from verify.proofs.formulas import Both, Equal, Fn, If, formal
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition
from verify.proofs.theory.rules import DISPERSIVE, GAMMA_INTEGRALS, PRODUCT, RENYI, Psi, f
from verify.proofs.theory.terms import E, Integrable, R, S, X, Y, Z, between, for_all, i, j, sum_over, t, u, x, y


def renyi(rank: Any) -> Any:
    return RENYI(size=n, j=rank)


def centred(term: Any) -> Any:
    return term - E(term)


def has_mean(term: Any, value: Any) -> Any:
    return Integrable(term) & Equal(E(term), value)


def mean_at_most(term: Any, value: Any) -> Any:
    return Integrable(term) & (E(term) <= value)


def log_mgf_at_most(tilt: Any, term: Any, value: Any) -> Any:
    return Integrable(exp(tilt * term)) & (log(E(exp(tilt * term))) <= value)


def worst_log_mgf(tilt: Any, rank: Any = k) -> Any:
    return sum_over(i, -log(1 - tilt / i) - tilt / i, rank, n)


@lemma(
    "an order statistic is below its exponential twin",
    RISING,
    k <= n,
    shows=Both(Equal(X(k), R(Y(k))), Y(k) > 0, between(0, X(k), Y(k) / L)),
)
def order(p: Proof) -> None:
    twin = p.have(Equal(X(k), R(Y(k))) & (Y(k) > 0), renyi(k))
    p.qed(twin, origin(x=0), p.by(increments(t=0, u=Y(k)), twin))


@lemma(
    "a spacing is below its exponential twin",
    RISING,
    k < n,
    shows=Both(
        Equal(S(k), X(k) - X(k + 1)),
        Equal(S(k), R(Y(k + 1) + Z(k) / k) - R(Y(k + 1))),
        S(k) > 0,
        S(k) <= Z(k) / (k * L),
    ),
)
def spacing(p: Proof) -> None:
    twin = p.by(renyi(k))
    p.qed(definition(S(k)), twin, renyi(k + 1), p.by(increments(t=Y(k + 1), u=Y(k)), twin))


@lemma("the mean of Y(k)", k <= n + 1, shows=has_mean(Y(k), inverses(k)))
def standard_mean(p: Proof) -> None:
    def from_here(j: Any) -> Any:
        return If(j >= 1, has_mean(Y(j), inverses(j)))

    start = p.have(from_here(n + 1), p.by(linear(Y(n + 1)), renyi(n)), terms_of(inverses(n + 1)))
    with p.suppose(between(1, j, n), has_mean(Y(j + 1), inverses(j + 1))):
        parts, moments = p.by(renyi(j)), p.by(exponential_moments(U=Z(j)))
        added = p.by(linear(Y(j), (1, Y(j + 1)), (1 / j, Z(j))), parts)
        step = p.have(from_here(j), added, moments, terms_of(inverses(j)))
    p.qed(p.induct(from_here(j), j, n + 1, -1, start, step)(j=k))


@lemma(
    "Y(k), centred, is a sum of independent steps",
    k <= n,
    shows=Equal(centred(Y(k)), centred(Y(k + 1)) + (Z(k) - 1) / k) & Equal(centred(Y(n + 1)), 0),
)
def centred_step(p: Proof) -> None:
    parts = p.by(renyi(k))
    p.qed(parts, standard_mean, standard_mean(k=k + 1), terms_of(inverses(k)), p.by(linear(Y(n + 1)), parts))


@lemma("the variance of Y(k)", k <= n, shows=has_mean(centred(Y(k)) ** 2, inverses(k, 2)))
def standard_variance(p: Proof) -> None:
    def from_here(j: Any) -> Any:
        return If(j >= 1, has_mean(centred(Y(j)) ** 2, inverses(j, 2)))

    below, own = centred(Y(j + 1)), Z(j) - 1
    nothing = p.by(linear(centred(Y(n + 1)) ** 2), centred_step(k=n))
    start = p.have(from_here(n + 1), nothing, terms_of(inverses(n + 1, 2)))
    with p.suppose(between(1, j, n), has_mean(below**2, inverses(j + 1, 2))):
        p.by(renyi(j))
        p.by(standard_mean(k=j + 1))
        p.by(linear(below, (1, Y(j + 1)), plus=-E(Y(j + 1))))
        moments, level = p.by(exponential_moments(U=Z(j))), p.by(linear(own, (1, Z(j)), plus=-1))
        cross = p.by(PRODUCT(U=Y(j + 1), V=Z(j), f=Fn(x, x - E(Y(j + 1))), g=Fn(x, x - 1)))
        square = linear(centred(Y(j)) ** 2, (1, below**2), (2 / j, below * own), (j**-2, own**2))
        added = p.by(square, centred_step(k=j))
        step = p.have(from_here(j), added, moments, level, cross, terms_of(inverses(j, 2)))
    p.qed(p.induct(from_here(j), j, n + 1, -1, start, step)(j=k))


@lemma("the MGF of Y(k)", k <= n, t < k, shows=has_mean(exp(t * centred(Y(k))), exp(worst_log_mgf(t))))
def standard_mgf(p: Proof) -> None:
    def from_here(j: Any) -> Any:
        return If(j >= k, has_mean(exp(t * centred(Y(j))), exp(worst_log_mgf(t, j))))

    below, own = exp(t * centred(Y(j + 1))), exp(t / j * Z(j))
    nothing = p.by(linear(exp(t * centred(Y(n + 1))), plus=1), centred_step(k=n))
    start = p.have(from_here(n + 1), nothing, terms_of(worst_log_mgf(t, n + 1)))
    with p.suppose(between(k, j, n), has_mean(below, exp(worst_log_mgf(t, j + 1)))):
        p.by(renyi(j))
        factor = p.have(has_mean(own, 1 / (1 - t / j)), GAMMA_INTEGRALS(U=Z(j), t=t / j))
        apart = p.by(PRODUCT(U=Y(j + 1), V=Z(j), f=Fn(x, exp(t * (x - E(Y(j + 1))))), g=Fn(x, exp(t / j * x))))
        split = p.by(exp_of_sum(w=t * centred(Y(j)), x=t * centred(Y(j + 1)), y=t / j * (Z(j) - 1)), centred_step(k=j))
        scaled = p.by(linear(exp(t * centred(Y(j))), (exp(-t / j), below * own)), split)
        term = formal(-log(1 - t / j) - t / j)
        summed = p.by(
            exp_of_sum(w=worst_log_mgf(t, j), x=worst_log_mgf(t, j + 1), y=term), terms_of(worst_log_mgf(t, j))
        )
        step = p.have(from_here(j), factor, apart, scaled, summed)
    p.qed(p.induct(from_here(j), j, n + 1, -1, start, step)(j=k))


@lemma("an order statistic has a mean", RISING, k <= n, shows=Integrable(X(k)) & between(0, E(X(k)), inverses(k) / L))
def order_mean(p: Proof) -> None:
    p.qed(p.by(standard_mean), p.by(bounded(X(k), (1 / L, Y(k))), order))


@lemma(
    "the exponential is the worst case for a convex function",
    RISING,
    k <= n,
    for_all(x, y, f(x) + Psi(x) * (y - x) <= f(y)),
    Integrable(f(centred(Y(k)) / L)),
    shows=Integrable(X(k)) & mean_at_most(f(centred(X(k))), E(f(centred(Y(k)) / L))),
)
def convex_order(p: Proof) -> None:
    p.by(order_mean)
    p.by(standard_mean)
    scaled = p.by(linear(Y(k) / L, (1 / L, Y(k))))
    same = p.by(linear(f(centred(Y(k) / L)), (1, f(centred(Y(k)) / L))), scaled)
    dispersed = DISPERSIVE(U=Y(k), V=X(k), W=Y(k) / L, c=1 / L, g=Fn(x, R(x)), D=Fn(x, x >= 0))
    p.qed(same, p.by(dispersed, order, increments(t=x, u=y)))


@lemma(
    "the worst case of the MGF",
    RISING,
    k <= n,
    t < k * L,
    shows=Integrable(X(k)) & log_mgf_at_most(t, centred(X(k)), worst_log_mgf(t / L)),
)
def order_mgf(p: Proof) -> None:
    worst = p.by(standard_mgf(t=t / L))
    compared = convex_order(f=Fn(u, exp(t * u)), Psi=Fn(u, t * exp(t * u)))
    p.qed(worst, p.by(compared, exp_tangent(x=t * x, y=t * y)))


@lemma(
    "the worst case of the variance",
    RISING,
    k <= n,
    shows=Integrable(X(k)) & mean_at_most(centred(X(k)) ** 2, inverses(k, 2) / L**2),
)
def order_variance(p: Proof) -> None:
    worst = p.by(standard_variance)
    scaled = p.by(linear((centred(Y(k)) / L) ** 2, (L**-2, centred(Y(k)) ** 2)))
    p.qed(worst, scaled, convex_order(f=Fn(u, u**2), Psi=Fn(u, 2 * u)))
