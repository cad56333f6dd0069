"""Corollary 1 holds without its condition on ε."""

from verify.library.derivations import corollary1_every_epsilon
from verify.library.paper.corollary1 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(corollary1_every_epsilon.right)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.qed(corollary1_every_epsilon.left)
