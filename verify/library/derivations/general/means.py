"""Means and probabilities of any random variables: linearity, domination and the union bound.

These are the textbook rules in the forms that derivations use. U, V, W and T are any random variables, A is any event,
and a, c, d and e are numbers. Every statement about a mean also shows that the mean is finite (`Integrable`), which is
why even plain linearity takes a line of a proof.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from typing import TypeAlias

from verify.proofs.formulas import Both, Equal, Fn, Formula, If, Predicate, Surely, TermLike
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, special_case
from verify.proofs.theory.names import variable
from verify.proofs.theory.rules import (
    GAMMA_INTEGRALS,
    LINEARITY,
    MARKOV,
    MONOTONE_MEAN,
    MONOTONE_PROBABILITY,
    UNION,
    A,
    U,
    V,
    W,
)
from verify.proofs.theory.terms import E, Exponential, Integrable, P, a, between, c, d, e, exists, for_all, i, j, last
from verify.proofs.theory.theorem import Instance

T = variable("T", random=True)()
"""A further random variable, besides the U, V and W of the rules."""

Event = variable("A_", Predicate, random=True)
"""Event(i) is the i-th of any sequence of events. A citation gives it a value by the keyword `A_`."""

WeightedTerm: TypeAlias = tuple[TermLike, TermLike]
"""One summand of a linear combination: a weight, and then the term that it multiplies."""

_NO_TERM: WeightedTerm = (0, 0)


def linear(term: TermLike, *weighted: WeightedTerm, plus: TermLike = 0) -> Instance:
    """Cite linearity of the mean, for a term that surely equals a combination of up to three others, and `plus`.

    For example, `linear(W, (2, U), plus=1)` says: if W = 2U + 1, then E[W] is finite and equals 2·E[U] + 1.
    """
    (a, U), (d, V), (e, T) = (*weighted, _NO_TERM, _NO_TERM, _NO_TERM)[:3]
    if len(weighted) > 2:
        return three_terms(W=term, a=a, U=U, d=d, V=V, c=plus, e=e, T=T)
    return LINEARITY(W=term, a=a, U=U, d=d, V=V, c=plus)


def dominated_by(term: TermLike, *weighted: WeightedTerm, plus: TermLike = 0) -> Instance:
    """Cite `dominated`, for a term that surely lies between 0 and a combination of up to two others, and `plus`.

    For example, `dominated_by(W, (2, U))` says: if 0 ≤ W ≤ 2U, then E[W] is finite and 0 ≤ E[W] ≤ 2·E[U].
    """
    (a, U), (d, V) = (*weighted, _NO_TERM, _NO_TERM)[:2]
    return dominated(W=term, a=a, U=U, d=d, V=V, c=plus)


def implies_event(event: Formula, wider: Formula) -> Instance:
    """Cite that P(event) ≤ P(wider), for an event that surely implies the wider one."""
    return MONOTONE_PROBABILITY(A=event, B=wider)


@lemma(
    "linearity for three terms",
    Both(Integrable(U), Integrable(V), Integrable(T)),
    Surely(Equal(W, a * U + d * V + e * T + c)),
    shows=Integrable(W) & Equal(E(W), a * E(U) + d * E(V) + e * E(T) + c),
)
def three_terms(p: Proof) -> None:
    """Use linearity for two terms twice."""
    _, is_combination = p.given
    first_two = a * U + d * V
    mean_of_two = p.by(linear(first_two, (a, U), (d, V)))
    mean_of_all = p.by(linear(W, (1, first_two), (e, T), plus=c), is_combination)
    p.qed(mean_of_two, mean_of_all)


@lemma(
    "a dominated term has a smaller mean",
    Both(Integrable(U), Integrable(V)),
    Surely(between(0, W, a * U + d * V + c)),
    shows=Integrable(W) & between(0, E(W), a * E(U) + d * E(V) + c),
)
def dominated(p: Proof) -> None:
    """Linearity gives the mean of the upper bound, and the mean is monotone."""
    upper_bound = a * U + d * V + c
    p.qed(linear(upper_bound, (a, U), (d, V), plus=c), MONOTONE_MEAN(U=0, V=upper_bound))


@lemma(
    "the mean and variance of an exponential",
    Exponential(U),
    shows=Both(Integrable(U), Equal(E(U), 1), Integrable((U - 1) ** 2), Equal(E((U - 1) ** 2), 1)),
)
def exponential_moments(p: Proof) -> None:
    """A standard exponential has E[U] = 1 and E[U²] = 2, so its variance is 1."""
    moments = p.have(Both(Integrable(U), Integrable(U**2), Equal(E(U), 1), Equal(E(U**2), 2)), GAMMA_INTEGRALS(t=0))
    p.qed(moments, linear((U - 1) ** 2, (1, U**2), (-2, U), plus=1))


@lemma("what never happens has no chance", Surely(~A), shows=P(A) <= 0)
def impossible_event(p: Proof) -> None:
    """Apply Markov's inequality to the variable 0, which is at least 1 wherever A happens, as A never does."""
    (never_happens,) = p.given
    p.qed(p.by(MARKOV(U=0, c=1), never_happens))


def any_of(up_to: TermLike, event: Fn) -> Formula:
    """Return the event that event(i) happens for some i from 1 to `up_to`."""
    return exists(i, between(1, i, up_to) & event(i))


_events = Fn(i, Event(i))


@lemma(
    "the union bound for many events",
    last >= 0,
    for_all(i, If(between(1, i, last), P(Event(i)) <= c)),
    shows=P(any_of(last, _events)) <= last * c,
)
def union_bound(p: Proof) -> None:
    """If each of `last` events has a probability of at most c, their union has at most last·c.

    The proof is by induction on the number j of events, with the union bound for two.
    """
    _, each_is_unlikely = p.given
    empty_union = any_of(0, _events)
    union_before_j = any_of(j - 1, _events)
    union_up_to_j = any_of(j, _events)

    none_happens = p.have(empty_union.operand)  # "for some" is stored as "not for all", so this denies the event
    base_case = p.by(impossible_event(A=empty_union), none_happens)

    # An event among the first j is among the first j − 1, or is the j-th.
    with p.suppose(between(1, i, j), Event(i)):
        earlier_or_last = p.have(union_before_j | Event(j), special_case(union_before_j, i))
    adds_one_event = p.by(UNION(A=union_up_to_j, B=union_before_j, C=Event(j)), earlier_or_last.for_some(i))
    with p.suppose(between(1, j, last), P(union_before_j) <= (j - 1) * c):
        step = p.have(P(union_up_to_j) <= j * c, adds_one_event, each_is_unlikely.at(j))

    for_every_j = p.induct(If(j <= last, P(union_up_to_j) <= j * c), j, 0, 1, base_case, step)
    p.qed(for_every_j(j=last))
