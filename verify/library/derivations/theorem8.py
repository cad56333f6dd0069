"""Theorem 8: a bound on the probability that Q-SAR returns the wrong arms, with no least budget.

Q-SAR is the paper's bandit algorithm, which looks for the m of K arms with the highest τ-quantiles, and accepts or
rejects one arm in each phase. In the phase with j arms left, each has had n ≥ (budget − K)/(j·log_bar) draws, where
log_bar = 1/2 + (1/2 + 1/3 + … + 1/K). An arm's gap is how far its quantile is from the nearest on the other side of the
m-th place, and Δ is the j-th smallest gap. Q-SAR errs only if, in some phase, some estimate is off by Δ/4.

Lemma 4's two-sided bound (`lemma4.both`) on one such miss is

    2·exp(−n·j/T + c),   with c = L²Δ²/(8(4α̃ + β̃Δ)) and T = j/((1 − τ)c),

where L is the arm's least hazard rate, and α̃ and β̃ are its constants in that lemma. The paper's H_tilde is the
maximum of T over the arms and over j, and its C is the maximum of c. A union bound over the K arms and the K − 1 phases
then gives

    P(error) ≤ 2K²·exp(−(budget − K)/(log_bar·H_tilde) + C).

`conclude_from_tail` takes these steps. Its `complexity` is the bound on T, and its `excess` is the bound on c.

`paper/theorem8.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from bounds.symbols import C, H_tilde
from verify.library.derivations import lemma4
from verify.library.derivations.general.budget import conclude_from_tail
from verify.library.paper.theorem8 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof


@derives(CLAIM, "error")
def error(p: Proof) -> None:
    conclude_from_tail(p, lemma4.both, complexity=H_tilde, excess=C)
