"""Finite sums and counts: comparing them term by term, and bounds on Σ 1/i and Σ 1/i².

The kernel knows only that an empty sum is 0, and that the first or the last term of a sum can be split off. So most
lemmas here are inductions on one end of the range. An index i runs over the integers from `first` to `last`. f, g and
Psi are any functions of it, and D, G and J are any conditions on it. A count is the sum of 1 over the indices that meet
a condition.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from typing import TypeAlias

import sympy as sp
from sympy import log

from bounds.symbols import k, n
from verify.library.derivations.general.elementary import log_tangent
from verify.proofs.formulas import Both, Equal, Fn, Formula, If, Predicate, TermLike, When, formal
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Line, Proof
from verify.proofs.theory.names import Name, variable
from verify.proofs.theory.rules import SUMS, D, G, Psi, f, g
from verify.proofs.theory.terms import Sum, a, between, c, count, d, e, first, for_all, i, iff, j, l, last, sum_over
from verify.proofs.theory.theorem import Instance

J = variable("J", Predicate)
"""A further condition, besides the D and G of the rules."""

HALF = sp.Rational(1, 2)

WeightedSum: TypeAlias = tuple[TermLike, Sum]
"""A weight, and then the sum that it multiplies."""


def terms_of(whole: Sum) -> Instance:
    """Cite that this sum is 0 if it is empty, and that otherwise its first or its last term can be split off."""
    family = whole.family
    return SUMS(g=family.value, D=family.condition, first=family.first, last=family.last)


def termwise(*weighted: WeightedSum, each_at_most: TermLike = 0) -> Instance:
    """Cite `sums_compare`, for a linear combination of up to three sums over one range.

    If at each index that combination of their terms is at most `each_at_most`, then the combination of the sums is at
    most that times the length of the range. So `termwise((1, A), (-1, B))` shows A ≤ B, and `termwise((-1, A))` shows
    A ≥ 0.
    """
    _, first_sum = weighted[0]
    unused = (0, first_sum)
    (weight_1, sum_1), (weight_2, sum_2), (weight_3, sum_3) = (*weighted, unused, unused)[:3]
    return sums_compare(
        d=each_at_most,
        first=sum_1.family.first,
        last=sum_1.family.last,
        a=weight_1,
        f=sum_1.family.value,
        D=sum_1.family.condition,
        c=weight_2,
        g=sum_2.family.value,
        G=sum_2.family.condition,
        e=weight_3,
        Psi=sum_3.family.value,
        J=sum_3.family.condition,
    )


_FAMILIES = ((a, f, D), (c, g, G), (e, Psi, J))
"""The three sums of `sums_compare`. Each has a weight, a summand, and a condition on the indices that it includes."""


def _weighted_sums(up_to: TermLike) -> sp.Expr:
    """Return the linear combination of the three sums, each taken from `first` to `up_to`."""
    return sum(weight * sum_over(i, value(i), first, up_to, holds(i)) for weight, value, holds in _FAMILIES)


_weighted_terms = sum(weight * When(holds(i), value(i), 0) for weight, value, holds in _FAMILIES)
"""What the index i adds to that combination."""


def _last_term_split_off(p: Proof, value: Name, holds: Name) -> Line:
    """Add that the sum up to j is the sum up to j − 1, and the j-th term if j meets the condition."""
    up_to_j = sum_over(i, value(i), first, j, holds(i))
    before_j = sum_over(i, value(i), first, j - 1, holds(i))
    return p.have(Equal(up_to_j, before_j + When(holds(j), value(j), 0)), terms_of(up_to_j))


@lemma(
    "sums compare term by term",
    first <= last + 1,
    for_all(i, If(between(first, i, last), _weighted_terms <= d)),
    shows=_weighted_sums(last) <= d * (last - first + 1),
)
def sums_compare(p: Proof) -> None:
    """Sums are linear and monotone in their terms. The proof is by induction on the upper end j of the range."""
    _, each_term_is_small = p.given

    def holds_up_to(j: sp.Expr) -> Formula:
        return If(j <= last, _weighted_sums(j) <= d * (j - first + 1))

    empty_sums = sp.ordered(_weighted_sums(first - 1).atoms(Sum))
    base_case = p.have(holds_up_to(first - 1), *map(terms_of, empty_sums))
    with p.suppose(first <= j, holds_up_to(j - 1)):
        splits = [_last_term_split_off(p, value, holds) for _, value, holds in _FAMILIES]
        step = p.have(holds_up_to(j), each_term_is_small.at(j), *splits)
    for_every_j = p.induct(holds_up_to(j), j, first - 1, 1, base_case, step)
    p.qed(for_every_j(j=last))


def _count_without_l(holds: Name) -> sp.Expr:
    """Return how many indices other than l meet the condition."""
    return count(i, holds(i), first, last) - When(holds(l), 1, 0)


@lemma(
    "counts compare, leaving one index aside",
    between(first, l, last),
    for_all(i, If(Both(between(first, i, last), ~Equal(i, l), D(i)), G(i))),
    shows=_count_without_l(D) <= _count_without_l(G),
)
def all_but_one(p: Proof) -> None:
    """If D implies G at every index but l, then apart from l no more indices meet D than G.

    By induction on j, the count of D up to j exceeds that of G by no more than what l contributes, once j has reached
    l.
    """
    _, implies_elsewhere = p.given

    def count_up_to(j: sp.Expr, holds: Name) -> Sum:
        return count(i, holds(i), first, j)

    def holds_up_to(j: sp.Expr) -> Formula:
        excess_at_l = When(D(l), 1, 0) - When(G(l), 1, 0)
        return If(j <= last, count_up_to(j, D) - count_up_to(j, G) <= When(l <= j, excess_at_l, 0))

    base_case = p.have(holds_up_to(first - 1), terms_of(count_up_to(first - 1, D)), terms_of(count_up_to(first - 1, G)))
    with p.suppose(first <= j, holds_up_to(j - 1)):
        step = p.have(holds_up_to(j), implies_elsewhere.at(j), terms_of(count_up_to(j, D)), terms_of(count_up_to(j, G)))
    for_every_j = p.induct(holds_up_to(j), j, first - 1, 1, base_case, step)
    p.qed(for_every_j(j=last))


@lemma(
    "counts that differ at one index",
    between(first, l, last),
    for_all(i, If(between(first, i, last) & ~Equal(i, l), iff(D(i), G(i)))),
    shows=Equal(_count_without_l(D), _count_without_l(G)),
)
def differ_at_one(p: Proof) -> None:
    """If D and G agree at every index but l, then apart from l their counts are equal. Use `all_but_one` both ways."""
    _, agree_elsewhere = p.given
    at_most = p.by(all_but_one, agree_elsewhere)
    at_least = p.by(all_but_one(D=Fn(i, G(i)), G=Fn(i, D(i))), agree_elsewhere)
    p.qed(at_most, at_least)


def counts_apart_from(index: TermLike, left: Sum, right: Sum, *, equal: bool = True) -> Instance:
    """Cite that two counts over one range are equal apart from this index, or else that `left` is at most `right`."""
    comparison = differ_at_one if equal else all_but_one
    return comparison(
        D=left.family.condition, G=right.family.condition, first=left.family.first, last=left.family.last, l=index
    )


_all_indices = count(i, True, first, last)


@lemma("the length of a range", first <= last + 1, shows=Equal(_all_indices, last - first + 1))
def length_of_range(p: Proof) -> None:
    """Each index adds at most 1 to the count, and at least 1."""
    p.qed(termwise((1, _all_indices), each_at_most=1), termwise((-1, _all_indices), each_at_most=-1))


def reciprocal_sum(low: TermLike, power: int = 1) -> Sum:
    """Return the sum of 1/i**power over i from `low` to n."""
    return sum_over(i, formal(i**-power), low, n)


@lemma(
    "the harmonic sum is nearly a logarithm",
    k <= n,
    shows=between(log(n) - log(k), reciprocal_sum(k), log(n) - log(k) + 1 / k),
)
def harmonic_sum(p: Proof) -> None:
    """The sum of 1/i from k to n is at least log(n/k), and exceeds it by at most 1/k.

    The proof is by induction on the lower end j, down from n, as 1/(j + 1) ≤ log(j + 1) − log(j) ≤ 1/j.
    """

    def holds_from(j: sp.Expr) -> Formula:
        return If(j >= 1, between(log(n) - log(j), reciprocal_sum(j), log(n) - log(j) + 1 / j))

    base_case = p.have(holds_from(n), terms_of(reciprocal_sum(n)), terms_of(reciprocal_sum(n + 1)))
    with p.suppose(between(1, j, n - 1), holds_from(j + 1)):
        step = p.have(holds_from(j), terms_of(reciprocal_sum(j)), log_tangent(x=j, y=j + 1), log_tangent(x=j + 1, y=j))
    for_every_j = p.induct(holds_from(j), j, n, -1, base_case, step)
    p.qed(for_every_j(j=k))


@lemma(
    "the sum of inverse squares",
    k <= n + 1,
    shows=between(1 / k - 1 / (n + 1), reciprocal_sum(k, 2), 1 / (k - HALF) - 1 / (n + HALF)),
)
def inverse_squares(p: Proof) -> None:
    """Both bounds on the sum of 1/i² from k to n telescope: 1/j − 1/(j + 1) ≤ 1/j² ≤ 1/(j − 1/2) − 1/(j + 1/2)."""

    def holds_from(j: sp.Expr) -> Formula:
        return If(j >= 1, between(1 / j - 1 / (n + 1), reciprocal_sum(j, 2), 1 / (j - HALF) - 1 / (n + HALF)))

    base_case = p.have(holds_from(n + 1), terms_of(reciprocal_sum(n + 1, 2)))
    with p.suppose(between(1, j, n), holds_from(j + 1)):
        step = p.have(holds_from(j), terms_of(reciprocal_sum(j, 2)))
    for_every_j = p.induct(holds_from(j), j, n + 1, -1, base_case, step)
    p.qed(for_every_j(j=k))
