"""The worst-case tails, at the rank floor(n(1 - tau)) + 1."""

from verify.library.derivations.general.quantiles import both_tails, by_rate, tail_above, tail_below
from verify.library.ours.sharp_inverse_cdf import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    by_rate(p, tail_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    by_rate(p, tail_below)


@derives(CLAIM, "two-sided")
def both(p: Proof) -> None:
    by_rate(p, both_tails)
