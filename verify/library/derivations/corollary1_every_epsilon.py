"""Corollary 1 for every ε: its rates are below those of the worst-case tails."""

from verify.library.derivations.general.quantiles import by_rate, tail_above, tail_below
from verify.library.ours.repairs.corollary1_every_epsilon import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    by_rate(p, tail_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    by_rate(p, tail_below)
