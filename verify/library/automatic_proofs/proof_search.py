"""The search for a derivation (a machine-checked proof) of one part, or inequality, of a user's claim.

It tries a finite list of tactics in turn, and takes the first that works:

1. Weaken a built-in claim that is already derived, and has the same smaller side or nearly so.
2. If the claim bounds one probability, split the event into at most two tails (`events`), and bound each by a lemma
   (`tail_bounds`).
3. If it has no probability, cite what is known of each term in it (`background`), and let Z3 do the rest.

Each is tried on a draft, which assumes the lemmas that it cites, so that none has to be checked until a derivation is
found. The result is therefore only an offer, which the caller has the kernel (the proof checker) check. Nothing here is
trusted.

A *script* is a function that writes the lines of a proof. The *radius* of an event such as r ≤ X(k) - E[X(k)] is r.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

import sympy as sp

from verify.claims import Claim, Part
from verify.library import claim_ids, get_claim
from verify.library.automatic_proofs import background, tail_bounds
from verify.library.automatic_proofs.events import Tail, tails_of
from verify.library.automatic_proofs.tail_bounds import Candidate
from verify.library.derivations import derivations_of
from verify.library.derivations.general.elementary import exp_tangent
from verify.library.derivations.general.means import implies_event
from verify.proofs.formulas import Both, Compare, Formula, If, Log, Not, Refused, conjuncts
from verify.proofs.kernel.arithmetic import quickly
from verify.proofs.statements import Statement, statement
from verify.proofs.tactics.lemmas import Lemma, Script, derives
from verify.proofs.tactics.writing import Citation, Line, Proof
from verify.proofs.theory.rules import COMPLEMENT, MONOTONE_MEAN, RANGE, UNION
from verify.proofs.theory.terms import E, Integrable, P

TailScript = Callable[[Proof], Line]
"""Part of a derivation, which returns the line that bounds the probability of one tail."""


def _derived_parts() -> list[Lemma]:
    """Return the derivation of each built-in part that is not known to be false, and has no link left in words."""
    lemmas = []
    for claim_id in claim_ids():
        for part in get_claim(claim_id).parts:
            lemma = derivations_of(claim_id).get(part.name)
            if lemma and not lemma.missing and not part.erratum:
                lemmas.append(lemma)
    return lemmas


_DERIVED_PARTS = _derived_parts()
"""It is made on import, so that loading the library does not count against the time of a search."""


@lru_cache(maxsize=32)
def find_derivation(claim: Claim, part: Part) -> Lemma | None:
    """Return the part as a lemma whose derivation is yet to be checked, or None if no tactic works."""
    try:
        wanted = statement(claim, part)
    except Refused:
        return None
    for script in _scripts(wanted):
        if _works_in_draft(wanted, script, must_show_terms_defined=True):
            return derives(claim, part)(script)
    return None


def _works_in_draft(wanted: Statement, script: Script, must_show_terms_defined: bool = False) -> bool:
    """Whether a script runs to its end from what is given, with its lemmas assumed and with little work for Z3."""
    draft = Proof(wanted.shows, draft=True)
    try:
        with quickly():
            draft.take(*wanted.given)
            script(draft)
            if must_show_terms_defined:
                # `needs` says that the claim's ranks exist and its terms are defined. `defining` has the lines that the
                # script has set aside for showing that.
                draft.have(wanted.needs, *draft.defining)
    except Refused:
        return False
    return True


def _scripts(wanted: Statement) -> Iterator[Script]:
    """Yield the derivations to try, in order. There is none for a claim with several probabilities."""
    inequality = _inequality_in(wanted.shows)
    always_cited = [*background.finiteness(wanted.shows), *background.about_sums(wanted.shows)]
    probabilities = inequality.atoms(P)
    if len(probabilities) > 1:
        return
    yield from _weakenings(wanted, inequality, always_cited)
    if probabilities:
        (probability,) = probabilities
        yield from _bounds_on_probability(wanted, inequality, probability, always_cited)
    else:
        about_means = background.about_means(wanted.shows, Both(*wanted.given))
        yield _from_citations([*always_cited, *about_means, *background.about_the_law(wanted.shows)])


def _inequality_in(shows: Formula) -> Compare:
    """Return the comparison at the end of what a statement shows, after the conjuncts that say its means are finite."""
    last = conjuncts(shows)[-1]
    return _inequality_in(last.conclusion) if isinstance(last, If) else last


def _from_citations(cites: Sequence[Citation], tail_scripts: Sequence[TailScript] = ()) -> Script:
    """Return the derivation that bounds any tails, makes these citations, and ends by arithmetic."""

    def script(p: Proof) -> None:
        lines = [*(bound_tail(p) for bound_tail in tail_scripts), *map(p.cite, cites)]
        p.defining += [line for line in lines if not line.formula.has(P)]
        p.qed(*lines)

    return script


# Weakening a built-in claim


def _weakenings(wanted: Statement, inequality: Compare, always_cited: Sequence[Citation]) -> Iterator[Script]:
    """Yield a derivation from each built-in part with the same smaller side, or the same but for a radius."""
    for lemma in _DERIVED_PARTS:
        # A premise that is a comparison may follow by arithmetic. Any other has to be given outright.
        if not {premise for premise in lemma.premises if not isinstance(premise, Compare)} <= set(wanted.given):
            continue
        derived = _inequality_in(lemma.conclusion)
        if derived.left == inequality.left:
            bound_may_be_infinite = isinstance(conjuncts(lemma.conclusion)[-1], If)
            integrands = [mean.integrand for mean in derived.right.atoms(E)] if bound_may_be_infinite else []
            yield partial(_by_a_larger_bound, lemma, integrands, always_cited)
        elif derived.right == inequality.right and _differ_only_in_radius(inequality.left, derived.left):
            yield _from_citations([*always_cited, lemma, implies_event(inequality.left.event, derived.left.event)])


def _differ_only_in_radius(one: sp.Expr, other: sp.Expr) -> bool:
    """Whether both are probabilities of events such as r ≤ deviation, which agree in all but their first operands."""
    if not (isinstance(one, P) and isinstance(other, P)):
        return False
    deviation, other_deviation = one.event.args[1:], other.event.args[1:]
    return bool(deviation) and deviation == other_deviation


def _by_a_larger_bound(lemma: Lemma, integrands: Sequence[sp.Expr], always_cited: Sequence[Citation], p: Proof) -> None:
    """Derive the goal from a lemma with a smaller bound. That may need the means in the bound to be at least 0."""
    bound = p.by(lemma)
    signs = [p.have(If(Integrable(term), E(term) >= 0), MONOTONE_MEAN(U=0, V=term, W=term)) for term in integrands]
    p.qed(*always_cited, bound, *signs)


# Bounding a probability by its tails


def _bounds_on_probability(
    wanted: Statement, inequality: Compare, probability: P, always_cited: Sequence[Citation]
) -> Iterator[Script]:
    """Yield the derivations that put the inequality in the form P(event) ≤ bound, and bound each tail of the event."""
    # The inequality says that slack = intercept + slope·probability is not negative. Solve that for the probability.
    unknown = sp.Dummy(real=True)
    slack = (inequality.right - inequality.left).xreplace({probability: unknown})
    intercept = slack.xreplace({unknown: 0})
    slope = sp.expand_mul(slack, deep=False).coeff(unknown)
    links: list[Citation] = []  # these lead from the probabilities of the tails to the one in the goal
    if slope.is_negative:
        event, bound = probability.event, -intercept / slope
    elif slope.is_positive:  # a lower bound on a probability is an upper bound on that of the opposite event
        event, bound = Not(probability.event), 1 + intercept / slope
        links.append(COMPLEMENT(A=probability.event, B=event))
    else:
        return

    match tails_of(event):
        case [only] as tails:
            if event != only.event:
                links.append(implies_event(event, only.event))
            splits = [[bound]]
        case [first, second] as tails:
            # Chebyshev's inequality takes both tails at once. It cannot give a bound that falls exponentially.
            chebyshev = tail_bounds.by_chebyshev(event, first)
            if first.is_about_the_mean and not bound.has(sp.exp):
                yield _from_citations([*always_cited, chebyshev.instance, *chebyshev.support, *links])
            links.append(UNION(A=event, B=first.event, C=second.event))
            splits = _splits_in_two(bound)
        case _:
            return
    if isinstance(bound, sp.Min):  # for a bound such as min(1, ...)
        links.append(RANGE(A=event))

    for shares in splits:
        tail_scripts = _scripts_for_tails(wanted, tails, shares, type(inequality))
        if tail_scripts is not None:
            yield _from_citations([*always_cited, *links], tail_scripts)


def _splits_in_two(bound: sp.Expr) -> list[list[sp.Expr]]:
    """Return how a bound might be shared between two tails: its two terms in either order, or else half to each."""
    if isinstance(bound, sp.Min):
        bound = next((alternative for alternative in bound.args if not alternative.is_number), bound)
    match bound:
        case sp.Add(args=(first, second)):
            return [[first, second], [second, first]]
    return [[bound / 2, bound / 2]]


def _scripts_for_tails(
    wanted: Statement, tails: Sequence[Tail], shares: Sequence[sp.Expr], relation: type[Compare]
) -> list[TailScript] | None:
    """Return for each tail the first script that bounds it by its share, or None if some tail has none."""
    chosen: list[TailScript] = []
    for tail, share in zip(tails, shares, strict=True):
        for candidate in tail_bounds.candidates(tail, share):
            script = partial(_bound_one_tail, tail, share, relation, candidate)
            if _works_in_draft(wanted, script):
                chosen.append(script)
                break
        else:
            return None
    return chosen


def _bound_one_tail(tail: Tail, share: sp.Expr, relation: type[Compare], candidate: Candidate, p: Proof) -> Line:
    """Apply a lemma to a tail, and weaken its bound exp(-w) to `share`, the tail's portion of the whole bound."""
    support = [p.by(cite) for cite in candidate.support]
    from_lemma = p.by(candidate.instance, *support)
    # A share such as min(1, ...) also needs P ≤ 1. `_bounds_on_probability` cites that (`RANGE`) for the derivation's
    # last line, so the weakening is left to that line.
    if isinstance(share, sp.Min):
        return from_lemma
    goal = relation(P(tail.event), share)
    if from_lemma.formula == goal:
        return from_lemma
    rate: sp.Expr | None = candidate.instance.values.get("w")
    if rate is not None and not (share.has(sp.exp) or rate.has(Log, sp.log)):
        # The share is then a plain fraction, so the tangent of exp is needed: exp(-w) ≤ 1/(1 + w).
        support.append(p.by(exp_tangent(x=-rate, y=0)))
    return p.have(goal, from_lemma, *support)
