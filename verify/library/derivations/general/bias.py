"""The bias of the empirical quantile is of the order 1/n: R is its tangent to second order, and Y(k) concentrates."""

from typing import Any

from sympy import Abs, exp, log

from bounds.symbols import L, k, n, tau
from verify.library.derivations.general.elementary import log_tangent
from verify.library.derivations.general.law import RISING, concave, increments, inverts, origin
from verify.library.derivations.general.means import bounded, linear
from verify.library.derivations.general.sample import centred, order, order_mean, standard_mean, standard_variance
from verify.library.derivations.general.sums import harmonic_sum, inverse_squares
from verify.proofs.formulas import Both, Fn, If
from verify.proofs.statements import rank_condition
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition, definition_body, special_case
from verify.proofs.theory.terms import (
    Assumption2,
    Bounds,
    E,
    H_at_Q,
    Integrable,
    Q,
    R,
    X,
    Y,
    a,
    between,
    c,
    d,
    delta,
    density,
    exists,
    for_all,
    h,
    j,
    law,
    size,
    t,
    u,
    v,
    w,
)

SMOOTH = Assumption2(law)


def _shortfall(at: Any) -> Any:
    """How far R is below its tangent at t."""
    return (at - t) / h(R(t)) - (R(at) - R(t))


def _is_quadratic(factor: Any) -> Any:
    return Both(factor >= 0, for_all(u, If(u >= 0, _shortfall(u) <= factor * (u - t) ** 2)))


@lemma(
    "from a density to a hazard",
    Both(v >= L, w >= L, a >= 0),
    Abs(v * exp(-d) - w) <= a * Abs(d),
    shows=d / w - d / v <= (1 / L + a / L**2) * d**2,
)
def hazard_is_near(p: Proof) -> None:
    with p.suppose(d < 0):
        close = p.have(w - v <= -d * (w + a), p.have(Both(1 + d <= exp(d), exp(d) <= 1, v >= (w + a * d) * exp(d))))
        before = p.have(d / w - d / v <= (1 / v + a / (v * w)) * d**2, close)
    p.qed(before)


@lemma(
    "R is near its tangent where the density is near its value",
    RISING,
    Both(t >= 0, u >= 0, a >= 0),
    Abs(density(R(u)) - density(R(t))) <= a * Abs(R(u) - R(t)),
    shows=_shortfall(u) <= (1 / L + a * exp(t) / L**3) * (u - t) ** 2,
)
def near(p: Proof) -> None:
    steep = p.have(Both(h(R(t)) >= L, h(R(u)) >= L), concave, concave(t=u, u=t))
    short = p.have(Abs(R(u) - R(t)) <= Abs(u - t) / L, increments, increments(t=u, u=t))
    apart = p.have(Abs(h(R(u)) * exp(-u) - h(R(t)) * exp(-t)) <= a * Abs(R(u) - R(t)), inverts, inverts(t=u))
    scaled = p.have(Abs(h(R(u)) * exp(t - u) - h(R(t))) <= a * exp(t) / L * Abs(u - t), apart, short)
    close = p.by(hazard_is_near(v=h(R(u)), w=h(R(t)), d=u - t, a=a * exp(t) / L), steep, scaled)
    p.qed(close, steep, p.have((u - t) / h(R(u)) <= R(u) - R(t), concave(t=u, u=t)))


@lemma(
    "far from a point, R is below its tangent by at most a square",
    RISING,
    Both(t >= 0, u >= 0, delta > 0, Abs(R(u) - R(t)) >= delta),
    shows=_shortfall(u) <= (u - t) ** 2 / (L**2 * delta),
)
def far(p: Proof) -> None:
    short = p.have(Both(L * Abs(R(u) - R(t)) <= Abs(u - t), If(t <= u, R(t) <= R(u))), increments, increments(t=u, u=t))
    steep = p.have(h(R(t)) >= L, concave)
    p.qed(steep, short)


@lemma("R is its tangent to second order", RISING, SMOOTH, t > 0, shows=exists(c, _is_quadratic(c)))
def quadratic(p: Proof) -> None:
    inside = p.have(R(t) > 0, increments(t=0, u=t), origin(x=0))
    sloped = p.by(p.have(definition_body(SMOOTH), p.given[1], definition(SMOOTH)).at(R(t)), inside)
    with p.suppose(sloped.of(d)) as slope:
        some = p.by(slope.at(1))
        with p.suppose(some.of(delta)) as close:
            steepness = Abs(d) + 1
            factor = 1 / L + steepness * exp(t) / L**3 + 1 / (L**2 * delta)
            steep = p.have(h(R(t)) >= L, concave(u=t))
            with p.suppose(u >= 0, Abs(R(u) - R(t)) < delta):
                held = p.have(Abs(density(R(u)) - density(R(t))) <= steepness * Abs(R(u) - R(t)), close.at(R(u)))
                nearby = p.by(near(a=steepness), held)
            with p.suppose(u >= 0):
                always = p.have(_shortfall(u) <= factor * (u - t) ** 2, nearby, far, steep)
            found = p.have(p.goal, p.have(_is_quadratic(factor), always, steep, over=[u]), special_case(p.goal, factor))
        exists_for_it = p.have(p.goal, some, found.for_some(delta))
    p.qed(sloped, exists_for_it.for_some(d))


_RANK = Both(tau < 1, rank_condition("paper"))
_gap = Y(k) - H_at_Q


@lemma(
    "Y(k) is near the depth of the quantile",
    _RANK,
    shows=Both(Integrable(Y(k)), between(0, E(Y(k)) - H_at_Q, 2 / k), Integrable(_gap**2), E(_gap**2) <= 6 / k),
)
def concentrates(p: Proof) -> None:
    floored = p.have(between(0, log(n * (1 - tau)) - log(k), 1 / k), log_tangent(x=k, y=n * (1 - tau)))
    bias = p.have(between(0, E(Y(k)) - H_at_Q, 2 / k), standard_mean, floored, p.by(harmonic_sum))
    spread = p.have(
        Integrable(centred(Y(k)) ** 2) & (E(centred(Y(k)) ** 2) <= 2 / k),
        standard_variance,
        inverse_squares,
    )
    offset = E(Y(k)) - H_at_Q
    square = p.by(linear(_gap**2, (1, centred(Y(k)) ** 2), (2 * offset, Y(k)), plus=offset**2 - 2 * offset * E(Y(k))))
    p.qed(bias, spread, square)


@lemma(
    "the bias at one sample size",
    RISING,
    _RANK,
    Fn(t, _is_quadratic(c))(H_at_Q),
    shows=n * Abs(E(X(k)) - Q) <= 2 * (2 / L + 6 * c) / (1 - tau),
)
def bias_at_one_size(p: Proof) -> None:
    twin, moments = p.by(order), p.by(concentrates)
    p.by(order_mean)
    below = p.by(concave(t=H_at_Q, u=Y(k)), twin)
    shortfall = _gap / h(Q) - (X(k) - Q)
    small = p.have(between(0, shortfall, c * _gap**2), below, twin, p.given[2].at(Y(k)))
    steep = p.have(h(Q) >= L, below)
    mean = p.by(linear(shortfall, (1 / h(Q), Y(k)), (-1, X(k)), plus=Q - H_at_Q / h(Q)), steep)
    second = p.have(between(0, E(shortfall), 6 * c / k), p.by(bounded(shortfall, (c, _gap**2)), small), moments, steep)
    first = p.have(between(0, (E(Y(k)) - H_at_Q) / h(Q), 2 / (k * L)), moments, steep)
    bias = p.have(Abs(E(X(k)) - Q) <= (2 / L + 6 * c) / k, mean, first, second, steep)
    p.qed(bias)


@lemma("b is finite", RISING, SMOOTH, tau < 1, shows=exists(c, Bounds(law, tau, c)))
def b_is_finite(p: Proof) -> None:
    some = p.by(quadratic(t=H_at_Q))
    with p.suppose(some.of(c)):
        constant = 2 * (2 / L + 6 * c) / (1 - tau)
        every = p.have(definition_body(Bounds(law, tau, constant)), bias_at_one_size(n=size, k=j), over=[size, j])
        found = p.have(p.goal, every, definition(Bounds(law, tau, constant)), special_case(p.goal, constant))
    p.qed(some, found.for_some(c))
