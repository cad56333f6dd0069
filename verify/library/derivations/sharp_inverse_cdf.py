"""Our tail bounds for the `inverse-cdf` estimator of a quantile, whose rank is k = ⌊n(1 − τ)⌋ + 1.

`general/quantiles.py` bounds the tails by exp(−kL²ε²/(2 + Lε)) on the right, and by exp(−n(1 − τ)L²ε²/(2τ)) on the
left, at this rank too. The claim weakens the first by k ≥ n(1 − τ), and the result is also weaker than the second.

`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from verify.library.derivations.general.quantiles import both_tails, conclude_by_rate, tail_above, tail_below
from verify.library.ours.sharp_inverse_cdf import CLAIM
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
