"""Chernoff's bound for the number of draws beyond a point, as a bound on the empirical quantile.

The claim's two parts are just the two lemmas of `general/counting.py`, which prove them by a change of measure.

`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from verify.library.derivations.general.counting import binomial_above, binomial_below
from verify.library.rivals.binomial_chernoff import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(binomial_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.qed(binomial_below)
