"""The tails of Y(k), which are binomial."""

from typing import Any

from sympy import exp

from bounds.constants import phi
from bounds.symbols import k, n
from verify.library.derivations.general.elementary import exp_of_sum
from verify.library.derivations.general.means import never
from verify.library.derivations.general.sample import renyi
from verify.library.derivations.general.sums import terms_of, termwise
from verify.proofs.formulas import AtMost, Both, Equal, If, Log
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition
from verify.proofs.theory.rules import ABSORPTION, BINOMIAL, DENSITY, RANGE
from verify.proofs.theory.terms import (
    Binomial,
    P,
    Y,
    a,
    between,
    divergence,
    first,
    i,
    j,
    l,
    last,
    r,
    sum_over,
    w,
    x,
    y,
    z,
)


def above(level: Any) -> Any:
    return P(AtMost(level, Y(k)))


def below(level: Any) -> Any:
    return P(AtMost(Y(k), level))


def is_chance(*terms: Any) -> Any:
    return Both(*(Both(term > 0, term < 1) for term in terms))


def _mass(heads: Any, chance: Any = a) -> Any:
    return Binomial(n, heads, chance)


def _tail(low: Any, chance: Any = a, high: Any = n) -> Any:
    return sum_over(i, _mass(i, chance), low, high)


def _power(heads: Any, chance: Any) -> Any:
    return heads * Log(chance) + (n - heads) * Log(1 - chance)


def _tails(chance: Any) -> Any:
    return BINOMIAL(size=n, j=k, y=-Log(chance))


@lemma("binomial chances are not negative", is_chance(a), shows=(_mass(i) >= 0) & If(j <= n + 1, _tail(j) >= 0))
def not_negative(p: Proof) -> None:
    each = p.have(_mass(i) >= 0, definition(_mass(i)))
    with p.suppose(j <= n + 1):
        summed = p.by(termwise((-1, _tail(j))), each)
    p.qed(summed)


@lemma(
    "neighbouring binomial chances",
    is_chance(a),
    between(0, j, n),
    shows=Equal((j + 1) * (1 - a) * _mass(j + 1), (n - j) * a * _mass(j)),
)
def neighbours(p: Proof) -> None:
    common = j * Log(a) + (n - j - 1) * Log(1 - a)
    shared = exp_of_sum(w=_power(j + 1, a), x=common, y=Log(a))
    p.qed(shared, definition(_mass(j)), definition(_mass(j + 1)), ABSORPTION(size=n))


@lemma(
    "a binomial tail falls geometrically",
    is_chance(a),
    between(0, l, n),
    shows=(l + 1) * _tail(l + 1) <= n * a * _tail(l),
)
def geometric(p: Proof) -> None:
    def from_here(j: Any) -> Any:
        return If(j >= 0, (j + 1) * _tail(j + 1) <= n * a * _tail(j) - a * j * _mass(j))

    start = p.have(from_here(n), terms_of(_tail(n)), terms_of(_tail(n + 1)))
    with p.suppose(between(0, j, n - 1), from_here(j + 1)):
        split = [p.have(Equal(_tail(low), _mass(low) + _tail(low + 1)), terms_of(_tail(low))) for low in (j, j + 1)]
        step = p.have(from_here(j), *split, neighbours, not_negative(j=j + 2))
    p.qed(p.induct(from_here(j), j, n, -1, start, step)(j=l), not_negative(i=l))


@lemma(
    "the right tail of Y(k), from its hazard",
    k <= n,
    Both(w > 0, x >= 0, n * exp(-w) <= k + 1),
    shows=above(w + x) <= exp(-k * phi(-x)),
)
def right_tail(p: Proof) -> None:
    chance = exp(-z)
    with p.suppose(z >= w):
        counted = p.have(Equal(above(z), _tail(k, chance)), BINOMIAL(size=n, j=k, y=z))
        split = p.have(Equal(_tail(k, chance), _mass(k, chance) + _tail(k + 1, chance)), terms_of(_tail(k, chance)))
        rest = p.have(
            _tail(k + 1, chance) <= exp(w - z) * _tail(k, chance),
            geometric(a=chance, l=k),
            not_negative(a=chance, j=k),
        )
        hazard = p.have((1 - exp(w - z)) * above(z) <= _mass(k, chance), counted, split, rest)
    falls = p.rises(z, -above(z) * exp(k * phi(w - z)), w, w + x, hazard, DENSITY(size=n, j=k, y=z))
    p.qed(falls, RANGE(A=AtMost(w, Y(k))))


@lemma(
    "tilting a coin",
    is_chance(a, r),
    (i - n * r) * (r - a) >= 0,
    shows=_mass(i, a) <= exp(-n * divergence(r, a)) * _mass(i, r),
)
def tilted(p: Proof) -> None:
    wider = _power(i, r) - n * divergence(r, a)
    exponent = p.have(exp(_power(i, a)) <= exp(wider))
    powers = p.have(exp(_power(i, a)) <= exp(-n * divergence(r, a)) * exp(_power(i, r)), exponent)
    p.qed(powers, definition(_mass(i, a)), definition(_mass(i, r)))


_summed = _tail(first, a, last), _tail(first, exp(-y), last)


@lemma(
    "tilting a binomial tail",
    is_chance(a, r),
    Both(first <= last + 1, Equal(exp(-y), r), _summed[1] <= 1),
    Both(a <= r, n * r <= first) | Both(a >= r, n * r >= last),
    shows=_summed[0] <= exp(-n * divergence(r, a)),
)
def tilted_tail(p: Proof) -> None:
    with p.suppose(between(first, i, last)):
        each = p.have(_mass(i, a) <= exp(-n * divergence(r, a)) * _mass(i, exp(-y)), p.by(tilted))
    p.qed(p.by(termwise((1, _summed[0]), (-exp(-n * divergence(r, a)), _summed[1])), each))


_coins = (k <= n, y > 0, is_chance(r))


@lemma(
    "Chernoff's bound on the right of Y(k)",
    *_coins,
    between(exp(-y), r, k / n),
    shows=above(y) <= exp(-n * divergence(r, exp(-y))),
)
def kl_above(p: Proof) -> None:
    whole = p.have(_tail(k, exp(Log(r))) <= 1, _tails(r), RANGE(A=AtMost(-Log(r), Y(k))))
    p.qed(BINOMIAL(size=n, j=k), p.by(tilted_tail(a=exp(-y), y=-Log(r), first=k, last=n), whole))


@lemma(
    "Chernoff's bound on the left of Y(k)",
    *_coins,
    between((k - 1) / n, r, exp(-y)),
    shows=below(y) <= exp(-n * divergence(r, exp(-y))),
)
def kl_below(p: Proof) -> None:
    whole = p.have(_tail(0, exp(Log(r)), k - 1) <= 1, _tails(r), RANGE(A=AtMost(Y(k), -Log(r))))
    p.qed(BINOMIAL(size=n, j=k), p.by(tilted_tail(a=exp(-y), y=-Log(r), first=0, last=k - 1), whole))


@lemma("Y(k) is positive", k <= n, y <= 0, shows=below(y) <= 0)
def positive(p: Proof) -> None:
    p.qed(p.by(never(A=AtMost(Y(k), y)), renyi(k)))


@lemma("Pinsker's inequality for coins", is_chance(a, r), shows=divergence(r, a) >= 2 * (r - a) ** 2)
def pinsker(p: Proof) -> None:
    excess = divergence(r, z) - 2 * (r - z) ** 2
    with p.suppose(a <= r):
        less = p.rises(z, -excess, a, r)
    with p.suppose(a >= r):
        more = p.rises(z, excess, r, a)
    p.qed(less, more)


@lemma(
    "the left tail of Y(k)",
    k <= n,
    Both(w > 0, x >= 0, Equal(exp(-w), r), k - 1 <= n * r),
    shows=below(w - x) <= exp(-n * r * x**2 / (2 * (1 - r))),
)
def left_tail(p: Proof) -> None:
    with p.suppose(x < w):
        with p.suppose(between(0, z, x)):
            grown = p.have(Both(r * (1 + z) <= exp(z - w), exp(z - w) < 1), exp_of_sum(w=z - w, x=z, y=-w))
        grows = p.rises(z, -r * z - (1 - r) * Log(1 - exp(z - w)) - r * z**2 / (2 * (1 - r)), 0, x, grown)
        rate = p.have(divergence(r, exp(x - w)) >= r * x**2 / (2 * (1 - r)), grows)
        inside = p.have(p.goal, p.by(kl_below(y=w - x)), rate)
    p.qed(inside, positive(y=w - x))


@lemma("Markov's inequality for the count of draws", k <= n, y > 0, shows=above(y) <= n * exp(-y) / k)
def few_above(p: Proof) -> None:
    with p.suppose(k > 1):
        later = p.have(_tail(k - 1, exp(-y)) <= 1, BINOMIAL(size=n, j=k - 1), RANGE(A=AtMost(y, Y(k - 1))))
    p.qed(later, BINOMIAL(size=n, j=k), geometric(a=exp(-y), l=k - 1))


@lemma(
    "Hoeffding's bound on the right of Y(k)",
    Both(k < n, Equal(exp(-y), a), a <= k / n, w <= 2 * n * (k / n - a) ** 2),
    shows=above(y) <= exp(-w),
)
def hoeffding_right(p: Proof) -> None:
    rate = p.have(w <= n * divergence(k / n, exp(-y)), pinsker(r=k / n, a=exp(-y)))
    p.qed(rate, kl_above(r=k / n))


@lemma(
    "Hoeffding's bound on the left of Y(k)",
    Both(k > 1, k <= n, Equal(exp(-y), a), a >= (k - 1) / n, w <= 2 * n * (a - (k - 1) / n) ** 2),
    shows=below(y) <= exp(-w),
)
def hoeffding_left(p: Proof) -> None:
    with p.suppose(y > 0):
        rate = p.have(w <= n * divergence((k - 1) / n, exp(-y)), pinsker(r=(k - 1) / n, a=exp(-y)))
        inside = p.have(p.goal, rate, kl_below(r=(k - 1) / n))
    p.qed(inside, positive)
