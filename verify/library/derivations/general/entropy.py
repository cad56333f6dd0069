"""The entropy method: the log-Sobolev inequality for an order statistic, and Herbst's argument."""

from typing import Any

from sympy import Min, exp, log

from bounds.constants import phi, zeta
from bounds.symbols import k, lam, n
from verify.library.derivations.general.elementary import exp_of_sum
from verify.library.derivations.general.finite import is_steep_for, left_derivative, right_derivative, steep_somewhere
from verify.library.derivations.general.law import RISING
from verify.library.derivations.general.means import bounded, linear
from verify.library.derivations.general.ranks import at_rank, leave_one_out, of_family
from verify.library.derivations.general.sample import centred, log_mgf_at_most, order, spacing
from verify.library.derivations.general.sums import length, termwise
from verify.proofs.formulas import Both, Equal, Fn, If, When, conjuncts
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition, derivative
from verify.proofs.theory.rules import LIMIT, SOBOLEV, SORTING, U, g
from verify.proofs.theory.terms import (
    Draw,
    E,
    Integrable,
    Largest,
    S,
    Slope,
    Smooth,
    X,
    between,
    count,
    delta,
    family_of,
    for_all,
    i,
    l,
    law,
    sum_over,
    t,
    u,
    v,
    x,
    y,
    z,
)


def entropy(tilt: Any, term: Any) -> Any:
    mgf = E(exp(tilt * term))
    return E(tilt * term * exp(tilt * term)) - mgf * log(mgf)


def where_finite(goal: Any) -> Any:
    """What a goal says if the mean in its bound is finite."""
    return last.args[1] if isinstance(last := conjuncts(goal)[-1], If) else goal


def has_entropy(tilt: Any, term: Any) -> Any:
    return Integrable(exp(tilt * term)) & Integrable(tilt * term * exp(tilt * term))


def _drawn(rank: Any) -> Any:
    return Largest(family_of(l, Draw(law, l), 1, n), rank)


_without_i = Largest(family_of(l, Draw(law, l), 1, n, ~Equal(l, i)), k)
_is_high = Draw(law, i) > _drawn(k + 1)
_high, _all = count(i, _is_high, 1, n), count(i, True, 1, n)


def _drop(rank: Any, tilt: Any) -> Any:
    return exp(tilt * X(rank)) * phi(-tilt * (X(rank) - _without_i))


def _sobolev(rank: Any, tilt: Any) -> Any:
    return SOBOLEV(W=X(rank), t=tilt, size=n, Phi=Fn(x, Largest(x, rank)), Psi=Fn(x, Largest(x, k)))


@lemma(
    "what one draw does to rank k",
    RISING,
    k < n,
    shows=Both(If(between(1, i, n), Equal(_without_i, When(_is_high, X(k + 1), X(k)))), Equal(_high, k)),
)
def one_draw(p: Proof) -> None:
    meant = p.have(Equal(X(k), _drawn(k)) & Equal(X(k + 1), _drawn(k + 1)), definition(X(k)), definition(X(k + 1)))
    whole = p.by(length(first=1, last=n))
    sorted_at = (
        p.by(of_family(SORTING, _drawn(k), x=_drawn(k + 1)), whole),
        p.by(of_family(at_rank, _drawn(k + 1)), whole),
    )
    p.qed(meant, *sorted_at, spacing, leave_one_out(g=Fn(l, Draw(law, l)), size=n, j=k, l=i))


def right_term(tilt: Any) -> Any:
    return exp(tilt * X(k + 1)) * zeta(tilt * S(k))


def left_term(tilt: Any) -> Any:
    return exp(-tilt * X(k + 1)) * phi(-tilt * S(k))


def _bound_drops(p: Proof, rank: Any, tilt: Any, term: Any, each_drop: Any, *cites: Any) -> None:
    """Each drop is the term or 0, so their sum is a multiple of the term."""
    drops, times = sum_over(i, _drop(rank, tilt), 1, n), k if rank == k else n - k
    moved = p.by(one_draw)
    with p.suppose(between(1, i, n)):
        one = p.have(Equal(_drop(rank, tilt), each_drop), moved, spacing, *cites)
    weights = [(-term, _high)] if rank == k else [(term, _high)]
    below = p.by(termwise((1, drops), *weights, each_at_most=0 if rank == k else term), one)
    above = p.by(termwise((-1, drops)))
    summed = p.by(bounded(drops, (times, term)), below, above, moved)
    p.qed(summed, p.by(_sobolev(rank, tilt), definition(X(rank))))


@lemma(
    "the entropy of an order statistic, on the right",
    RISING,
    k < n,
    has_entropy(t, X(k)) & Integrable(right_term(t)),
    shows=entropy(t, X(k)) <= k * E(right_term(t)),
)
def entropy_right(p: Proof) -> None:
    split = p.by(exp_of_sum(w=t * X(k), x=t * X(k + 1), y=t * S(k)), spacing)
    turned = p.have(Equal(exp(t * X(k)) * phi(-t * S(k)), right_term(t)), split)
    _bound_drops(p, k, t, right_term(t), When(_is_high, right_term(t), 0), turned)


@lemma(
    "the entropy of an order statistic, on the left",
    RISING,
    k < n,
    has_entropy(-t, X(k + 1)) & Integrable(left_term(t)),
    shows=entropy(-t, X(k + 1)) <= (n - k) * E(left_term(t)),
)
def entropy_left(p: Proof) -> None:
    _bound_drops(p, k + 1, -t, left_term(t), When(_is_high, 0, left_term(t)))


_g = Fn(z, g(z))


@lemma(
    "Herbst's argument",
    Equal(g(0), 0),
    for_all(u, If(between(0, u, lam), Smooth(_g, u) & (u * Slope(_g, u) <= g(u)))),
    shows=g(lam) <= lam * Slope(_g, 0),
)
def herbst(p: Proof) -> None:
    with p.suppose(y > 0, y <= lam):
        falls = p.rises(z, -g(z) / z, y, lam, p.given[1].at(z))
    excess = g(lam) / lam - Slope(_g, 0)
    with p.suppose(lam > 0, excess > 0):
        near = p.by(p.by(LIMIT(x=0), p.given[1].at(0)).at(excess / 2))
        with p.suppose(near.of(delta)) as close:
            point = Min(delta / 2, lam)
            absurd = p.have(False, close.at(point), falls(y=point))
        impossible = p.have(False, near, absurd.for_some(delta))
    p.qed(impossible)


@lemma(
    "centring an MGF",
    Integrable(exp(t * U)),
    log(E(exp(t * U))) <= t * E(U) + v,
    shows=log_mgf_at_most(t, centred(U), v),
)
def centring(p: Proof) -> None:
    scaled = p.by(linear(exp(t * centred(U)), (exp(-t * E(U)), exp(t * U))))
    p.qed(scaled, exp_of_sum(w=v, x=t * E(U) + v, y=-t * E(U)))


@lemma(
    "Herbst's argument for the left tail",
    RISING,
    k <= n,
    for_all(t, If(t >= 0, entropy(-t, X(k)) <= t**2 * v / 2 * E(exp(-t * X(k))))),
    shows=Integrable(X(k)) & log_mgf_at_most(lam, -centred(X(k)), lam**2 * v / 2),
)
def herbst_left(p: Proof) -> None:
    mgf = Fn(z, E(exp(-z * X(k))))
    curve = Fn(z, log(mgf(z)) - z**2 * v / 2)
    with p.suppose(t >= 0):
        slope = p.by(left_derivative)
        tilted = p.by(linear(-t * X(k) * exp(-t * X(k)), (t, -X(k) * exp(-t * X(k)))))
        change = p.by(derivative(curve, t))
        flat = p.have(Smooth(curve, t) & (t * Slope(curve, t) <= curve(t)), slope, tilted, change, p.given[2].at(t))
    start = p.have(Integrable(-X(k)) & Equal(Slope(curve, 0), E(-X(k))), slope(t=0), change(t=0))
    p.by(slope(t=lam))
    bound = p.by(centring(U=-X(k), t=lam, v=lam**2 * v / 2), p.by(herbst(g=curve), flat, over=[t]), start)
    turned = p.by(linear(X(k), (-1, -X(k))))
    p.qed(bound, p.by(linear(exp(lam * -centred(X(k))), (1, exp(lam * centred(-X(k))))), turned))


@lemma(
    "a finite MGF of the spacing gives a finite entropy",
    RISING,
    k < n,
    Integrable(exp(lam * S(k))),
    shows=has_entropy(lam, X(k)),
)
def entropy_exists(p: Proof) -> None:
    with p.suppose(is_steep_for(lam)):
        p.by(right_derivative(U=X(k), t=lam), order)
        finite = p.have(p.goal, linear(lam * X(k) * exp(lam * X(k)), (lam, X(k) * exp(lam * X(k)))))
    p.qed(steep_somewhere, finite.for_some(x))
