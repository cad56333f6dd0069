"""Chernoff's method: from a bound on a moment generating function (MGF) to a bound on a tail.

U is any random variable. It is *sub-gamma*, with the variance factor v and the scale c, if its MGF has
log E[exp(tU)] ≤ t²v/(2(1 − ct)) for each tilt t ≥ 0 with ct < 1. Its tail then has Bernstein's bound, here in both of
the usual forms. Each lemma is about any event A that implies a large U, so that a claim's own event can be put for A.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Expr, exp, sqrt

from bounds.symbols import gamma
from verify.library.derivations.general.elementary import exp_of_sum
from verify.library.derivations.general.sample import log_mgf_at_most
from verify.proofs.formulas import Both, Formula, If, Surely, TermLike
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import MARKOV, A, U
from verify.proofs.theory.terms import P, c, for_all, r, t, v, w


def sub_gamma_at(tilt: Expr, term: Expr, variance: TermLike, scale: TermLike) -> Formula:
    """Return the formula that says the term's log-MGF has the sub-gamma bound at this tilt, if that is in range."""
    bound = tilt**2 * variance / (2 * (1 - scale * tilt))
    return If(Both(tilt >= 0, scale * tilt < 1), log_mgf_at_most(tilt, term, bound))


SUB_GAMMA = (v > 0, c >= 0, for_all(t, sub_gamma_at(t, U, v, c)))
"""The premises that say U is sub-gamma."""


@lemma("Chernoff's method", t >= 0, log_mgf_at_most(t, U, w), Surely(If(A, r <= U)), shows=P(A) <= exp(w - t * r))
def chernoff(p: Proof) -> None:
    """Apply Markov's inequality to exp(tU), which is at least exp(tr) wherever A happens."""
    _, mgf_bound, implies_deviation = p.given
    markov = p.by(MARKOV(U=exp(t * U), c=exp(t * r)), implies_deviation)
    p.qed(markov, mgf_bound, exp_of_sum(x=w - t * r, y=t * r))


@lemma(
    "a sub-gamma tail, at a given radius",
    *SUB_GAMMA,
    r >= 0,
    Surely(If(A, r <= U)),
    shows=P(A) <= exp(-(r**2) / (2 * (v + c * r))),
)
def tail_at_radius(p: Proof) -> None:
    """Use Chernoff's method at the tilt r/(v + cr), where the bound on the log-MGF is half of tilt·r."""
    _, _, is_sub_gamma, _, _ = p.given
    tilt = r / (v + c * r)
    log_mgf_bound = r**2 / (2 * (v + c * r))
    p.qed(p.by(chernoff(t=tilt, w=log_mgf_bound), is_sub_gamma.at(tilt)))


@lemma(
    "a sub-gamma tail, at a given confidence",
    *SUB_GAMMA,
    Both(r >= 0, 2 * v * gamma <= r**2),
    Surely(If(A, r + c * gamma <= U)),
    shows=P(A) <= exp(-gamma),
)
def tail_at_confidence(p: Proof) -> None:
    """U reaches √(2vγ) + cγ with a probability of at most exp(−γ). Use Chernoff's method at the optimal tilt."""
    _, _, is_sub_gamma, _, implies_deviation = p.given
    root = sqrt(2 * v * gamma)
    tilt = root / (v + c * root)
    log_mgf_bound = v * gamma / (v + c * root)
    p.qed(p.by(chernoff(t=tilt, w=log_mgf_bound, r=root + c * gamma), is_sub_gamma.at(tilt), implies_deviation))
