"""Where the MGF of an order statistic is finite, and so has a derivative."""

from typing import Any

from sympy import exp

from bounds.symbols import L, k, lam, n
from verify.library.derivations.general.elementary import exp_of_sum
from verify.library.derivations.general.law import RISING, concave, hazard, inverts, origin, tangent
from verify.library.derivations.general.means import bounded
from verify.library.derivations.general.sample import centred, order, renyi, spacing, standard_mgf
from verify.proofs.formulas import Both, Fn, Surely
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import GAMMA_INTEGRALS, MGF, U
from verify.proofs.theory.terms import E, H, Integrable, R, S, X, Y, Z, between, exists, h, has_slope, t, x, z


def is_steep_for(tilt: Any) -> Any:
    """That the hazard at x is high enough for this tilt."""
    return Both(x >= 0, tilt < k * h(x))


def has_derivative(term: Any, tilt: Any) -> Any:
    power = exp(tilt * term)
    return Both(Integrable(power), Integrable(term * power), has_slope(Fn(z, E(exp(z * term))), tilt, E(term * power)))


@lemma("a steep hazard makes the MGF finite", RISING, k <= n, is_steep_for(t), t >= 0, shows=Integrable(exp(t * X(k))))
def finite_mgf(p: Proof) -> None:
    twin = p.by(order)
    height = p.have(H(x) >= 0, tangent(x=0, y=x), origin(x=0))
    below = p.have(X(k) <= x + Y(k) / h(x), twin, height, inverts(t=Y(k)), tangent(y=X(k)))
    random, fixed = t / h(x) * centred(Y(k)), t * x + t / h(x) * E(Y(k))
    smaller = p.have(t * X(k) <= random + fixed, below)
    p.by(standard_mgf(t=t / h(x)))
    split = exp_of_sum(w=random + fixed, x=random, y=fixed)
    p.qed(p.by(bounded(exp(t * X(k)), (exp(fixed), exp(random))), smaller, split))


@lemma(
    "a finite MGF of the spacing needs a steep hazard",
    RISING,
    k < n,
    Integrable(exp(lam * S(k))),
    shows=exists(x, is_steep_for(lam)),
)
def steep_somewhere(p: Proof) -> None:
    parts, top = p.by(renyi(k)), Y(k + 1) + Z(k) / k
    with p.suppose(p.goal.args[0]) as never:
        flat = p.have(k * h(R(top)) <= lam, never.at(R(top)), p.by(inverts(t=top), parts))
        wide = p.have(Z(k) <= lam * S(k), flat, spacing, p.by(concave(t=top, u=Y(k + 1)), parts))
        absurd = p.have(False, p.by(bounded(exp(Z(k)), (1, exp(lam * S(k)))), wide), GAMMA_INTEGRALS(U=Z(k), t=1))
    p.qed(absurd)


@lemma(
    "the MGF of a term below an order statistic has a derivative",
    RISING,
    k <= n,
    is_steep_for(t),
    t >= 0,
    Surely(between(0, U, X(k))),
    shows=has_derivative(U, t),
)
def right_derivative(p: Proof) -> None:
    beyond = (t + k * h(x)) / 2
    p.by(finite_mgf(t=beyond))
    p.by(bounded(exp(beyond * U), (1, exp(beyond * X(k)))), p.given[4])
    p.by(bounded(exp(-U), plus=1), p.given[4])
    p.qed(p.by(MGF(u=-1, v=beyond)))


@lemma("the MGF has a derivative on the left", RISING, k <= n, t >= 0, shows=has_derivative(-X(k), t))
def left_derivative(p: Proof) -> None:
    p.by(finite_mgf(t=L / 2, x=0), hazard(x=0))
    p.by(bounded(exp((t + 1) * -X(k)), plus=1), order)
    p.qed(p.by(MGF(U=-X(k), u=-L / 2, v=t + 1)))
