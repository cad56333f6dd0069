"""The case analysis behind importance sampling: how the estimates can be arranged at a policy's first error.

A policy, such as Q-SAR, should choose the *good* arms of a bandit and not the *bad* ones. In each phase it accepts the
active arm with the highest *score* (estimated quantile), or rejects the one with the lowest.

Take the phase in which a good arm is first rejected, and call it the *misjudged* arm. (Accepting a bad arm is the same
with all signs changed.) Its score x is the lowest of the active arms. The good arms are its *own side*, and the bad
arms are the *other side*. Let y1 >= y2 be the top two active scores of the other side, and g the lowest of its own side
apart from x.

Sort the active scores as a_1 > a_2 > ... (the arms have densities, so there are no ties), and let l good arms be
active. With no error so far, l arms are still wanted, and Q-SAR rejects only if x + a_1 <= a_l + a_(l+1). Let l > 1.
Then y2 exists, or else a_(l+1) would be x, and the test would fail. As l - 1 good arms lie above x, the scores a_l and
a_(l+1) are y1 and y2 if g > y1, are g and y2 if y2 < g < y1, and are both at most y2 if g < y2. That caps a_1, and with
it every good score. So an error implies exactly one of these cases, though a case need not give an error:

| Case | The rest of the other side | The rest of its own side |
|---|---|---|
| It is alone on its side | Above x | None is active |
| g > y1 | Between x and y2 | Between y1 and y1 + y2 - x |
| y2 < g < y1 | Between x and y2 | Between g and g + y2 - x |
| g < y2 | Between x and y2 | Between g and 2·y2 - x |

In each case up to four arms have *roles*: they are those that score x, y1, y2 and g. Given their scores, every other
active arm need only lie *inside* an interval. The estimates of one phase are independent, so that is easy to draw.
"""

from typing import NamedTuple


class Arrangement(NamedTuple):
    """One case of the table. Roles are numbered by rising score, so role 0 is the misjudged arm."""

    sides: tuple[bool, ...]
    """For each role, whether its arm is on the misjudged arm's own side."""
    second: int | None = None
    """The role of y2, which is the top of the other side's interval. None means that it has no top."""
    floor: int | None = None
    """The role at the bottom of the own side's interval. None means that it has no bottom."""
    middle: tuple[int, int] | None = None
    """The top of the own side's interval is the sum of these two roles' scores, less x: that is, x reflected in their
    midpoint. None means that the misjudged arm is alone on its side, and there is no such interval."""


ALONE = Arrangement(sides=(True,))
"""The first case. A policy that never accepts has only this one, and its other good arms may then lie anywhere."""

NOT_ALONE = (
    Arrangement(sides=(True, False, False), second=1, floor=2, middle=(1, 2)),  # x, y2, y1
    Arrangement(sides=(True, False, True, False), second=1, floor=2, middle=(1, 2)),  # x, y2, g, y1
    Arrangement(sides=(True, True, False, False), second=2, floor=1, middle=(2, 2)),  # x, g, y2, y1
)
"""The other three cases, in the order of the table."""

NOT_ALONE_INTERPOLATED = (Arrangement(sides=(True, False, False), second=1, floor=None, middle=(1, 2)),)
"""What replaces those three for the `linear` estimator, whose estimate lies between two order statistics.

Only one of the two is drawn at first, which bounds the estimate from one side, so g cannot be placed among y1 and y2.
This case asks only that the own side be below y1 + y2 - x, which each of the three implies.
"""
