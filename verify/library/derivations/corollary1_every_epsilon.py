"""Corollary 1 for every ε > 0: both tails of the empirical quantile, with no least deviation.

The empirical τ-quantile is the k-th largest of n draws, with k = ⌊n(1 − τ)⌋ ≥ 1, and ε is its distance from the true
one. L > 0 is a lower bound on the law's hazard rate, which never falls (the paper's Assumption 1). The *rate* of a
bound c·exp(−r) is r. With u = L²ε², the rates are

            in `general/quantiles.py`   in the corollary
    right   k·u/(2 + Lε)                k·u/(4 + 4Lε)
    left    n(1 − τ)·u/(2τ)             (k − 1)²·u/(4(n − k + 1))

The last column is for the bias constant b = 0, and any b > 0 only lowers it. In each row the corollary's rate is the
smaller: on the left, because k − 1 ≤ n(1 − τ) and n − k + 1 ≥ nτ. `conclude_by_rate` reads the goal's rate, and has
arithmetic show that it is at most the rate of the lemma that is passed in.

`ours/repairs/corollary1_every_epsilon.py` has the statement. Each function under `@derives` writes a proof into `p`.
The kernel (the proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make
one. `derivations/__init__.py` has the notation, and says how to read a proof.
"""

from verify.library.derivations.general.quantiles import conclude_by_rate, tail_above, tail_below
from verify.library.ours.repairs.corollary1_every_epsilon import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    conclude_by_rate(p, tail_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    conclude_by_rate(p, tail_below)
