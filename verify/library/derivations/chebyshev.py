"""Chebyshev's inequality is Markov's, for the square."""

from typing import Any

from bounds.symbols import epsilon, k
from verify.library.derivations.general.bernstein import RIGHT
from verify.library.derivations.general.chernoff import event_in
from verify.library.derivations.general.sample import order_variance
from verify.library.rivals.chebyshev import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import MARKOV
from verify.proofs.theory.terms import E, Q, X


def _squared(p: Proof, radius: Any) -> None:
    finite = p.by(order_variance)
    p.qed(finite, MARKOV(A=event_in(p.goal), U=RIGHT**2, c=radius**2))


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    _squared(p, epsilon + Q - E(X(k)))


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    _squared(p, epsilon - Q + E(X(k)))
