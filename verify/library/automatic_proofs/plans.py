"""Choosing how to derive a part. Each way is tried on a draft, so no lemma is checked unless a way is found."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

import sympy as sp

from verify.claims import Claim, Part
from verify.library import claim_ids, get_claim
from verify.library.automatic_proofs import chances, facts
from verify.library.automatic_proofs.events import Side, sides_of
from verify.library.derivations import derivations_of
from verify.library.derivations.general.elementary import exp_tangent
from verify.library.derivations.general.means import within
from verify.proofs.formulas import Both, Compare, Formula, If, Log, Not, Refused, conjuncts
from verify.proofs.kernel.arithmetic import quickly
from verify.proofs.statements import Statement, statement
from verify.proofs.tactics.lemmas import Lemma, Script, derives
from verify.proofs.tactics.writing import Line, Proof
from verify.proofs.theory.rules import COMPLEMENT, RANGE, SQUEEZE, UNION
from verify.proofs.theory.terms import E, Integrable, P

Move = Callable[[Proof], Line]

_DERIVED = [
    one
    for name in claim_ids()
    for part in get_claim(name).parts
    if (one := derivations_of(name).get(part.name)) and not one.missing and not part.erratum
]


@lru_cache(maxsize=32)
def plan(claim: Claim, part: Part) -> Lemma | None:
    """The part with a derivation that is yet to be checked, if one is found."""
    try:
        said = statement(claim, part)
    except Refused:
        return None
    for script in _scripts(said):
        if _works(said, script, whole=True):
            return derives(claim, part)(script)
    return None


def _works(said: Statement, script: Script, whole: bool = False) -> bool:
    draft = Proof(said.shows, draft=True)
    with suppress(Refused), quickly():
        draft.take(*said.given)
        script(draft)
        if whole:
            draft.have(said.needs, *draft.defining)
        return True
    return False


def _scripts(said: Statement) -> Iterator[Script]:
    relation = _relation(said.shows)
    known = [*facts.finiteness(said.shows), *facts.about_sums(said.shows)]
    if len(chance := list(relation.atoms(P))) == 1:
        yield from _weakenings(said, relation, known)
        yield from _tails(said, relation, chance[0], known)
    elif not chance:
        yield from _weakenings(said, relation, known)
        means = facts.about_means(said.shows, Both(*said.given))
        yield partial(_from_citations, [*known, *means, *facts.about_the_law(said.shows)])


def _relation(shows: Formula) -> Formula:
    last = conjuncts(shows)[-1]
    return _relation(last.args[1]) if isinstance(last, If) else last


def _from_citations(cites: Sequence[Any], p: Proof) -> None:
    _joined([], cites, p)


def _weakenings(said: Statement, relation: Formula, known: Sequence[Any]) -> Iterator[Script]:
    """A derived part with the same smaller side, or with one that differs only in a smaller radius."""
    small = relation.args[0]
    for one in _DERIVED:
        own = _relation(one.conclusion)
        if not {premise for premise in one.premises if not isinstance(premise, Compare)} <= set(said.given):
            continue
        if own.args[0] == small:
            means = [mean.args[0] for mean in own.args[1].atoms(E) if isinstance(conjuncts(one.conclusion)[-1], If)]
            yield partial(_with_positive_means, one, means, known)
        elif own.args[1] == relation.args[1] and _deviation(small) == _deviation(own.args[0]) != ():
            yield partial(_from_citations, [*known, one, within(small.args[0], own.args[0].args[0])])


def _deviation(side: Any) -> tuple[Any, ...]:
    return side.args[0].args[1:] if isinstance(side, P) else ()


def _with_positive_means(one: Lemma, means: Sequence[Any], known: Sequence[Any], p: Proof) -> None:
    bound = p.by(one)
    signs = [p.have(If(Integrable(mean), E(mean) >= 0), SQUEEZE(U=0, V=mean, W=mean)) for mean in means]
    p.qed(*known, bound, *signs)


def _tails(said: Statement, relation: Formula, chance: Any, known: Sequence[Any]) -> Iterator[Script]:
    hole = sp.Dummy(real=True)
    room = (relation.args[1] - relation.args[0]).xreplace({chance: hole})
    rest, slope = room.xreplace({hole: 0}), sp.expand_mul(room, deep=False).coeff(hole)
    if slope.is_negative:
        event, bound, extra = chance.args[0], -rest / slope, []
    elif slope.is_positive:
        event, bound = Not(chance.args[0]), 1 + rest / slope
        extra = [COMPLEMENT(A=chance.args[0], B=event)]
    else:
        return
    sides = sides_of(event)
    if len(sides) == 1:
        extra += [within(event, sides[0].event)] * (event != sides[0].event)
        shares = [[bound]]
    elif len(sides) == 2:
        for cites in chances.by_chebyshev(event, sides[0]):
            if sides[0].threshold.has(E(sides[0].term)) and not bound.has(sp.exp):
                yield partial(_from_citations, [*known, *cites, *extra])
        extra.append(UNION(A=event, B=sides[0].event, C=sides[1].event))
        inner = next((one for one in bound.args if not one.is_number), bound) if isinstance(bound, sp.Min) else bound
        shares = (
            [list(inner.args), list(inner.args[::-1])] if inner.is_Add and len(inner.args) == 2 else [[inner / 2] * 2]
        )
    else:
        return
    extra += [RANGE(A=event)] * isinstance(bound, sp.Min)
    for bounds in shares:
        moves = []
        for side, share in zip(sides, bounds, strict=True):
            ways = (partial(_one_side, side, share, type(relation), cites) for cites in chances.citations(side, share))
            if (move := next((way for way in ways if _works(said, way)), None)) is None:
                break
            moves.append(move)
        else:
            yield partial(_joined, moves, [*known, *extra])


def _one_side(side: Side, share: Any, relation: type, cites: Sequence[Any], p: Proof) -> Line:
    helps = [p.by(cite) for cite in cites[1:]]
    found = p.by(cites[0], *helps)
    if isinstance(share, sp.Min) or found.formula == (goal := relation(P(side.event), share)):
        return found
    rate = cites[0][1].get("w")
    if rate is not None and not (share.has(sp.exp) or rate.has(Log, sp.log)):
        helps.append(p.by(exp_tangent(x=-rate, y=0)))
    return p.have(goal, found, *helps)


def _joined(moves: Sequence[Move], cites: Sequence[Any], p: Proof) -> None:
    lines = [*(move(p) for move in moves), *map(p.cite, cites)]
    p.defining += [line for line in lines if not line.formula.has(P)]
    p.qed(*lines)
