"""The printed proof of Theorem 1, step by step."""

from bounds.symbols import k, n, tau
from verify.claims import Route
from verify.library.paper.theorem1 import BIAS
from verify.library.printed_proofs._bias import EXPANSION, FOR_ALL_N
from verify.library.printed_proofs._common import FLOOR
from verify.proofs.audit.steps import Holds

_p = (n - k + 1) / (n + 1)
_PRINTED = (
    EXPANSION,
    Holds(
        "level-gap",
        "The mean level of rank k is within about 1/n of τ.",
        (k / (n * (n + 1)) <= _p - tau) & (_p - tau < (k + n + 1) / (n * (n + 1))),
        FLOOR,
    ),
)

ROUTES = (Route(BIAS, "printed", _PRINTED), Route(BIAS, "ours", FOR_ALL_N))
