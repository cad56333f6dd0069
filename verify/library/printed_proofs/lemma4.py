"""The printed proof of Lemma 4, which restates Corollary 1's tails in terms of n, with no least sample size.

Both bound the probability that the empirical τ-quantile, the k-th largest of n draws, misses the true one by ε. The
proof replaces the rank k = ⌊n(1 − τ)⌋ by its lower bound n(1 − τ) − 1, and then simplifies. Several of its steps are
false, though the lemma is true. b is the constant in the bound b/n on the bias, and `implies` makes the step that one
bound c·exp(−r) is at most another.

`paper/lemma4.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, `Uses` cites another statement, and `Slip` pairs a
misprinted line with the one that was meant. No verdict rests on these steps (see `printed_proofs/__init__.py`).
"""

from bounds.symbols import b, k, n, tau
from verify.claims import Route
from verify.library.paper import corollary1
from verify.library.paper.lemma4 import BOTH, LEFT, RIGHT
from verify.library.printed_proofs._common import RANK_IS_FLOOR, both_sides, implies
from verify.library.printed_proofs.lemma3 import EVERY_EPSILON
from verify.proofs.audit.steps import Holds, Slip, Uses, at_most, equation

_r = n * (1 - tau)
_K_TO_N = implies("k-to-n", "Replace k by n(1 − τ) − 1.", corollary1.RIGHT, RIGHT, *RANK_IS_FLOOR)

# On the left, Corollary 1's rate is ε²/(2(v + bε/n)), with vL² = 2(n − k + 1)/(k − 1)² for the least hazard rate L. The
# proof bounds v (`SQUARE_OF_RANK`) and clears the fraction (`CLEARING`). With r = n(1 − τ), that leaves the rate
#
#     (r − 4)·L²ε² / (2(2(τ + 2/n)/(1 − τ) + b(1 − τ)L²ε)).
#
# The r and the 4 then give the two terms of Lemma 4's exponent, and "drop-n" bounds the divisor of each.

SQUARE_OF_RANK = Holds(
    "square-of-rank",
    "(k − 1)² is replaced by r(r − 4) in a denominator, with r = n(1 − τ). That needs r > 4.",
    at_most(2 * (n - k + 1) / (k - 1) ** 2, 2 * (n * tau + 2) / (_r * (_r - 4))),
    (*RANK_IS_FLOOR, k > 1),
)
"""This step is false for r < 4. See the erratum `lemma4-sign`."""

# The term with b, once the rate's numerator is (1 − τ)(r − 4)·L²ε². The factor L²ε/n is left out of both forms.
_bias_when_cleared = (1 - tau) * (_r - 4) * b
_bias_as_printed = n * (1 - tau) ** 2 * b

CLEARING = Slip(
    Holds(
        "clearing",
        "Clearing the fraction is printed as an equality.",
        equation(_bias_when_cleared, _bias_as_printed),
        (tau < 1, _r > 4),
    ),
    Holds(
        "clearing-bound",
        "It is an inequality, in the direction needed.",
        at_most(_bias_when_cleared, _bias_as_printed),
        (tau < 1,),
    ),
)
"""The printed line is false, and the intended one is true. See the erratum `lemma4-equality`."""

_LEFT_PROOF = (
    Uses("corollary1", "left"),
    EVERY_EPSILON["left"],
    SQUARE_OF_RANK,
    CLEARING,
    Holds(
        "drop-n",
        "The two terms lose their 2/n.",
        (tau + 2 / n <= tau + 2) & ((n * tau + 2) / _r >= tau / (1 - tau)),
        (tau < 1,),
    ),
)

LARGER_DENOMINATOR = implies(
    "larger-denominator",
    "The left bound is weakened to the two-sided one by enlarging both denominators.",
    LEFT,
    BOTH,
    *RANK_IS_FLOOR,
)
"""This step is false, as one of those denominators is in a positive term. See the erratum `lemma4-two-sided`."""

_FROM_RIGHT = (
    Uses("lemma4", "right"),
    implies("tilde-right", "The tilde constants are the larger.", RIGHT, BOTH, *RANK_IS_FLOOR),
    *both_sides(BOTH),
)

ROUTES = (
    Route(RIGHT, "printed", (Uses("corollary1", "right"), EVERY_EPSILON["right"], _K_TO_N)),
    Route(LEFT, "printed", _LEFT_PROOF),
    Route(BOTH, "printed", (Uses("lemma4", "left"), LARGER_DENOMINATOR, *_FROM_RIGHT)),
)
