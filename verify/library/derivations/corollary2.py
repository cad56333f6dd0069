"""Corollary 2: both tails of an order statistic about its mean, in terms of the deviation ε.

X(k) is the k-th largest of n draws. U is *sub-gamma*, with the variance factor v and the scale c, if log E[exp(λU)] is
at most λ²v/(2(1 − cλ)) for 0 ≤ λ < 1/c.

Lemma 1 says that `RIGHT_DEVIATION` = X(k) − E[X(k)] is sub-gamma. Lemma 2 says that its negative, `LEFT_DEVIATION`, is
sub-gamma with the scale 0. Chernoff's method (`tail_at_radius`) turns each into Bernstein's bound
P(U ≥ ε) ≤ exp(−ε²/(2(v + cε))), which is the claim. `order_mean` shows that E[X(k)] exists, and `over=[t]` has
the lemma's bound shown for every tilt t, as the premise that U is sub-gamma asks.

`paper/corollary2.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from bounds.symbols import epsilon
from verify.library.derivations import lemma1, lemma2
from verify.library.derivations.general.bernstein import LEFT_DEVIATION, RIGHT_DEVIATION
from verify.library.derivations.general.chernoff import tail_at_radius
from verify.library.derivations.general.goals import event_in
from verify.library.derivations.general.sample import order_mean
from verify.library.paper.corollary2 import CLAIM
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import t


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    bernstein = tail_at_radius(U=RIGHT_DEVIATION, v=lemma1.VARIANCE, c=lemma1.SCALE, r=epsilon, A=event_in(p.goal))
    p.qed(order_mean, p.by(bernstein, lemma1.mgf(lam=t), over=[t]))


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    gaussian = tail_at_radius(U=LEFT_DEVIATION, v=lemma2.VARIANCE, c=0, r=epsilon, A=event_in(p.goal))
    p.qed(order_mean, p.by(gaussian, lemma2.mgf(lam=t), over=[t]))
