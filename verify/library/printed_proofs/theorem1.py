"""The printed proof of Theorem 1, that the bias of the empirical quantile is at most b/n, with ours beside it.

The empirical τ-quantile is the k-th largest of n draws, with k = ⌊n(1 − τ)⌋. The paper expands its mean about the
quantile at the level (n − k + 1)/(n + 1), and shows that this level is near τ. The paper does not bound the remainder.
`_bias.py` has that expansion, and our own argument.

`paper/theorem1.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine. No verdict rests on these steps (see
`printed_proofs/__init__.py`).
"""

from bounds.symbols import k, n, tau
from verify.claims import Route
from verify.library.paper.theorem1 import BIAS
from verify.library.printed_proofs._bias import EXPANSION, FOR_ALL_N
from verify.library.printed_proofs._common import RANK_IS_FLOOR
from verify.proofs.audit.steps import Holds

_mean_level = (n - k + 1) / (n + 1)
"""The mean of the k-th largest of n uniform draws."""

_PRINTED = (
    EXPANSION,
    Holds(
        "level-gap",
        "The mean level of rank k is within about 1/n of τ.",
        (k / (n * (n + 1)) <= _mean_level - tau) & (_mean_level - tau < (k + n + 1) / (n * (n + 1))),
        RANK_IS_FLOOR,
    ),
)

ROUTES = (Route(BIAS, "printed", _PRINTED), Route(BIAS, "ours", FOR_ALL_N))
