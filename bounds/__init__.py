"""The mathematics: distributions, constants and exact laws of order statistics. Simulation is not done here.

The constants of Zhang and Ong's paper come as Arb balls, which are intervals that contain the true value. A *law* is a
distribution, and the order statistic of rank k is the k-th largest of n draws from it:

>>> import bounds
>>> law, k = "exponential(1/4)", bounds.rank(100, 0.8)
>>> float(bounds.v_r(law, k)), float(bounds.v_l(law, 100, k)), float(bounds.c_r(law, k))  # v^r, v^l, c^r
(1.6, 7.18005540166205, 0.4)
>>> round(float(bounds.bias_constant("absgauss(0,2)", tau=0.5).b), 4)  # b
3.9114
>>> round(float(bounds.complexity(["exponential(1)", "exponential(2)"], m=1, tau=0.5)))  # H^tau
13245

An order statistic's mean and tails are computed at the accuracy that the enclosing `accuracy` scope asks for:

>>> with bounds.accuracy():
...     float(bounds.order_statistic(bounds.distribution(law), n=2, k=1).mean())
6.0
"""

import time as _time
from typing import TYPE_CHECKING

from bounds import _lazy, _old_paths

if TYPE_CHECKING:
    from bounds.balls import accuracy as accuracy
    from bounds.bandit.environment import Environment as Environment
    from bounds.estimators import rank as rank
    from bounds.laws import distribution as distribution
    from bounds.order import order_statistic as order_statistic
    from bounds.values import *  # noqa: F403

_old_paths.install()  # so that the import paths of earlier releases still work

_IMPORTED_AT = _time.time()
"""A source file that changed after this may differ from the code that is running."""

__all__, __getattr__, __dir__ = _lazy.exports(
    __name__,
    {
        ".balls": "accuracy",
        ".bandit.environment": "Environment",
        ".estimators": "rank",
        ".laws": "distribution",
        ".order": "order_statistic",
        ".values": "BiasConstant bias_constant c_r complexity hazard_floor v_l v_r",
    },
    unlocked=("accuracy",),  # the scope that it returns takes the lock itself
)
