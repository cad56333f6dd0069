"""Corollary 1 for every ε > 0: both tails of the empirical quantile, with no least deviation.

`general/quantiles.py` bounds the tails by exp(−kL²ε²/(2 + Lε)) on the right, and by exp(−n(1 − τ)L²ε²/(2τ)) on the
left. The corollary's exponents are smaller in size for every bias constant b ≥ 0, which is a matter of arithmetic.

The empirical τ-quantile is X(k), the k-th largest of n draws, with k = ⌊n(1 − τ)⌋. L > 0 is a lower bound on the law's
hazard rate, which never falls (the paper's Assumption 1). `conclude_by_rate` reads the rate r from a goal
P(…) ≤ c·exp(−r), and has arithmetic show that r is at most the rate of the lemma that it is given.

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
