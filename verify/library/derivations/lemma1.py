"""Lemma 1: the k-th largest draw X(k), less its mean, is sub-gamma on the right, with v = 2/(kL²) and c = 2/(kL).

U = X(k) − E[X(k)] is *sub-gamma*, with the variance factor v and the scale c, if its log-MGF log E[exp(λU)] is at most
λ²v/(2(1 − cλ)) for 0 ≤ λ < 1/c. L > 0 is a lower bound on the law's hazard rate, which never falls (the paper's
Assumption 1).

Theorem 3 bounds the log-MGF by (λk/2)·E[S(k)·(exp(λ·S(k)) − 1)], where S(k) is the spacing below X(k). That rises with
the spacing, which is at most Z(k)/(kL) for a standard exponential Z(k). For the exponential the mean is a gamma
integral. Chernoff's method then gives the tail.

`paper/lemma1.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from sympy import exp, sqrt

from bounds.constants import expanded
from bounds.symbols import L, c_r, gamma, k, lam, v_r
from verify.library.derivations import theorem3
from verify.library.derivations.general.bernstein import RIGHT_DEVIATION
from verify.library.derivations.general.chernoff import tail_at_confidence
from verify.library.derivations.general.goals import event_in
from verify.library.derivations.general.means import dominated_by, exponential_moments
from verify.library.derivations.general.sample import has_mean, order_mean, renyi, spacing_representation
from verify.library.paper.lemma1 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import GAMMA_INTEGRALS
from verify.proofs.theory.terms import E, S, Z, between, t

VARIANCE = expanded(v_r)
SCALE = expanded(c_r)


@derives(CLAIM, "mgf")
def mgf(p: Proof) -> None:
    """With μ = λ/(kL), the mean in Theorem 3 is at most (1/(1 − μ)² − 1)/(kL)."""
    integrand = S(k) * (exp(lam * S(k)) - 1)
    mu = lam / (k * L)
    p.by(renyi(k))
    spacing_bound = p.have(between(0, S(k), Z(k) / (k * L)), spacing_representation)
    mean_of_Z = p.by(exponential_moments(U=Z(k)))
    tilted_mean_of_Z = p.have(has_mean(Z(k) * exp(mu * Z(k)), 1 / (1 - mu) ** 2), GAMMA_INTEGRALS(U=Z(k), t=mu))
    # The integrand lies between 0 and (Z(k)·exp(μ·Z(k)) − Z(k))/(kL), so its mean is finite and at most the mean of
    # that.
    worst_case = p.by(
        dominated_by(integrand, (1 / (k * L), Z(k) * exp(mu * Z(k))), (-1 / (k * L), Z(k))), spacing_bound
    )
    mean_bound = p.have(E(integrand) <= (1 / (1 - mu) ** 2 - 1) / (k * L), worst_case, mean_of_Z, tilted_mean_of_Z)
    # The left side is at most (kμ²/2)·(2 − μ)/(1 − μ)², and the right side is kμ²/(1 − 2μ), with μ < 1/2.
    sub_gamma_form = p.have(lam * k / 2 * E(integrand) <= lam**2 * VARIANCE / (2 * (1 - SCALE * lam)), mean_bound)
    p.qed(worst_case, theorem3.right, sub_gamma_form)


@derives(CLAIM, "tail")
def tail(p: Proof) -> None:
    """A sub-gamma variable reaches √(2vγ) + cγ with a probability of at most exp(−γ)."""
    p.by(order_mean)
    bernstein = tail_at_confidence(
        U=RIGHT_DEVIATION, v=VARIANCE, c=SCALE, r=sqrt(2 * VARIANCE * gamma), A=event_in(p.goal)
    )
    p.qed(p.by(bernstein, mgf(lam=t), over=[t]))
