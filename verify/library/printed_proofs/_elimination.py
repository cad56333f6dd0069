"""The deterministic half of Theorems 4 and 8: on the event xi, Q-SAR makes no error.

Each case is a contradiction among a few quantiles and estimates, so one linear statement covers every K and m.
"""

from sympy import symbols

from bounds.symbols import Delta, K
from verify.claims import Part
from verify.proofs.audit.steps import Classical, Holds, at_most, prefactor_of_bound


def count(part: Part) -> Holds:
    """The step from the union bound's terms to the factor in front of the bound."""
    return Holds(
        "count", "There are K(K − 1) terms, each with a factor 2.", at_most(2 * K * (K - 1), prefactor_of_bound(part))
    )


# True quantiles: the best and worst active arms, the two arms at the boundary, and the arm that leaves.
top, bottom, inside, outside, leaving = symbols("Q_top Q_bottom Q_in Q_out Q_j", real=True)
# Estimates: the largest and smallest, and those in places l and l + 1.
first, last, at_l, after_l = symbols("a_best a_worst a_l a_next", real=True)
_slack = Delta / 4
_BOTH_ENDS_NEAR = (top - outside < Delta) & (inside - bottom < Delta)
_ORDER = (inside > outside, at_l >= after_l, first > top - _slack, last < bottom + _slack)

WRONG_REJECT = Holds(
    "wrong-reject",
    "So would rejecting a good one.",
    _BOTH_ENDS_NEAR,
    (*_ORDER, leaving >= inside, last > leaving - _slack, at_l <= outside + _slack, first - after_l <= at_l - last),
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
        (
            *_ORDER,
            leaving <= outside,
            first < leaving + _slack,
            after_l >= inside - _slack,
            first - after_l > at_l - last,
        ),
    ),
    WRONG_REJECT,
)
