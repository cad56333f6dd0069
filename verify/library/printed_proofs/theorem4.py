"""The printed proof of Theorem 4, which bounds the probability that Q-SAR returns the wrong arms out of K.

Q-SAR is the paper's bandit algorithm, which looks for the m of K arms with the highest τ-quantiles, and accepts or
rejects one arm in each phase. An arm's gap is how far its quantile is from the nearest on the other side of the m-th
place, and the gap Δ of the phase with j arms left is the j-th smallest.

Q-SAR makes no error while every estimate is within a quarter of its phase's gap Δ (`_elimination.py`). Lemma 3 bounds
the probability that one estimate is further off, and a union bound adds those up. In the phase with j arms left, each
has had n draws. N is the budget, log_bar is 1/2 + (1/2 + 1/3 + … + 1/K), and the complexity H is the maximum of a term
over the arms and over j.

`paper/theorem4.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, and `Uses` cites another statement. No verdict rests on
these steps (see `printed_proofs/__init__.py`).
"""

from bounds.bandit.complexity import TERMS
from bounds.constants import expanded
from bounds.symbols import Delta, H, K, budget, epsilon, j, log_bar, n, tau
from verify.claims import Route
from verify.library.paper import lemma3
from verify.library.paper.theorem4 import ERROR
from verify.library.printed_proofs._common import UNION, w
from verify.library.printed_proofs._elimination import NO_ERROR_ON_XI, count_of_terms
from verify.proofs.audit.steps import Holds, Uses, at_most, equation, rate_of_bound

# A *rate* is the r of a bound c·exp(−r). Lemma 3's is n(1 − τ)L²ε²/(2(α + βε)), for the arm's constants L, α and β. The
# term of H is 8j(4α + βΔ)/((1 − τ)L²Δ²), and the theorem's rate is (N − K)/(log_bar·H).
_FROM_LEMMA_3 = (
    Uses("lemma3", "two-sided"),
    UNION,
    Holds(
        "complexity",
        "At ε = Δ/4, Lemma 3's exponent is n·j over the term of H.",
        equation(rate_of_bound(lemma3.BOTH).subs(epsilon, Delta / 4), n * j / expanded(TERMS[H])),
        (tau < 1,),
    ),
    Holds(
        "phase-length",
        "The phase with j arms has n ≥ (N − K)/(j·log-bar), and each term w is at most H.",
        at_most(rate_of_bound(ERROR), n * j / w),
        (n >= (budget - K) / (log_bar * j), w <= H, budget >= K),
    ),
    count_of_terms(ERROR),
    *NO_ERROR_ON_XI,
)

_SHARE = (budget - K) / (log_bar * K)
"""The number n₁ of draws for each arm in the first phase is this, rounded up."""

# `ERROR.where` is the theorem's condition N ≥ 4·log_bar/(1 − τ) + K.
FIRST_PHASE = Holds(
    "first-phase",
    "Lemma 3 needs n₁ ≥ 4/(1 − τ). The proof asks it of K·n₁.",
    at_most(4 / (1 - tau), n),
    (tau < 1, K >= 2, ERROR.where, n >= _SHARE, n < _SHARE + 1),
)
"""This step is false at the smaller budgets that the theorem admits. See the erratum `theorem4-budget`."""

ROUTES = (Route(ERROR, "printed", (*_FROM_LEMMA_3, FIRST_PHASE)),)
