"""Lemma 4: the tails of the empirical quantile, in terms of the sample size n and with no condition on it.

The empirical τ-quantile is the k-th largest of n draws, with k = ⌊n(1 − τ)⌋ ≥ 1, and ε is its distance from the true
one. L > 0 is a lower bound on the law's hazard rate, which never falls (the paper's Assumption 1). The *rate* of a
bound c·exp(−r) is r. With u = L²ε², the rates are

            in `general/quantiles.py`   in Lemma 4
    right   k·u/(2 + Lε)                at most (n(1 − τ) − 1)·u/(4 + 4Lε)
    left    n(1 − τ)·u/(2τ)             at most n(1 − τ)·u/(2α̃)
    both    the lesser of those two     (n(1 − τ) − 1)·u/(2(α̃ + β̃ε))

The paper's constants have α̃ ≥ 4 and β̃ ≥ 2L, and k > n(1 − τ) − 1. So in each row Lemma 4's rate is the smaller. This
avoids the faulty steps of the printed proof. `conclude_by_rate` reads the goal's rate, and has arithmetic show that it
is at most the rate of the lemma that is passed in.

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
