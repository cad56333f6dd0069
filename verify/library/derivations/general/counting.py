"""Bounds that count draws: X(k) is past a point when a share of the draws is, each with a smaller chance."""

from sympy import exp

from bounds.symbols import epsilon, k, n, tau
from verify.library.derivations.general.binomial import below, kl_above, kl_below, positive
from verify.library.derivations.general.law import RISING, inverts, origin, tangent
from verify.library.derivations.general.means import within
from verify.library.derivations.general.quantiles import HIGH, LOW
from verify.library.derivations.general.sample import order
from verify.proofs.formulas import AtMost, Both, If, When
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import H, P, Q, X, Y, divergence, x, y

SEEN_HIGH, CHANCE_HIGH = k / n, exp(-H(Q + epsilon))
SEEN_LOW, CHANCE_LOW = (n - k + 1) / n, 1 - exp(-H(Q - epsilon))


@lemma("H does not fall", RISING, shows=If(x <= y, H(x) <= H(y)) & (H(x) >= 0))
def cumulative_rises(p: Proof) -> None:
    p.qed(tangent, tangent(x=0, y=x), tangent(x=0), origin(x=0), origin, origin(x=y))


@lemma(
    "the binomial bound above a quantile",
    RISING,
    Both(tau < 1, k < n, CHANCE_HIGH < SEEN_HIGH),
    shows=P(HIGH) <= exp(-n * divergence(SEEN_HIGH, CHANCE_HIGH)),
)
def share_above(p: Proof) -> None:
    twin = p.by(order)
    wider = p.by(
        within(HIGH, AtMost(H(Q + epsilon), Y(k))), twin, inverts(t=Y(k)), cumulative_rises(x=Q + epsilon, y=X(k))
    )
    p.qed(wider, p.by(kl_above(y=H(Q + epsilon), r=SEEN_HIGH)))


@lemma(
    "the binomial bound below a quantile",
    RISING,
    Both(tau < 1, k > 1, k <= n, CHANCE_LOW < SEEN_LOW),
    shows=(CHANCE_LOW >= 0) & (P(LOW) <= When(CHANCE_LOW > 0, exp(-n * divergence(SEEN_LOW, CHANCE_LOW)), 0)),
)
def share_below(p: Proof) -> None:
    twin, level = p.by(order), H(Q - epsilon)
    wider = p.by(within(LOW, AtMost(Y(k), level)), twin, inverts(t=Y(k)), cumulative_rises(x=X(k), y=Q - epsilon))
    with p.suppose(level > 0):
        inside = p.have(
            below(level) <= exp(-n * divergence(SEEN_LOW, CHANCE_LOW)), p.by(kl_below(y=level, r=1 - SEEN_LOW))
        )
    p.qed(wider, inside, positive(y=level), cumulative_rises(x=Q - epsilon))
