"""The printed proof of Theorem 2, which bounds the tails of the empirical quantile about the true one.

A deviation from the true quantile is a deviation from the mean, which Lemmas 1 and 2 bound, plus the bias, which is at
most w_n by Theorem 1. Each of these tail bounds has the form P(deviation ≥ radius) ≤ exp(−γ), and `.left.radius` reads
the radius from it. The theorem's radii are the lemmas' plus w_n.

`paper/theorem2.py` has the statement. A `Route` lists the steps for one of its inequalities, and the audit checks each
step by itself. `Holds` is a formula that is decided by machine, and `Uses` cites another statement. No verdict rests on
these steps (see `printed_proofs/__init__.py`).
"""

from sympy import symbols

from bounds.symbols import w_n
from verify.claims import Part, Route
from verify.library.paper import lemma1, lemma2
from verify.library.paper.theorem2 import LEFT, RIGHT
from verify.proofs.audit.steps import Holds, Uses, at_most

_deviation, _bias = symbols("D B", real=True)


def _shifted_by_bias(part: Part, lemma_tail: Part, lemma_id: str) -> Route:
    """Return the proof of one side: a deviation as large as the part's radius needs one as large as the lemma's."""
    shift = Holds(
        "shift",
        "D is the deviation from the mean, and B the bias.",
        at_most(lemma_tail.left.radius, _deviation),
        given=(_deviation + _bias >= part.left.radius, _bias <= w_n),
    )
    return Route(part, "printed", (Uses(lemma_id, "tail"), Uses("theorem1", "bias"), shift))


ROUTES = (_shifted_by_bias(RIGHT, lemma1.TAIL, "lemma1"), _shifted_by_bias(LEFT, lemma2.TAIL, "lemma2"))
