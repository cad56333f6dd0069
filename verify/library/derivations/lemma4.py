"""Lemma 4: the tails of the empirical quantile, in terms of the sample size n and with no condition on it.

`general/quantiles.py` bounds the tails by exp(−kL²ε²/(2 + Lε)) on the right, and by exp(−n(1 − τ)L²ε²/(2τ)) on the
left. With k = ⌊n(1 − τ)⌋, the lemma's bounds are larger, which is a matter of arithmetic. This avoids the faulty steps
of the printed proof.

The empirical τ-quantile is the k-th largest of n draws, and ε is its distance from the true one. L > 0 is a lower bound
on the law's hazard rate, which never falls (the paper's Assumption 1). `conclude_by_rate` reads the rate r from a goal
P(…) ≤ c·exp(−r), and has arithmetic show that r is at most the rate of the lemma that it is given.

`paper/lemma4.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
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
