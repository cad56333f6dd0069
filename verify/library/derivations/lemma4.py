"""Lemma 4: the tails of the empirical quantile, in terms of the sample size n and with no condition on it.

`general/quantiles.py` bounds the tails by exp(−kL²ε²/(2 + Lε)) on the right, and by exp(−n(1 − τ)L²ε²/(2τ)) on the
left. With k = ⌊n(1 − τ)⌋, the lemma's bounds are larger, which is a matter of arithmetic. This avoids the faulty steps
of the printed proof.

`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from verify.library.derivations.general.quantiles import both_tails, conclude_by_rate, tail_above, tail_below
from verify.library.paper.lemma4 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    conclude_by_rate(p, tail_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    conclude_by_rate(p, tail_below)


@derives(CLAIM, "two-sided")
def both(p: Proof) -> None:
    conclude_by_rate(p, both_tails)
