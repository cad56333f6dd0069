"""Means and probabilities of any random variables."""

from typing import Any

from verify.proofs.formulas import Both, Equal, Fn, If, Predicate, Surely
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
from verify.proofs.theory.terms import (
    E,
    Exponential,
    Integrable,
    P,
    a,
    between,
    c,
    d,
    e,
    exists,
    for_all,
    i,
    j,
    last,
)

T = variable("T", random=True)()
Event = variable("A_", Predicate, random=True)


def linear(term: Any, *weighted: tuple[Any, Any], plus: Any = 0) -> Any:
    """Cites linearity, for a term that is `plus` and up to three others, each given as (weight, term)."""
    (a, U), (d, V), (e, T) = (*weighted, (0, 0), (0, 0), (0, 0))[:3]
    values = {"W": term, "a": a, "U": U, "d": d, "V": V, "c": plus}
    return three_terms(**values, e=e, T=T) if len(weighted) > 2 else LINEARITY(**values)


def bounded(term: Any, *weighted: tuple[Any, Any], plus: Any = 0) -> Any:
    """Cites `dominated`, for a term between 0 and such a sum."""
    (a, U), (d, V) = (*weighted, (0, 0), (0, 0))[:2]
    return dominated(W=term, a=a, U=U, d=d, V=V, c=plus)


@lemma(
    "linearity for three terms",
    Both(Integrable(U), Integrable(V), Integrable(T)),
    Surely(Equal(W, a * U + d * V + e * T + c)),
    shows=Integrable(W) & Equal(E(W), a * E(U) + d * E(V) + e * E(T) + c),
)
def three_terms(p: Proof) -> None:
    two = a * U + d * V
    p.qed(p.by(linear(two, (a, U), (d, V))), p.by(linear(W, (1, two), (e, T), plus=c), p.given[1]))


@lemma(
    "a dominated term has a smaller mean",
    Both(Integrable(U), Integrable(V)),
    Surely(between(0, W, a * U + d * V + c)),
    shows=Integrable(W) & between(0, E(W), a * E(U) + d * E(V) + c),
)
def dominated(p: Proof) -> None:
    above = a * U + d * V + c
    p.qed(linear(above, (a, U), (d, V), plus=c), MONOTONE_MEAN(U=0, V=above))


@lemma(
    "the mean and variance of an exponential",
    Exponential(U),
    shows=Both(Integrable(U), Equal(E(U), 1), Integrable((U - 1) ** 2), Equal(E((U - 1) ** 2), 1)),
)
def exponential_moments(p: Proof) -> None:
    moments = p.have(Both(Integrable(U), Integrable(U**2), Equal(E(U), 1), Equal(E(U**2), 2)), GAMMA_INTEGRALS(t=0))
    p.qed(moments, linear((U - 1) ** 2, (1, U**2), (-2, U), plus=1))


@lemma("what never happens has no chance", Surely(~A), shows=P(A) <= 0)
def never(p: Proof) -> None:
    p.qed(p.by(MARKOV(U=0, c=1), p.given[0]))


def some(up_to: Any, event: Fn) -> Any:
    """That one of the events from 1 to `up_to` happens."""
    return exists(i, between(1, i, up_to) & event(i))


_events = Fn(i, Event(i))


@lemma(
    "the union bound for many events",
    last >= 0,
    for_all(i, If(between(1, i, last), P(Event(i)) <= c)),
    shows=P(some(last, _events)) <= last * c,
)
def union(p: Proof) -> None:
    before, so_far = some(j - 1, _events), some(j, _events)
    none = p.by(never(A=some(0, _events)), p.have(some(0, _events).args[0]))
    with p.suppose(between(1, i, j), Event(i)):
        split = p.have(before | Event(j), special_case(before, i))
    added = p.by(UNION(A=so_far, B=before, C=Event(j)), split.for_some(i))
    with p.suppose(between(1, j, last), P(before) <= (j - 1) * c):
        step = p.have(P(so_far) <= j * c, added, p.given[1].at(j))
    p.qed(p.induct(If(j <= last, P(so_far) <= j * c), j, 0, 1, none, step)(j=last))


def within(event: Any, wider: Any) -> Any:
    """Cites monotonicity, for an event that implies another."""
    return MONOTONE_PROBABILITY(A=event, B=wider)
