"""The bound of Szörényi et al. on the empirical quantile, at one sample size n.

It is (π²n²/6)·exp(−2n(r − a)²), on the probability that at least a share r of n draws fall beyond a point, where each
falls with the probability a < r. That is the bound of `dkw_massart.py` times π²n²/6, which is above 1. That it holds at
all n at once is not claimed.

`rivals/szorenyi.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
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
