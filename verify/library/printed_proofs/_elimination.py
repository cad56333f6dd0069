"""The deterministic half of the printed proofs of Theorems 4 and 8: on the event ξ, Q-SAR makes no error.

Q-SAR is the paper's bandit algorithm, which looks for the m of K arms with the highest τ-quantiles, and accepts or
rejects one arm in each phase. Those m arms are *good*, and the rest *bad*. An arm's gap is how far its quantile is from
the nearest on the other side of the m-th place, and the gap Δ of the phase with A arms left is the A-th smallest.

On ξ, every estimate is within Δ/4 of its arm's true quantile. Let l arms be still wanted, and sort the active estimates
from the top. Q-SAR accepts the first arm if first − (place l + 1) > (place l) − last, and otherwise rejects the last.
By the pigeonhole principle, the best or the worst active arm has a gap of at least Δ. The two steps show that a wrong
decision would give both of them a smaller gap.

Each step involves only a few quantiles and estimates, so one linear statement covers every number of arms.

In a step, `Holds` is a formula that the audit decides by machine, for all values that meet its conditions, and
`Classical` cites a textbook fact that nothing checks. No verdict rests on these steps (see
`printed_proofs/__init__.py`).
"""

from sympy import symbols

from bounds.symbols import Delta, K
from verify.claims import Part
from verify.proofs.audit.steps import Classical, Holds, at_most, prefactor_of_bound


def count_of_terms(part: Part) -> Holds:
    """Return the step from the number of terms in the union bound to the factor in front of this part's bound."""
    return Holds(
        "count", "There are K(K − 1) terms, each with a factor 2.", at_most(2 * K * (K - 1), prefactor_of_bound(part))
    )


# True quantiles: of the best and the worst active arm, of the worst good arm and the best bad one, and of the arm that
# leaves. The j in that last name only labels the arm.
top, bottom, inside, outside, leaving = symbols("Q_top Q_bottom Q_in Q_out Q_j", real=True)
# Estimates: the largest and the smallest, and those in places l and l + 1.
first, last, at_l, after_l = symbols("a_best a_worst a_l a_next", real=True)
_slack = Delta / 4

_BOTH_ENDS_NEAR = (top - outside < Delta) & (inside - bottom < Delta)
"""The best and the worst active arm both have gaps below Δ, which is the contradiction that each case reaches."""

_ORDER = (inside > outside, at_l >= after_l, first > top - _slack, last < bottom + _slack)
"""What holds in both cases: the arms at the boundary are in order, and the extreme estimates are accurate."""

# With no error so far, l good arms and A − l bad ones are active. That gives the third premise of each case:
# - A good arm is rejected. Its estimate is the lowest, so it and the bad arms make A − l + 1 estimates that are at most
#   Q_out + Δ/4. Place l is the (A − l + 1)-th from the bottom, so it obeys that bound.
# - A bad arm is accepted. Its estimate is the highest, so it and the good arms make l + 1 estimates that are at least
#   Q_in − Δ/4, so place l + 1 obeys that bound.
# The count l + 1 in the text of the pigeonhole step below is that of the second case only.
_GOOD_ARM_IS_REJECTED = (
    leaving >= inside,  # the arm is good,
    last > leaving - _slack,  # its estimate is the lowest,
    at_l <= outside + _slack,  # so place l is no higher than a bad arm can be,
    first - after_l <= at_l - last,  # and the rule says to reject
)
_BAD_ARM_IS_ACCEPTED = (
    leaving <= outside,  # the arm is bad,
    first < leaving + _slack,  # its estimate is the highest,
    after_l >= inside - _slack,  # so place l + 1 is no lower than a good arm can be,
    first - after_l > at_l - last,  # and the rule says to accept
)

WRONG_REJECT = Holds(
    "wrong-reject", "So would rejecting a good one.", _BOTH_ENDS_NEAR, given=(*_ORDER, *_GOOD_ARM_IS_REJECTED)
)
NO_ERROR_ON_XI = (
    Classical(
        "the pigeonhole principle",
        "With no error so far and K + 1 − p arms active, one of the two extreme arms has a gap of at least Δ_(K+1−p). "
        "If a wrong arm leaves, l + 1 estimates lie on its side of the boundary, within Δ/4.",
    ),
    Holds(
        "wrong-accept",
        "Accepting a bad arm would put both extreme arms nearer than that.",
        _BOTH_ENDS_NEAR,
        given=(*_ORDER, *_BAD_ARM_IS_ACCEPTED),
    ),
    WRONG_REJECT,
)
