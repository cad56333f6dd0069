"""The printed proof of Corollary 2, which restates Lemmas 1 and 2 in terms of the deviation ε.

All three bound the tails of the k-th largest of n draws about its mean. On the right, Chernoff's method gives the
exponent (v/c²)·h₁(cε/v), for Lemma 1's variance factor v and scale c, and h₁(u) = 1 + u − √(1 + 2u). A lower bound on
h₁ turns that into Bernstein's exponent ε²/(2(v + cε)). On the left, Lemma 2 gives the deviation, or radius, √(2vγ) a
probability of at most exp(−γ), and the proof sets that radius to ε.

`paper/corollary2.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks
each step by itself. `Holds` is a formula that is decided by machine, and `Uses` cites another statement. No verdict
rests on these steps (see `printed_proofs/__init__.py`).
"""

from bounds.symbols import c_r, epsilon, v_r
from verify.claims import Route
from verify.library.paper import lemma2
from verify.library.paper.corollary2 import LEFT, RIGHT
from verify.library.printed_proofs._common import LEGENDRE, MARKOV, h_1, u
from verify.proofs.audit.steps import Holds, Uses, at_most, equation

_RIGHT_PROOF = (
    Uses("lemma1", "mgf"),
    MARKOV,
    *LEGENDRE,
    Holds("h1-lower", "An elementary bound on h₁.", at_most(u**2 / (2 * (1 + u)), h_1(u))),
    Holds(
        "exponent",
        "Undo the scaling.",
        equation(v_r / c_r**2 * (u**2 / (2 * (1 + u))).subs(u, c_r * epsilon / v_r), -RIGHT.right.exp),
    ),
)
_LEFT_PROOF = (
    Uses("lemma2", "tail"),
    Holds(
        "radius",
        "Set ε to Lemma 2's radius.",
        equation(LEFT.right.subs(epsilon, lemma2.TAIL.left.radius), lemma2.TAIL.right),
    ),
)

ROUTES = (Route(RIGHT, "printed", _RIGHT_PROOF), Route(LEFT, "printed", _LEFT_PROOF))
