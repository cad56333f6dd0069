"""At one n, the bound is DKW's times π²n²/6, which is above 1."""

from verify.library.derivations import dkw_massart
from verify.library.rivals.szorenyi import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(dkw_massart.right)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.qed(dkw_massart.left)
