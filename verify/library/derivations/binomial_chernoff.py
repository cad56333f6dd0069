"""Chernoff's bound for the binomial, by tilting the coin."""

from verify.library.derivations.general.counting import share_above, share_below
from verify.library.rivals.binomial_chernoff import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(share_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.qed(share_below)
