"""From a bound on an MGF to a bound on a tail."""

from typing import Any

from sympy import exp, sqrt

from bounds.symbols import gamma
from verify.library.derivations.general.elementary import exp_of_sum
from verify.library.derivations.general.sample import log_mgf_at_most
from verify.proofs.formulas import AtMost, Both, If, Refused, Surely, conjuncts
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import MARKOV, A, U
from verify.proofs.theory.terms import P, c, for_all, r, t, v, w


def sub_gamma_at(tilt: Any, term: Any, variance: Any, scale: Any) -> Any:
    """The log-MGF bound of a sub-gamma term, at one tilt."""
    bound = tilt**2 * variance / (2 * (1 - scale * tilt))
    return If(Both(tilt >= 0, scale * tilt < 1), log_mgf_at_most(tilt, term, bound))


SUB_GAMMA = (v > 0, c >= 0, for_all(t, sub_gamma_at(t, U, v, c)))


@lemma("Chernoff's method", t >= 0, log_mgf_at_most(t, U, w), Surely(If(A, r <= U)), shows=P(A) <= exp(w - t * r))
def chernoff(p: Proof) -> None:
    markov = p.by(MARKOV(U=exp(t * U), c=exp(t * r)), p.given[2])
    p.qed(markov, p.given[1], exp_of_sum(x=w - t * r, y=t * r))


@lemma(
    "a sub-gamma tail, at a given radius",
    *SUB_GAMMA,
    r >= 0,
    Surely(If(A, r <= U)),
    shows=P(A) <= exp(-(r**2) / (2 * (v + c * r))),
)
def tail_at_radius(p: Proof) -> None:
    tilt, rate = r / (v + c * r), r**2 / (2 * (v + c * r))
    p.qed(p.by(chernoff(t=tilt, w=rate), p.given[2].at(tilt)))


@lemma(
    "a sub-gamma tail, at a given confidence",
    *SUB_GAMMA,
    Both(r >= 0, 2 * v * gamma <= r**2),
    Surely(If(A, r + c * gamma <= U)),
    shows=P(A) <= exp(-gamma),
)
def tail_at_confidence(p: Proof) -> None:
    root = sqrt(2 * v * gamma)
    tilt, rate = root / (v + c * root), v * gamma / (v + c * root)
    p.qed(p.by(chernoff(t=tilt, w=rate, r=root + c * gamma), p.given[2].at(tilt), p.given[4]))


def event_in(goal: Any) -> Any:
    """The event whose chance a goal bounds."""
    for part in conjuncts(goal):
        if isinstance(part, AtMost) and isinstance(part.args[0], P):
            return part.args[0].args[0]
    raise Refused("it does not bound a chance")
