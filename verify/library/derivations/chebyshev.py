"""Chebyshev's inequality for the empirical quantile X(k), about the true quantile Q.

X(k) is the k-th largest of n draws, and B = E[X(k)] − Q is its bias. To miss Q by ε, X(k) must miss its own mean by the
radius r = ε − B above, or r = ε + B below. For r > 0, Markov's inequality for the square of
`RIGHT_DEVIATION` = X(k) − E[X(k)] bounds the probability of that by Var X(k)/r².

The claim makes Assumption 1: the support is [0, ∞), and the hazard rate never falls and is at least L > 0. That serves
only to make the variance finite.

`rivals/chebyshev.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from sympy import Expr

from bounds.symbols import epsilon, k
from verify.library.derivations.general.bernstein import RIGHT_DEVIATION
from verify.library.derivations.general.goals import event_in
from verify.library.derivations.general.sample import order_variance
from verify.library.rivals.chebyshev import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import MARKOV
from verify.proofs.theory.terms import E, Q, X


def _by_markov(p: Proof, radius: Expr) -> None:
    """Prove the goal, whose event implies that X(k) is at least `radius` from its mean."""
    variance_is_finite = p.by(order_variance)
    p.qed(variance_is_finite, MARKOV(A=event_in(p.goal), U=RIGHT_DEVIATION**2, c=radius**2))


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    _by_markov(p, epsilon + Q - E(X(k)))


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    _by_markov(p, epsilon - Q + E(X(k)))
