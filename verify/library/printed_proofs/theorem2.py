"""The printed proof of Theorem 2, step by step."""

from sympy import symbols

from bounds.symbols import w_n
from verify.claims import Part, Route
from verify.library.paper import lemma1, lemma2
from verify.library.paper.theorem2 import LEFT, RIGHT
from verify.proofs.audit.steps import Holds, Uses, at_most

_deviation, _bias = symbols("D B", real=True)


def _shift(part: Part, lemma: Part, name: str) -> Route:
    """A deviation from the quantile is one from the mean, plus a bias of at most w_n."""
    statement = at_most(lemma.left.args[0], _deviation)
    step = Holds(
        "shift",
        "D is the deviation from the mean, and B the bias.",
        statement,
        (_deviation + _bias >= part.left.args[0], _bias <= w_n),
    )
    return Route(part, "printed", (Uses(name, "tail"), Uses("theorem1", "bias"), step))


ROUTES = (_shift(RIGHT, lemma1.TAIL, "lemma1"), _shift(LEFT, lemma2.TAIL, "lemma2"))
