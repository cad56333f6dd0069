"""The printed proof of Proposition 1, which bounds the entropy of exp(±λX_(k)) for the k-th largest draw X_(k).

It applies the modified log-Sobolev inequality (Theorem 5), whose terms measure how far an order statistic moves when
one draw is left out. It moves by one spacing s, such as S_k = X_(k) − X_(k+1), or not at all. Here
φ(x) = exp(x) − x − 1.

`paper/proposition1.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks
each step by itself. `Holds` is a formula that is decided by machine, `Uses` cites another statement, and `Classical`
cites a textbook fact that nothing checks. No verdict rests on these steps (see `printed_proofs/__init__.py`).
"""

from sympy import Lambda, exp

from bounds.constants import phi
from bounds.symbols import lam, s
from verify.claims import Part, Route
from verify.library.paper.proposition1 import LEFT, RIGHT
from verify.library.printed_proofs._common import u
from verify.proofs.audit.steps import Classical, Holds, Uses, equation


def _function_of_spacing(part: Part) -> Lambda:
    """Return the function of the spacing that stands inside the mean in this part's bound.

    On the right it is ζ(λs) = 1 + (λs − 1)·exp(λs), beside the factor exp(λX_(k+1)). On the left it is φ(−λs).
    """
    return part.right.atoms(Lambda).pop()


_RIGHT_PROOF = (
    Uses("theorem5", "positive"),
    Classical(
        "counting", "Removing one of the k largest values lowers X_(k) by S_k. Removing any other changes nothing."
    ),
    Holds(
        "zeta",
        "Write X_(k) as X_(k+1) + S_k, with u for X_(k+1).",
        equation(exp(lam * (u + s)) * phi(-lam * s), exp(lam * u) * _function_of_spacing(RIGHT)(s)),
    ),
)
_LEFT_PROOF = (
    Uses("theorem5", "positive"),
    Classical(
        "counting",
        "Without one of the n − k + 1 smallest values, rank k − 1 is X_(k−1). Without any other it is X_(k).",
    ),
    Holds(
        "drop",
        "For W = −X_(k) = −u and W_i = −X_(k−1), the difference W − W_i is the spacing.",
        equation(phi(-lam * (-u + (u + s))), _function_of_spacing(LEFT)(s)),
    ),
)

ROUTES = (Route(RIGHT, "printed", _RIGHT_PROOF), Route(LEFT, "printed", _LEFT_PROOF))
