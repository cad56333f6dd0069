"""At one point, the DKW bound is Chernoff's with Pinsker's inequality."""

from sympy import exp

from bounds.symbols import n
from verify.library.derivations.general.binomial import pinsker
from verify.library.derivations.general.counting import (
    CHANCE_HIGH,
    CHANCE_LOW,
    SEEN_HIGH,
    SEEN_LOW,
    share_above,
    share_below,
)
from verify.library.derivations.general.quantiles import HIGH, LOW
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
    p.qed(pinsker)


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.qed(p.by(weaker(w=P(HIGH), a=CHANCE_HIGH, r=SEEN_HIGH), share_above))


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.qed(p.by(weaker(w=P(LOW), a=CHANCE_LOW, r=SEEN_LOW), share_below))
