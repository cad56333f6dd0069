"""Theorem 2: both tails of the empirical quantile, about the true quantile.

The empirical τ-quantile is X(k), the k-th largest of n draws, with k = ⌊n(1 − τ)⌋. Each bound has the form
P(deviation ≥ radius) ≤ exp(−γ), and b is the constant of Theorem 1.

Lemmas 1 and 2 bound its tails about its own mean, and by Theorem 1 that mean is within b/n of the true quantile. The
theorem's radii are the lemmas' plus b/n, so each of its events implies the lemma's.

`paper/theorem2.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from bounds.symbols import b
from verify.library.derivations import lemma1, lemma2, theorem1
from verify.library.derivations.general.goals import event_in
from verify.library.derivations.general.means import implies_event
from verify.library.paper.theorem2 import CLAIM
from verify.proofs.tactics.lemmas import Lemma, derives
from verify.proofs.tactics.writing import Proof


def _shift_by_bias(p: Proof, tail_about_mean: Lemma) -> None:
    """Prove a bound on a tail about the quantile, from the bound on the same tail about the mean."""
    wider_event = event_in(tail_about_mean.conclusion)
    is_less_likely = p.by(implies_event(event_in(p.goal), wider_event), theorem1.bias(b_upper=b))
    p.qed(is_less_likely, tail_about_mean)


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    _shift_by_bias(p, lemma1.tail)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    _shift_by_bias(p, lemma2.tail)
