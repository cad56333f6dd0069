"""From a tail bound for one estimate to Q-SAR's error: what Theorems 4 and 8 share."""

from typing import Any

from sympy import floor

from bounds.symbols import K, budget, log_bar, tau
from verify.library.derivations.general.chernoff import event_in
from verify.library.derivations.general.elimination import error, gaps_positive, misses
from verify.library.derivations.general.means import within
from verify.library.derivations.general.quantiles import rate_in
from verify.library.derivations.general.ranks import below_first
from verify.proofs.formulas import Both, Fn
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition
from verify.proofs.theory.q_sar import ArmB, ArmL, Estimate, Samples, SmallGap, maximand, phase
from verify.proofs.theory.rules import f
from verify.proofs.theory.terms import Largest, P, a, between, family_of, i, j, l, u, v, w

ARM_IN_PHASE = Both(between(1, phase, K - 1), between(1, l, K))
LEFT_IN_PHASE = K + 1 - phase
_draws = Samples(phase)
RANK = floor(_draws * (1 - tau))
OF_THE_ARM = {"law": l, "L": ArmL(l), "b": ArmB(l), "n": _draws, "k": RANK, "epsilon": SmallGap(LEFT_IN_PHASE) / 4}
"""Puts arm l, in phase p, into a bound on the empirical quantile."""


@lemma(
    "each phase has its share of the budget",
    Both(tau < 1, Samples(1) * (1 - tau) >= 1),
    between(1, phase, K - 1),
    shows=Both(_draws >= 1, RANK >= 1, budget > K, _draws * LEFT_IN_PHASE >= (budget - K) / log_bar),
)
def schedule(p: Proof) -> None:
    p.qed(definition(_draws), definition(Samples(1)))


_inner = Fn(l, Largest(family_of(j, f(l, j), 1, K), 1))
_outer = Largest(family_of(l, _inner(l), 1, K), 1)


@lemma("a double maximum is at least each term", between(1, l, K), between(1, j, K), shows=f(l, j) <= _outer)
def at_most_maximum(p: Proof) -> None:
    everyone = {"D": Fn(i, True), "first": 1, "last": K}
    p.qed(below_first(**everyone, g=Fn(i, f(l, i)), l=j), below_first(**everyone, g=_inner))


def at_most(constant: Any) -> Any:
    """Cites that this arm's term, at this phase's gap, is at most the constant."""
    return at_most_maximum(f=Fn(l, Fn(j, maximand(constant, l, j))), j=LEFT_IN_PHASE)


def from_tail(p: Proof, tail: Any, complexity: Any, excess: Any = None) -> None:
    """The error bound, from a two-sided tail whose exponent is a term of `excess` less n·j over one of `complexity`."""
    bound = p.goal.args[1] / K**2
    with p.suppose(ARM_IN_PHASE):
        shared, gap = p.by(schedule), p.by(gaps_positive(j=LEFT_IN_PHASE))
        held = p.by(tail(**OF_THE_ARM), shared, gap, p.by(p.given[0].at(l)))
        far = p.by(within(misses(l, phase), event_in(held.formula)), definition(Estimate(l, phase)))
        term = maximand(complexity, l, LEFT_IN_PHASE)
        largest = p.have(Both(term > 0, term <= complexity), gap, at_most(complexity))
        rate = p.by(
            rate_from(a=term, v=complexity, u=(budget - K) / log_bar, w=_draws * LEFT_IN_PHASE), shared, largest
        )
        rest = [at_most(excess)] if excess else []
        slower = p.have(rate_in(held.formula) >= rate_in(p.goal), gap, rate, *rest)
        each = p.have(P(misses(l, phase)) <= bound, held, far, slower, gap)
    p.qed(p.by(error(c=bound), each, over=[phase, l]))


@lemma("a larger divisor gives less", Both(a > 0, a <= v, u >= 0, u <= w), shows=w / a >= u / v)
def rate_from(p: Proof) -> None:
    p.qed()
