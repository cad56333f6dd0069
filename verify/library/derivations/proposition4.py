"""Proposition 4. The claim tries two exponentials, and `association` covers all non-increasing functions."""

from sympy import exp

from bounds.symbols import k, lam, mu
from verify.library.derivations.general.association import association
from verify.library.derivations.general.means import bounded
from verify.library.derivations.general.sample import order, spacing
from verify.library.paper.proposition4 import CLAIM
from verify.proofs.formulas import Both, Fn
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import S, X, x


@derives(CLAIM, "association")
def exponentials(p: Proof) -> None:
    lower, upper = exp(-lam * X(k)), exp(-mu * S(k - 1))
    small = p.have(Both(lower <= 1, upper <= 1), order, spacing(k=k - 1))
    for term in (lower, upper, lower * upper):
        p.by(bounded(term, plus=1), small)
    p.qed(p.by(association(k=k - 1, a=1, f=Fn(x, exp(-lam * x)), g=Fn(x, exp(-mu * x)))))
