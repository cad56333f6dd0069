"""Proposition 4: the k-th largest draw X(k) and the spacing S(k − 1) above it are negatively associated.

Negative association means that E[f(X(k))·g(S(k − 1))] ≤ E[f(X(k))]·E[g(S(k − 1))], where S(k − 1) = X(k − 1) − X(k). It
needs a law on [0, ∞) whose hazard rate never falls.

`general/association.py` proves it for all non-increasing functions, by Harris' inequality. A claim has to be one
formula, so this one is the case of exp(−λ·X(k)) and exp(−μ·S(k − 1)).

`paper/proposition4.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from sympy import exp

from bounds.symbols import k, lam, mu
from verify.library.derivations.general.association import association
from verify.library.derivations.general.means import dominated_by
from verify.library.derivations.general.sample import order_representation, spacing_representation
from verify.library.paper.proposition4 import CLAIM
from verify.proofs.formulas import Both, Fn
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import S, X, x


@derives(CLAIM, "association")
def exponentials(p: Proof) -> None:
    """λ, μ, the spacing and the draws are all at least 0. So both factors lie in [0, 1], and the means are finite."""
    of_statistic = exp(-lam * X(k))
    of_spacing = exp(-mu * S(k - 1))
    at_most_1 = p.have(Both(of_statistic <= 1, of_spacing <= 1), order_representation, spacing_representation(k=k - 1))
    for term in (of_statistic, of_spacing, of_statistic * of_spacing):
        p.by(dominated_by(term, plus=1), at_most_1)
    p.qed(p.by(association(k=k - 1, a=1, f=Fn(x, exp(-lam * x)), g=Fn(x, exp(-mu * x)))))
