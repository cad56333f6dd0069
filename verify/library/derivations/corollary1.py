"""Corollary 1: both tails of the empirical quantile, in terms of the deviation ε.

The paper states it only for large enough ε. `corollary1_every_epsilon.py` derives the same bounds for every ε > 0, so
this is a special case.

`paper/corollary1.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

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
