"""The worst-case tails in closed form. On the right the derivation gives k in place of 2k/3."""

from verify.library.derivations.general.quantiles import by_rate, closed_above, tail_below
from verify.library.ours.sharp_closed_form import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(closed_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    by_rate(p, tail_below)
