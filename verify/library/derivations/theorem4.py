"""Theorem 4: Q-SAR returns the wrong arms with a probability of at most 2K²·exp(−(budget − K)/(log_bar·H)).

Here H is the paper's complexity of the K arms, and not a cumulative hazard. `general/budget.py` has the argument: a
union bound over the arms and the phases, with Lemma 3 for each estimate. Early phases can have too few draws for
Lemma 3 as the paper states it, so it is used in the form that has no condition on n.

Q-SAR is the paper's bandit algorithm, which looks for the m of K arms with the highest τ-quantiles, and accepts or
rejects one arm in each phase. log_bar is 1/2 + (1/2 + 1/3 + … + 1/K). Lemma 3 bounds the probability that an empirical
quantile of n draws is off by ε.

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
