"""Theorem 3's left side, repaired: the spacing is at most a term that is independent of X(k)."""

from sympy import exp

from bounds.constants import phi
from bounds.symbols import L, k, n
from verify.library.derivations import proposition1
from verify.library.derivations.general.elementary import phi_at_most
from verify.library.derivations.general.entropy import entropy, herbst_left, left_term
from verify.library.derivations.general.finite import left_derivative
from verify.library.derivations.general.law import RISING, increments_fall, origin
from verify.library.derivations.general.means import bounded, linear
from verify.library.derivations.general.sample import has_mean, mean_at_most, order, renyi, spacing
from verify.library.ours.repairs.theorem3_repaired import CLAIM
from verify.proofs.formulas import Equal, Fn
from verify.proofs.tactics.lemmas import derives, lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import GAMMA_INTEGRALS, PRODUCT, RENYI, SAME_LAW
from verify.proofs.theory.terms import E, Order, R, S, Step, X, Y, Z, between, law, t, x

_step = R(Z(k) / k) ** 2
_least = Order(law, k, k) ** 2


@lemma("the least of k draws has a finite second moment", RISING, shows=mean_at_most(_least, 2 / (k * L) ** 2))
def least_draw(p: Proof) -> None:
    own = Step(law, k, k)
    parts = p.by(RENYI(size=k, j=k))
    moment = p.have(has_mean(own**2, 2), GAMMA_INTEGRALS(U=own, t=0))
    p.qed(moment, p.by(bounded(_least, (1 / (k * L) ** 2, own**2)), parts, order(n=k)))


@lemma("a step of Rényi's sum is like the least of k draws", RISING, k <= n, shows=has_mean(_step, E(_least)))
def like_least(p: Proof) -> None:
    own = Step(law, k, k)
    p.by(renyi(k))
    p.by(least_draw)
    same = p.by(linear(R(own / k) ** 2, (1, _least)), RENYI(size=k, j=k))
    p.qed(same, SAME_LAW(U=own, V=Z(k), g=Fn(x, R(x / k) ** 2)))


@lemma(
    "the entropy on the left, by the least of k draws",
    RISING,
    k < n,
    t >= 0,
    shows=entropy(-t, X(k + 1)) <= t**2 * (n - k) * E(_least) / 2 * E(exp(-t * X(k + 1))),
)
def left_entropy(p: Proof) -> None:
    lower, twin = exp(-t * X(k + 1)), exp(-t * R(Y(k + 1)))
    parts, gap = p.by(renyi(k)), p.by(spacing)
    narrow = p.have(
        between(0, S(k), R(Z(k) / k)), parts, gap, origin(x=0), increments_fall(t=0, u=Y(k + 1), z=Z(k) / k)
    )
    square = p.have(between(0, phi(-t * S(k)), t**2 / 2 * _step), narrow, phi_at_most(x=t * S(k)))
    same = p.have(Equal(twin, lower), order(k=k + 1))
    p.by(left_derivative(k=k + 1))
    moved, like = p.by(linear(twin, (1, lower)), same), p.by(like_least)
    apart = p.by(PRODUCT(U=Y(k + 1), V=Z(k), f=Fn(x, exp(-t * R(x))), g=Fn(x, R(x / k) ** 2)))
    mean = p.by(bounded(left_term(t), (t**2 / 2, twin * _step)), square, same)
    p.qed(moved, like, apart, mean, proposition1.left(lam=t, k=k + 1))


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.by(least_draw(k=k - 1))
    p.qed(p.by(herbst_left(v=(n - k + 1) * E(Order(law, k - 1, k - 1) ** 2)), left_entropy(k=k - 1), over=[t]))
