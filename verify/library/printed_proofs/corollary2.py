"""The printed proof of Corollary 2, which restates Lemmas 1 and 2 in terms of the deviation ε.

On the right, Chernoff's method gives the exponent (v/c²)·h₁(cε/v), for Lemma 1's variance factor v and scale c. A lower
bound on h₁ turns that into Bernstein's form. On the left, it is a matter of solving Lemma 2's radius for γ.

`printed_proofs/__init__.py` explains the kinds of step.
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
