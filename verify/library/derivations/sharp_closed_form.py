"""Our closed forms for the tails of the empirical quantile, which are free of the bias constant b.

Both are lemmas of `general/quantiles.py`. On the right that gives exp(−k·φ(−Lε)), which is stronger than the claim's
exp(−(2k/3)·φ(−Lε)).

`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from verify.library.derivations.general.quantiles import closed_above, conclude_by_rate, tail_below
from verify.library.ours.sharp_closed_form import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(closed_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    conclude_by_rate(p, tail_below)
