"""Boucheron and Thomas' bound on the right tail of the median of n absolute Gaussians.

X(k) is the k-th largest draw, with k = n/2, and U = X(k) − E[X(k)] is `RIGHT_DEVIATION`. L is the law's least hazard
rate. The claim is

    P(U ≥ √(2vγ) + 2γ·√(v/n)) ≤ exp(−γ),   with v = 16/(π·log 2·nL²), which is about 3.7/(kL²).

U is *sub-gamma*, with the variance factor v and the scale c, if log E[exp(λU)] is at most λ²v/(2(1 − cλ)) for
0 ≤ λ < 1/c. It then has Bernstein's tail, P(U ≥ √(2vγ) + cγ) ≤ exp(−γ). Assumption 1 is that the support is [0, ∞), and
that the hazard rate never falls and is at least L > 0. Under it, the lemma `sub_gamma` allows c = 1/(kL), and any v
that is at least `LEAST_VARIANCE` = Σ 1/(iL)² over i from k to n. That sum is at most 2/(kL²), so the claim's v will do.
The claim's scale 2·√(v/n) is about 2.7/(kL), so its event implies Bernstein's.

The kernel has no term for the Gaussian, so the fact that this law meets Assumption 1 is left in words. The claim's
proof status is therefore only `argued`.

`rivals/boucheron_thomas.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the
proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from dataclasses import replace

from sympy import sqrt

from bounds.symbols import L, gamma, k
from verify.claims import ASSUMPTION_1
from verify.library.derivations.general.bernstein import LEAST_VARIANCE, RIGHT_DEVIATION, sub_gamma
from verify.library.derivations.general.chernoff import tail_at_confidence
from verify.library.derivations.general.goals import event_in
from verify.library.derivations.general.sample import order_mean
from verify.library.derivations.general.sums import inverse_squares, reciprocal_sum
from verify.library.rivals.boucheron_thomas import CLAIM, v
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import t


@derives(replace(CLAIM, assumes=(ASSUMPTION_1,)), "right", missing="that an absolute Gaussian meets Assumption 1")
def right(p: Proof) -> None:
    """X(k) − E[X(k)] is sub-gamma with the claim's variance factor, and so has Bernstein's tail."""
    p.by(order_mean)
    scale = 1 / (k * L)
    # `reciprocal_sum(k, 2)` is Σ 1/i² over i from k to n.
    sum_bound = p.have(reciprocal_sum(k, 2) <= 2 / k, inverse_squares)
    v_is_large_enough = p.have(v >= LEAST_VARIANCE, sum_bound)
    is_sub_gamma = p.by(sub_gamma(v=v, c=scale), v_is_large_enough)
    bernstein = tail_at_confidence(U=RIGHT_DEVIATION, v=v, c=scale, r=sqrt(2 * v * gamma), A=event_in(p.goal))
    p.qed(p.by(bernstein, is_sub_gamma, over=[t]))
