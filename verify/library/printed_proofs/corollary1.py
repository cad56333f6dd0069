"""The printed proof of Corollary 1, which restates Theorem 2's tails in terms of the deviation ε.

Theorem 2 says that the empirical quantile passes the true one by the radius √(2vγ) + cγ + w_n with a probability of at
most exp(−γ). Here v is a variance factor, c is a scale (0 on the left), and w_n bounds the bias. For γ ≥ 1 the bias can
join the term cγ, which leaves the radius of a sub-gamma variable. At that radius ε, Bernstein's exponent ε²/(2(v + cε))
is at most γ.

`paper/corollary1.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks
each step by itself. `Holds` is a formula that is decided by machine, and `Uses` cites another statement. No verdict
rests on these steps (see `printed_proofs/__init__.py`).
"""

from bounds.symbols import gamma, w_n
from verify.claims import Route
from verify.library.paper.corollary1 import LEFT, RIGHT
from verify.library.printed_proofs._common import c, u, v, w
from verify.proofs.audit.steps import Holds, Uses, at_most

_radius = v * w + c * w**2 * v / 2
"""√(2vγ) + cγ at γ = w²v/2, where it has no square root."""

_SHARED_STEPS = (
    Holds("absorb-bias", "For γ ≥ 1 the bias joins the linear term.", at_most(w_n, w_n * gamma), given=(gamma >= 1,)),
    Holds(
        "radius-to-epsilon",
        "At the radius for γ = w²v/2, the exponent is at most γ.",
        at_most((u**2 / (2 * (v + c * u))).subs(u, _radius), w**2 * v / 2),
    ),
)

ROUTES = (
    Route(RIGHT, "printed", (Uses("theorem2", "right"), *_SHARED_STEPS)),
    Route(LEFT, "printed", (Uses("theorem2", "left"), *_SHARED_STEPS)),
)
