"""The tails of Y(k), the k-th largest of n standard exponentials, which are tails of a binomial law.

Y(k) ≥ y exactly if at least k of the n exponentials reach y, which each does with the probability exp(−y). So think of
n tosses of a coin that shows heads with that probability. The file has three kinds of bound:

- From the ratio of neighbouring binomial masses: `right_tail` and `markov_above`.
- Chernoff's, by a change of measure to a coin with the probability r: `kl_above` and `kl_below`.
- Chernoff's with a simpler exponent: `left_tail`, and Hoeffding's bounds.

`divergence(r, a)` is the Kullback-Leibler divergence KL(r ‖ a) of two coins, and φ(x) = exp(x) − x − 1.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Expr, exp

from bounds.constants import phi
from bounds.symbols import k, n
from verify.library.derivations.general.elementary import exp_of_sum
from verify.library.derivations.general.means import impossible_event
from verify.library.derivations.general.sample import renyi
from verify.library.derivations.general.sums import terms_of, termwise
from verify.proofs.formulas import AtMost, Both, Equal, Formula, If, Log, TermLike
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition
from verify.proofs.theory.rules import ABSORPTION, BINOMIAL, DENSITY, RANGE
from verify.proofs.theory.terms import (
    Binomial,
    P,
    Sum,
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
from verify.proofs.theory.theorem import Instance


def upper_tail(level: Expr) -> Expr:
    """Return P(Y(k) ≥ level)."""
    return P(AtMost(level, Y(k)))


def lower_tail(level: Expr) -> Expr:
    """Return P(Y(k) ≤ level)."""
    return P(AtMost(Y(k), level))


def is_probability(*terms: Expr) -> Formula:
    """Return the formula that says each term lies strictly between 0 and 1."""
    return Both(*(Both(term > 0, term < 1) for term in terms))


def _mass(heads: TermLike, probability: Expr = a) -> Expr:
    """Return the probability of exactly this many heads in n tosses."""
    return Binomial(n, heads, probability)


def _tail(low: TermLike, probability: Expr = a, high: TermLike = n) -> Sum:
    """Return the probability of `low` to `high` heads in n tosses."""
    return sum_over(i, _mass(i, probability), low, high)


def _log_likelihood(heads: TermLike, probability: Expr) -> Expr:
    """Return the logarithm of the probability of one sequence of n tosses that has this many heads."""
    return heads * Log(probability) + (n - heads) * Log(1 - probability)


def _as_binomial(probability: Expr) -> Instance:
    """Cite that the tails of Y(k) are binomial, at the level that an exponential reaches with this probability."""
    return BINOMIAL(size=n, j=k, y=-Log(probability))


@lemma("binomial chances are not negative", is_probability(a), shows=(_mass(i) >= 0) & If(j <= n + 1, _tail(j) >= 0))
def masses_not_negative(p: Proof) -> None:
    """A mass is a binomial coefficient times an exponential, and a tail is a sum of masses."""
    each_mass = p.have(_mass(i) >= 0, definition(_mass(i)))
    with p.suppose(j <= n + 1):
        whole_tail = p.by(termwise((-1, _tail(j))), each_mass)
    p.qed(whole_tail)


@lemma(
    "neighbouring binomial chances",
    is_probability(a),
    between(0, j, n),
    shows=Equal((j + 1) * (1 - a) * _mass(j + 1), (n - j) * a * _mass(j)),
)
def neighbouring_masses(p: Proof) -> None:
    """One more head multiplies the binomial coefficient by (n − j)/(j + 1), and the likelihood by a/(1 - a)."""
    common_part = j * Log(a) + (n - j - 1) * Log(1 - a)
    factorised = exp_of_sum(w=_log_likelihood(j + 1, a), x=common_part, y=Log(a))
    p.qed(factorised, definition(_mass(j)), definition(_mass(j + 1)), ABSORPTION(size=n))


@lemma(
    "a binomial tail falls geometrically",
    is_probability(a),
    between(0, l, n),
    shows=(l + 1) * _tail(l + 1) <= n * a * _tail(l),
)
def tail_falls_geometrically(p: Proof) -> None:
    """At least l + 1 heads are at most na/(l + 1) times as likely as at least l.

    The proof is by induction down from n. For the step to go through, it shows more: the bound has a·j·mass(j) to
    spare. Write T(j) for the tail from j heads. As T(j + 1) = mass(j + 1) + T(j + 2), the bound at j + 1 gives
    (j + 1)·T(j + 1) ≤ na·T(j + 1) + (j + 1)(1 − a)·mass(j + 1). By `neighbouring_masses`, the last term is
    (n − j)·a·mass(j), so the right side is na·T(j) − a·j·mass(j).
    """

    def holds_at(j: Expr) -> Formula:
        return If(j >= 0, (j + 1) * _tail(j + 1) <= n * a * _tail(j) - a * j * _mass(j))

    base_case = p.have(holds_at(n), terms_of(_tail(n)), terms_of(_tail(n + 1)))
    with p.suppose(between(0, j, n - 1), holds_at(j + 1)):
        splits = [p.have(Equal(_tail(low), _mass(low) + _tail(low + 1)), terms_of(_tail(low))) for low in (j, j + 1)]
        step = p.have(holds_at(j), *splits, neighbouring_masses, masses_not_negative(j=j + 2))
    for_every_j = p.induct(holds_at(j), j, n, -1, base_case, step)
    p.qed(for_every_j(j=l), masses_not_negative(i=l))


@lemma(
    "the right tail of Y(k), from its hazard",
    k <= n,
    Both(w > 0, x >= 0, n * exp(-w) <= k + 1),
    shows=upper_tail(w + x) <= exp(-k * phi(-x)),
)
def right_tail(p: Proof) -> None:
    """If at most k + 1 exponentials are expected to reach w, then P(Y(k) ≥ w + x) ≤ exp(−k·φ(−x)).

    At a level z ≥ w, the density of Y(k) is k times the first mass of its binomial tail. That mass is at least the
    share 1 − exp(w − z) of the tail. So Y(k) has a hazard rate of at least k·(1 − exp(w − z)), whose integral from w to
    w + x is k·φ(−x).
    """
    probability = exp(-z)
    first_mass = _mass(k, probability)
    whole_tail = _tail(k, probability)
    rest_of_tail = _tail(k + 1, probability)
    with p.suppose(z >= w):
        is_binomial = p.have(Equal(upper_tail(z), whole_tail), BINOMIAL(size=n, j=k, y=z))
        split = p.have(Equal(whole_tail, first_mass + rest_of_tail), terms_of(whole_tail))
        # The geometric fall has the ratio n·exp(−z)/(k + 1), which the premise on w makes at most exp(w − z).
        rest_is_small = p.have(
            rest_of_tail <= exp(w - z) * whole_tail,
            tail_falls_geometrically(a=probability, l=k),
            masses_not_negative(a=probability, j=k),
        )
        hazard_bound = p.have((1 - exp(w - z)) * upper_tail(z) <= first_mass, is_binomial, split, rest_is_small)

    # So the tail over its claimed bound never rises with z, and at z = w it is a probability.
    ratio_falls = p.rises(z, -upper_tail(z) * exp(k * phi(w - z)), w, w + x, hazard_bound, DENSITY(size=n, j=k, y=z))
    p.qed(ratio_falls, RANGE(A=AtMost(w, Y(k))))


@lemma(
    "tilting a coin",
    is_probability(a, r),
    (i - n * r) * (r - a) >= 0,
    shows=_mass(i, a) <= exp(-n * divergence(r, a)) * _mass(i, r),
)
def tilted_mass(p: Proof) -> None:
    """The likelihood ratio of coin a to coin r is exp(−n·KL(r ‖ a)) at nr heads, and less on the side away from na."""
    log_bound = _log_likelihood(i, r) - n * divergence(r, a)
    likelihood = exp(_log_likelihood(i, a))
    by_exponents = p.have(likelihood <= exp(log_bound))
    factorised = p.have(likelihood <= exp(-n * divergence(r, a)) * exp(_log_likelihood(i, r)), by_exponents)
    p.qed(factorised, definition(_mass(i, a)), definition(_mass(i, r)))


_under_a = _tail(first, a, last)
_under_r = _tail(first, exp(-y), last)
"""The probability r is written as exp(−y), which is the form in which the rule `BINOMIAL` has it."""


@lemma(
    "tilting a binomial tail",
    is_probability(a, r),
    Both(first <= last + 1, Equal(exp(-y), r), _under_r <= 1),
    Both(a <= r, n * r <= first) | Both(a >= r, n * r >= last),
    shows=_under_a <= exp(-n * divergence(r, a)),
)
def tilted_tail(p: Proof) -> None:
    """Sum `tilted_mass` over a range that lies beyond nr, on the side away from na."""
    with p.suppose(between(first, i, last)):
        each_mass = p.have(_mass(i, a) <= exp(-n * divergence(r, a)) * _mass(i, exp(-y)), p.by(tilted_mass))
    p.qed(p.by(termwise((1, _under_a), (-exp(-n * divergence(r, a)), _under_r)), each_mass))


_VALID_ARGUMENTS = (k <= n, y > 0, is_probability(r))


@lemma(
    "Chernoff's bound on the right of Y(k)",
    *_VALID_ARGUMENTS,
    between(exp(-y), r, k / n),
    shows=upper_tail(y) <= exp(-n * divergence(r, exp(-y))),
)
def kl_above(p: Proof) -> None:
    """Y(k) ≥ y needs at least k heads. Tilt that tail to the coin r, under which it is still at most 1."""
    at_most_1 = p.have(_tail(k, exp(Log(r))) <= 1, _as_binomial(r), RANGE(A=AtMost(-Log(r), Y(k))))
    p.qed(BINOMIAL(size=n, j=k), p.by(tilted_tail(a=exp(-y), y=-Log(r), first=k, last=n), at_most_1))


@lemma(
    "Chernoff's bound on the left of Y(k)",
    *_VALID_ARGUMENTS,
    between((k - 1) / n, r, exp(-y)),
    shows=lower_tail(y) <= exp(-n * divergence(r, exp(-y))),
)
def kl_below(p: Proof) -> None:
    """Y(k) ≤ y needs at most k − 1 heads. Tilt that tail to the coin r, under which it is still at most 1."""
    at_most_1 = p.have(_tail(0, exp(Log(r)), k - 1) <= 1, _as_binomial(r), RANGE(A=AtMost(Y(k), -Log(r))))
    p.qed(BINOMIAL(size=n, j=k), p.by(tilted_tail(a=exp(-y), y=-Log(r), first=0, last=k - 1), at_most_1))


@lemma("Y(k) is positive", k <= n, y <= 0, shows=lower_tail(y) <= 0)
def standard_is_positive(p: Proof) -> None:
    """This covers the levels y ≤ 0, at which exp(−y) is not the probability of a coin."""
    p.qed(p.by(impossible_event(A=AtMost(Y(k), y)), renyi(k)))


@lemma("Pinsker's inequality for coins", is_probability(a, r), shows=divergence(r, a) >= 2 * (r - a) ** 2)
def pinsker(p: Proof) -> None:
    """As a function of a, the left side less the right is 0 at r, falls before r, and rises after it."""
    # Its derivative in z is (z − r)·(1/(z(1 − z)) − 4), and the second factor is never negative.
    excess = divergence(r, z) - 2 * (r - z) ** 2
    with p.suppose(a <= r):
        falls_before = p.rises(z, -excess, a, r)
    with p.suppose(a >= r):
        rises_after = p.rises(z, excess, r, a)
    p.qed(falls_before, rises_after)


@lemma(
    "the left tail of Y(k)",
    k <= n,
    Both(w > 0, x >= 0, Equal(exp(-w), r), k - 1 <= n * r),
    shows=lower_tail(w - x) <= exp(-n * r * x**2 / (2 * (1 - r))),
)
def left_tail(p: Proof) -> None:
    """If at least k − 1 exponentials are expected to reach w, then Y(k) has a Gaussian tail below w.

    With r = exp(−w), Chernoff's bound at w − x has the exponent n·KL(r ‖ r·exp(x)). That divergence is at least
    rx²/(2(1 − r)), by comparing derivatives in x. If x ≥ w, the event cannot happen.
    """
    with p.suppose(x < w):
        with p.suppose(between(0, z, x)):
            coin_bounds = p.have(Both(r * (1 + z) <= exp(z - w), exp(z - w) < 1), exp_of_sum(w=z - w, x=z, y=-w))
        # Up to a constant, this is the divergence at z less the bound claimed for it. With q = exp(z − w), its
        # derivative is (q − r)/(1 − q) − rz/(1 − r). That is not negative, as q − r ≥ rz and 0 < 1 − q ≤ 1 − r.
        excess = -r * z - (1 - r) * Log(1 - exp(z - w)) - r * z**2 / (2 * (1 - r))
        excess_rises = p.rises(z, excess, 0, x, coin_bounds)
        divergence_bound = p.have(divergence(r, exp(x - w)) >= r * x**2 / (2 * (1 - r)), excess_rises)
        at_positive_level = p.have(p.goal, p.by(kl_below(y=w - x)), divergence_bound)
    p.qed(at_positive_level, standard_is_positive(y=w - x))


@lemma("Markov's inequality for the count of draws", k <= n, y > 0, shows=upper_tail(y) <= n * exp(-y) / k)
def markov_above(p: Proof) -> None:
    """This is `tail_falls_geometrically` from k − 1 heads to k, as the earlier tail is at most 1."""
    with p.suppose(k > 1):
        at_most_1 = p.have(_tail(k - 1, exp(-y)) <= 1, BINOMIAL(size=n, j=k - 1), RANGE(A=AtMost(y, Y(k - 1))))
    p.qed(at_most_1, BINOMIAL(size=n, j=k), tail_falls_geometrically(a=exp(-y), l=k - 1))


@lemma(
    "Hoeffding's bound on the right of Y(k)",
    Both(k < n, Equal(exp(-y), a), a <= k / n, w <= 2 * n * (k / n - a) ** 2),
    shows=upper_tail(y) <= exp(-w),
)
def hoeffding_right(p: Proof) -> None:
    """Weaken Chernoff's bound at r = k/n by Pinsker's inequality."""
    rate = p.have(w <= n * divergence(k / n, exp(-y)), pinsker(r=k / n, a=exp(-y)))
    p.qed(rate, kl_above(r=k / n))


@lemma(
    "Hoeffding's bound on the left of Y(k)",
    Both(k > 1, k <= n, Equal(exp(-y), a), a >= (k - 1) / n, w <= 2 * n * (a - (k - 1) / n) ** 2),
    shows=lower_tail(y) <= exp(-w),
)
def hoeffding_left(p: Proof) -> None:
    """Weaken Chernoff's bound at r = (k − 1)/n by Pinsker's inequality. If y ≤ 0, the event cannot happen."""
    with p.suppose(y > 0):
        rate = p.have(w <= n * divergence((k - 1) / n, exp(-y)), pinsker(r=(k - 1) / n, a=exp(-y)))
        at_positive_level = p.have(p.goal, rate, kl_below(r=(k - 1) / n))
    p.qed(at_positive_level, standard_is_positive)
