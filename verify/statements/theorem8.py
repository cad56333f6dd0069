"""Theorem 8: Q-SAR's probability of error, with no condition on the budget."""

from sympy import exp

from bounds.bandit.complexity import BOUNDS, TERMS
from bounds.constants import expanded
from bounds.symbols import (
    C,
    Delta,
    H_tilde,
    K,
    budget,
    epsilon,
    j,
    log_bar,
    n,
    tau,
)
from verify.claim import Claim, Part
from verify.proofs.common import (
    UNION,
    u,
    v,
    w,
)
from verify.proofs.elimination import NO_ERROR_ON_XI, count
from verify.proofs.steps import Holds, Route, Slip, Uses, at_most, rate, same
from verify.quantities import Error
from verify.settings.bandits import Bandits
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.statements import lemma4

ERROR = Part("error", Error(), BOUNDS["theorem8"])

FACTOR_TWO = Slip(
    Holds("factor-two", "One line quotes Lemma 4 without its factor 2.", at_most(2 * exp(-u), exp(-u))),
    count(ERROR),
)
_PROOF = (
    Uses("lemma4", "two-sided"),
    UNION,
    Holds(
        "complexity",
        "At ε = Δ/4, Lemma 4's exponent is n·j over the term of H-tilde, less the term of C.",
        same(rate(lemma4.BOTH).subs(epsilon, Delta / 4), expanded(n * j / TERMS[H_tilde] - TERMS[C])),
        (tau < 1,),
    ),
    Holds(
        "phase-length",
        "The phase with j arms has n ≥ (N − K)/(j·log-bar), and the terms w and v are at most their maxima.",
        at_most(rate(ERROR), n * j / w - v),
        (n >= (budget - K) / (log_bar * j), w <= H_tilde, v <= C, budget >= K),
    ),
    FACTOR_TWO,
    *NO_ERROR_ON_XI,
)

CLAIM = Claim(
    "theorem8",
    "Q-SAR's probability of error, at any budget",
    Bandits("theorem8"),
    (ERROR,),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The value shown is a ceiling on the error: the proof's union bound, with each arm's exact tails.",
    routes=(Route(ERROR, "printed", _PROOF),),
)
