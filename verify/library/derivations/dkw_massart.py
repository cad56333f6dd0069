"""The Dvoretzky-Kiefer-Wolfowitz bound with Massart's constant, at the one point that a quantile needs.

At one point it is Hoeffding's bound exp(−2n(r − a)²), on the probability that at least a share r of n draws fall in a
set whose probability is a < r. That follows from Chernoff's bound exp(−n·KL(r ‖ a)) in `general/counting.py`, by
Pinsker's inequality KL(r ‖ a) ≥ 2(r − a)². That the bound holds at all points at once is not claimed.

KL is the Kullback-Leibler divergence of two coins. `TOO_HIGH` and `TOO_LOW` are the events that the empirical quantile
misses the true one, Q, by ε. That estimate is the k-th largest draw. So it is too high only if the share r = k/n of the
draws are at or above Q + ε, and too low only if r = (n − k + 1)/n are at or below Q − ε. The probability a is that of
one draw falling there. `binomial_above` and `binomial_below` are Chernoff's bounds on the two events. The claim assumes
a < r, and k > 1 on the left, so that r < 1.

`rivals/dkw_massart.py` has the statement. Each function under `@lemma` or `@derives` writes a proof into `p`. The
kernel (the proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make
one. `derivations/__init__.py` has the notation, and says how to read a proof.
"""

from sympy import exp

from bounds.symbols import n
from verify.library.derivations.general.binomial import pinsker
from verify.library.derivations.general.counting import (
    PROBABILITY_ABOVE,
    PROBABILITY_BELOW,
    SHARE_ABOVE,
    SHARE_BELOW,
    binomial_above,
    binomial_below,
)
from verify.library.derivations.general.quantiles import TOO_HIGH, TOO_LOW
from verify.library.rivals.dkw_massart import CLAIM
from verify.proofs.formulas import Both, When
from verify.proofs.tactics.lemmas import derives, lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import P, a, divergence, r, w


@lemma(
    "Chernoff's bound is below Hoeffding's",
    Both(a >= 0, a < r, r < 1),
    w <= When(a > 0, exp(-n * divergence(r, a)), 0),
    shows=w <= exp(-2 * n * (r - a) ** 2),
)
def weaker(p: Proof) -> None:
    """Whatever is at most Chernoff's bound, which is 0 for a = 0, is at most Hoeffding's."""
    p.qed(pinsker)


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(p.by(weaker(w=P(TOO_HIGH), a=PROBABILITY_ABOVE, r=SHARE_ABOVE), binomial_above))


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.qed(p.by(weaker(w=P(TOO_LOW), a=PROBABILITY_BELOW, r=SHARE_BELOW), binomial_below))
