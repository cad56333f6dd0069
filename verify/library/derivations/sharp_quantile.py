"""The exponential is the worst case, as R has a slope of at most 1/L."""

from verify.library.derivations.general.quantiles import worst_above, worst_below
from verify.library.ours.sharp_quantile import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(worst_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.qed(worst_below)
