"""The printed proof of Theorem 8, which bounds the probability that Q-SAR returns the wrong arms, at any budget N.

Q-SAR is the paper's bandit algorithm, which looks for the m of K arms with the highest τ-quantiles, and accepts or
rejects one arm in each phase. An arm's gap is how far its quantile is from the nearest on the other side of the m-th
place, and the gap Δ of the phase with j arms left is the j-th smallest.

Q-SAR makes no error while every estimate is within a quarter of its phase's gap Δ (`_elimination.py`). Lemma 4 bounds
the probability that one estimate is further off, and a union bound adds those up. In the phase with j arms left, each
has had n draws. log_bar is 1/2 + (1/2 + 1/3 + … + 1/K). The constants H-tilde and C are each the maximum of a term over
the arms and over j.

`paper/theorem8.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, `Uses` cites another statement, and `Slip` pairs a
misprinted line with the one that was meant. No verdict rests on these steps (see `printed_proofs/__init__.py`).
"""

from sympy import exp

from bounds.bandit.complexity import TERMS
from bounds.constants import expanded
from bounds.symbols import C, Delta, H_tilde, K, budget, epsilon, j, log_bar, n, tau
from verify.claims import Route
from verify.library.paper import lemma4
from verify.library.paper.theorem8 import ERROR
from verify.library.printed_proofs._common import UNION, u, v, w
from verify.library.printed_proofs._elimination import NO_ERROR_ON_XI, count_of_terms
from verify.proofs.audit.steps import Holds, Slip, Uses, at_most, equation, rate_of_bound

FACTOR_TWO = Slip(
    Holds("factor-two", "One line quotes Lemma 4 without its factor 2.", at_most(2 * exp(-u), exp(-u))),
    count_of_terms(ERROR),
)
"""The printed line drops a factor that the next one restores. See the erratum `theorem8-factor`."""

# Lemma 4's bound has the factor 2, and the union bound has at most K(K − 1) terms, one for each arm and phase.
# `count_of_terms` checks that 2K(K − 1) is at most the theorem's factor, 2K². Two steps below compare the rates.
#
# A *rate* is the r of a bound A·exp(−r). Lemma 4's is (n(1 − τ) − 1)·L²ε²/(2(α̃ + β̃ε)), for the arm's constants L, α̃
# and β̃. The term of C is c = L²Δ²/(8(4α̃ + β̃Δ)), and the term of H-tilde is j/((1 − τ)c). The theorem's rate is
# (N − K)/(log_bar·H_tilde) − C.
_PROOF = (
    Uses("lemma4", "two-sided"),
    UNION,
    Holds(
        "complexity",
        "At ε = Δ/4, Lemma 4's exponent is n·j over the term of H-tilde, less the term of C.",
        equation(rate_of_bound(lemma4.BOTH).subs(epsilon, Delta / 4), expanded(n * j / TERMS[H_tilde] - TERMS[C])),
        (tau < 1,),
    ),
    Holds(
        "phase-length",
        "The phase with j arms has n ≥ (N − K)/(j·log-bar), and the terms w and v are at most their maxima.",
        at_most(rate_of_bound(ERROR), n * j / w - v),
        (n >= (budget - K) / (log_bar * j), w <= H_tilde, v <= C, budget >= K),
    ),
    FACTOR_TWO,
    *NO_ERROR_ON_XI,
)

ROUTES = (Route(ERROR, "printed", _PROOF),)
