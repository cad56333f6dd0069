"""The printed proof of Lemma 3, which restates Corollary 1's tails in terms of the sample size n.

Both bound the probability that the empirical τ-quantile, the k-th largest of n draws, misses the true one by ε. Given
n ≥ 4/(1 − τ), the rank k = ⌊n(1 − τ)⌋ is at least (3/4)·n(1 − τ), and k − 1 is at least n(1 − τ)/2, so n can replace
them. The two-sided bound takes the larger constants of the two sides. `implies` makes the step that one bound c·exp(−r)
is at most another.

`paper/lemma3.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, and `Uses` cites another statement. No verdict rests on
these steps (see `printed_proofs/__init__.py`).
"""

from bounds.constants import expanded
from bounds.symbols import epsilon, k, n, tau
from verify.claims import Route
from verify.library.paper import corollary1
from verify.library.paper.lemma3 import BOTH, ENOUGH, LEFT, RIGHT
from verify.library.printed_proofs._common import RANK_IS_FLOOR, both_sides, implies
from verify.proofs.audit.steps import Holds, Uses, at_most

_GIVEN = (*RANK_IS_FLOOR, ENOUGH)
_FLOORS = Holds(
    "floors", "What n ≥ 4/(1 − τ) gives.", (k >= 3 * n * (1 - tau) / 4) & (k - 1 >= n * (1 - tau) / 2), _GIVEN
)
EVERY_EPSILON = {
    side: Holds(
        "every-epsilon",
        "Corollary 1 is used for every ε > 0, but its γ ≥ 1 covers only those from Theorem 2's radius at γ = 1 on.",
        at_most(expanded(least), epsilon),
        _GIVEN,
    )
    for side, least in (("right", corollary1.LEAST_RIGHT), ("left", corollary1.LEAST_LEFT))
}
"""For each side, a step that is false: that every ε is in Corollary 1's range. See the erratum `corollary1-range`."""

# Corollary 1's rates are ε²/(2(v + cε)), where v is 2/(kL²) on the right and 2(n − k + 1)/((k − 1)L)² on the left. Each
# rate rises with k, so a lower bound on k gives a weaker bound. Lemma 3's two-sided rate is n(1 − τ)L²ε²/(2(α + βε)),
# and its one-sided rates have constants no larger in the places of α and β.
_RIGHT_PROOF = (_FLOORS, implies("k-to-n-right", "Replace k by n.", corollary1.RIGHT, RIGHT, *_GIVEN))
_LEFT_PROOF = (_FLOORS, implies("k-to-n-left", "Replace k by n.", corollary1.LEFT, LEFT, *_GIVEN))
_BOTH_PROOF = (
    Uses("lemma3", "right"),
    Uses("lemma3", "left"),
    implies("alpha-beta-right", "α and β are at least the right side's constants.", RIGHT, BOTH, tau < 1),
    implies("alpha-beta-left", "And at least the left side's.", LEFT, BOTH, tau < 1),
    *both_sides(BOTH),
)

ROUTES = (
    Route(RIGHT, "printed", (Uses("corollary1", "right"), EVERY_EPSILON["right"], *_RIGHT_PROOF)),
    Route(LEFT, "printed", (Uses("corollary1", "left"), EVERY_EPSILON["left"], *_LEFT_PROOF)),
    Route(BOTH, "printed", _BOTH_PROOF),
)
