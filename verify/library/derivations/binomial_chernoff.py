"""Chernoff's bound for the number of draws beyond a point, as a bound on the empirical quantile.

The claim's two parts are just the two lemmas of `general/counting.py`, which prove them by a change of measure.

The empirical τ-quantile is X(k), the k-th largest of n draws, with k = ⌊n(1 − τ)⌋. To miss the true quantile by ε, it
needs at least some share r of the draws to lie beyond a point, where each lies with a probability a < r. The bound on
that is exp(−n·KL(r ‖ a)), with KL the Kullback-Leibler divergence of two coins.

`rivals/binomial_chernoff.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the
proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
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
