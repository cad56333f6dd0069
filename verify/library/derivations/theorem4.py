"""Theorem 4: Q-SAR returns the wrong arms with a probability of at most 2K²·exp(−(budget − K)/(log_bar·H)).

Q-SAR is the paper's bandit algorithm, which looks for the m of K arms with the highest τ-quantiles, and accepts or
rejects one arm in each phase. In the phase with j arms left, each has had n ≥ (budget − K)/(j·log_bar) draws, where
log_bar = 1/2 + (1/2 + 1/3 + … + 1/K). An arm's gap is how far its quantile is from the nearest on the other side of the
m-th place, and Δ is the j-th smallest gap. Q-SAR errs only if, in some phase, some estimate is off by Δ/4.

Lemma 3's two-sided bound on one such miss is

    2·exp(−n·j/T),   with T = 8j(4α + βΔ)/((1 − τ)L²Δ²),

where L is the arm's least hazard rate, and α and β are its constants in that lemma. The paper's complexity H (not a
cumulative hazard) is the maximum of T over the arms and over j. A union bound over the K arms and the K − 1 phases then
gives the theorem. `conclude_from_tail` takes these steps. Early phases can have too few draws for Lemma 3 as the paper
states it, so it is used in the form that has no condition on n, `lemma3.every_n`.

`paper/theorem4.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from bounds.symbols import H
from verify.library.derivations import lemma3
from verify.library.derivations.general.budget import conclude_from_tail
from verify.library.paper.theorem4 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "error")
def error(p: Proof) -> None:
    conclude_from_tail(p, lemma3.every_n, complexity=H)
