"""The bound of Szörényi et al. on the empirical quantile, at one sample size n.

It is the bound of `dkw_massart.py` times π²n²/6, which is above 1. That it holds at all n at once is not claimed.

`derivations/__init__.py` has the notation, and says how to read a proof.
"""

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
