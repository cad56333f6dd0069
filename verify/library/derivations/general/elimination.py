"""Q-SAR makes no error while each estimate is within a quarter of its phase's gap: the paper's event ξ."""

from typing import Any

from sympy import Abs

from bounds.symbols import K, m, tau
from verify.library.derivations.general.decision import decides
from verify.library.derivations.general.means import some, union, within
from verify.library.derivations.general.ranks import at_rank, of_family, rank_above
from verify.library.derivations.general.sums import apart_from, length, termwise
from verify.proofs.formulas import AtMost, Both, Equal, Fn, If, conjuncts
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition, definition_body, special_case
from verify.proofs.theory.q_sar import (
    Accepted,
    Accepts,
    Active,
    Best,
    Estimate,
    Gap,
    Good,
    Leaver,
    Phase,
    Run,
    SmallGap,
    Sorted,
    Wanted,
    Wrong,
    phase,
    quantile,
)
from verify.proofs.theory.terms import P, between, c, count, exists, for_all, i, iff, j, l

_APART = Both(m < K, Best(m + 1) < Best(m), tau < 1)
_arms, _left = count(i, True, 1, K), K + 1 - phase
_width = SmallGap(_left)


def _best(rank: Any) -> Any:
    return definition_body(Best(rank))


def _is_arm(arm: Any) -> Any:
    return between(1, arm, K)


def misses(arm: Any, at: Any) -> Any:
    """That the arm's estimate in this phase is outside ξ."""
    return AtMost(SmallGap(K + 1 - at) / 4, Abs(Estimate(arm, at) - quantile(arm)))


def _holds(at: Any) -> Any:
    """The invariant, at the start of a phase."""
    return Both(
        for_all(i, If(_is_arm(i), If(Accepted(i, at), Good(i)) & If(Good(i), Accepted(i, at) | Active(i, at)))),
        Equal(_active(at), K + 1 - at),
        Equal(Wanted(at), _wanted(at)),
        Wanted(at) >= 1,
    )


def _active(at: Any) -> Any:
    return count(i, Active(i, at), 1, K)


def _wanted(at: Any) -> Any:
    return count(i, Active(i, at) & Good(i), 1, K)


_good, _reach = count(i, Good(i), 1, K), count(i, quantile(i) >= _best(m), 1, K)
_beyond = count(i, quantile(i) > _best(m + 1), 1, K)


@lemma(
    "there are m good arms, and the rest are at most the next best",
    _APART,
    shows=Equal(_good, m)
    & If(_is_arm(l), If(Good(l), quantile(l) >= Best(m)) & (Good(l) | (quantile(l) <= Best(m + 1)))),
)
def boundary(p: Proof) -> None:
    meant = p.have(
        Equal(Best(m), _best(m)) & Equal(Best(m + 1), _best(m + 1)), definition(Best(m)), definition(Best(m + 1))
    )
    good = p.by(definition(Good(i)))
    ranks = p.have(
        Both(_reach >= m, _beyond <= m),
        length(first=1, last=K),
        of_family(at_rank, _best(m)),
        of_family(at_rank, _best(m + 1)),
    )
    enough = p.by(termwise((1, _reach), (-1, _good)), meant, good)
    with p.suppose(_is_arm(l)):
        aside = p.by(apart_from(l, _good, _beyond, equal=False), meant, good)
    p.qed(meant, ranks, enough, aside, good(i=l), p.by(termwise((1, _good), (-1, _beyond)), meant, good))


_gap = definition_body(SmallGap(j))


@lemma("every gap is positive", _APART, _is_arm(j), shows=SmallGap(j) > 0)
def gaps_positive(p: Proof) -> None:
    whole = p.by(length(first=1, last=K))
    with p.suppose(_is_arm(i)):
        own = p.have(Gap(i) > 0, definition(Gap(i)), boundary(l=i))
    p.qed(definition(SmallGap(j)), p.by(of_family(rank_above, _gap, G=Fn(i, True), x=0), whole, own))


_wide = Fn(j, Both(_is_arm(j), Active(j, phase), Gap(j) >= _width))


@lemma(
    "some active arm has the gap of the phase",
    _APART,
    between(1, phase, K),
    Equal(_active(phase), _left),
    shows=exists(j, _wide(j)),
)
def wide_arm(p: Proof) -> None:
    ranked = definition_body(_width)
    many = count(i, Gap(i) >= ranked, 1, K)
    enough = p.have(many >= phase, length(first=1, last=K), of_family(at_rank, ranked))
    with p.suppose(p.goal.args[0]) as none:
        apart = p.by(termwise((1, _active(phase)), (1, many), each_at_most=1), none, definition(_width))
    p.qed(enough, apart)


_close = for_all(i, If(_is_arm(i), ~misses(i, phase)))
_estimates = definition_body(Sorted(phase, 1))


@lemma(
    "the arm that leaves is rightly judged",
    _APART,
    between(1, phase, K - 1),
    _holds(phase),
    _close,
    Phase(phase),
    shows=iff(Good(Leaver(phase)), Accepts(phase)) & If(Accepts(phase), Wanted(phase) >= 2),
)
def rightly_judged(p: Proof) -> None:
    low, high, wanted = Best(m) - _width / 4, Best(m + 1) + _width / 4, Wanted(phase)
    done = p.have(Both(*conjuncts(definition_body(Phase(phase)))[:4]), p.given[4], definition(Phase(phase)))
    ranks = [definition(Sorted(phase, rank)) for rank in (1, wanted, wanted + 1, _left)]
    places = [p.by(one) for one in (*ranks, definition(Accepts(phase)))]
    with p.suppose(_is_arm(i)):
        near = p.have(Abs(Estimate(i, phase) - quantile(i)) < _width / 4, p.given[3].at(i))
        sides = p.have(
            If(Good(i), Estimate(i, phase) > low) & (Good(i) | (Estimate(i, phase) < high)), near, boundary(l=i)
        )
    with p.suppose(_wide(j)):
        clear = p.have(
            (Estimate(j, phase) > high + _width / 2) | (Estimate(j, phase) < low - _width / 2),
            near(i=j),
            definition(Gap(j)),
        )
        values = {"D": Fn(i, Active(i, phase)), "G": Fn(i, Good(i)), "g": Fn(i, Estimate(i, phase)), "last": K}
        decision = decides(**values, size=_left, l=wanted, r=Leaver(phase), x=low, y=high, d=_width / 2)
        judged = p.have(p.goal, p.by(decision, done, sides, clear, *places, gaps_positive(j=_left)), *places)
    p.qed(wide_arm, judged.for_some(j))


@lemma(
    "a phase keeps the invariant",
    _APART,
    between(1, phase, K - 1),
    _holds(phase),
    _close,
    Phase(phase),
    shows=_holds(phase + 1),
)
def one_phase(p: Proof) -> None:
    judged = p.by(rightly_judged)
    done = p.have(definition_body(Phase(phase)), p.given[4], definition(Phase(phase)))
    stays, joins = p.by(done.at(i)), p.by(done.at(i, which=1))
    counts = [p.by(apart_from(Leaver(phase), of(phase), of(phase + 1)), done, stays) for of in (_active, _wanted)]
    sets, *numbers = conjuncts(p.goal)
    kept = p.have(sets, p.given[2], stays, joins, judged)
    p.qed(kept, p.have(Both(*numbers), done, judged, stays(i=Leaver(phase)), *counts))


def _arm_misses(at: Any) -> Any:
    return some(K, Fn(l, misses(l, at)))


ANY_MISS = some(K - 1, Fn(phase, _arm_misses(phase)))


@lemma("Q-SAR errs only outside ξ", _APART, Run(), shows=If(Wrong(), ANY_MISS))
def no_error(p: Proof) -> None:
    ran = p.have(definition_body(Run()).args[0], p.have(definition_body(Run()), p.given[1], definition(Run())))
    fresh = p.by(ran.at(i))
    counted = [
        p.by(termwise((sign, one), (-sign, other)), fresh)
        for one, other in ((_active(1), _arms), (_wanted(1), _good))
        for sign in (1, -1)
    ]
    sets, *numbers = conjuncts(_holds(1))
    start = p.have(sets, fresh), p.have(Both(*numbers), ran, length(first=1, last=K), boundary, *counted)
    with p.suppose(~ANY_MISS) as inside:
        with p.suppose(between(1, phase, K - 1), _holds(phase)):
            none = p.have(~_arm_misses(phase), inside, special_case(ANY_MISS, phase))
            p.have(_close, none, special_case(_arm_misses(phase), i))
            p.by(ran.at(phase, which=1))
            step = p.by(one_phase)
        always = p.induct(If(j <= K, _holds(j)), j, 1, 1, *start, step(p=j - 1))
        end = p.have(_holds(K), always(j=K))
        with p.suppose(_is_arm(l), ~iff(Good(l), Accepted(l, K) | Active(l, K))):
            absurd = p.have(False, end, end.at(l), apart_from(l, _wanted(K), _active(K), equal=False))
        right = p.have(~Wrong(), definition(Wrong()), absurd.for_some(l))
    p.qed(right)


@lemma(
    "Q-SAR's error, from a bound on each estimate",
    _APART,
    Run(),
    c >= 0,
    for_all(phase, l, If(between(1, phase, K - 1) & _is_arm(l), P(misses(l, phase)) <= c)),
    shows=P(Wrong()) <= K**2 * c,
)
def error(p: Proof) -> None:
    with p.suppose(between(1, phase, K - 1)):
        one = p.by(union(A_=Fn(l, misses(l, phase)), last=K), p.given[3].at(phase))
    every = p.by(union(A_=Fn(phase, _arm_misses(phase)), last=K - 1, c=K * c), one, over=[phase])
    p.qed(every, p.by(within(Wrong(), ANY_MISS), no_error))
