"""Theorem 8: a bound on the probability that Q-SAR returns the wrong arms, with no least budget.

`general/budget.py` has the argument: a union bound over the arms and the phases, with Lemma 4 for each estimate. That
lemma's exponent has two terms. The first gives the paper's complexity H_tilde, and the second its constant C.

Q-SAR is the paper's bandit algorithm, which looks for the m of K arms with the highest τ-quantiles, and accepts or
rejects one arm in each phase. The bound is 2K²·exp(−(budget − K)/(log_bar·H_tilde) + C). Lemma 4 bounds the probability
that an empirical quantile is off by ε.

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
