"""Theorem 2: both tails of the empirical quantile, at rank k = floor(n(1 - tau))."""

from sympy import exp, sqrt, symbols

from bounds.symbols import c_r, gamma, k, v_l, v_r, w_n
from verify.claim import Claim, Part
from verify.proofs.steps import Holds, Route, Uses, at_most
from verify.quantities import QuantileLeft, QuantileRight
from verify.settings.base import ASSUMPTION_1, ASSUMPTION_2
from verify.settings.samples import Levels
from verify.statements import lemma1, lemma2

RIGHT = Part("right", QuantileRight(sqrt(2 * v_r * gamma) + c_r * gamma + w_n), exp(-gamma))
LEFT = Part("left", QuantileLeft(sqrt(2 * v_l * gamma) + w_n), exp(-gamma), where=k > 1)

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


CLAIM = Claim(
    "theorem2",
    "Both tails of the empirical quantile",
    Levels(),
    (RIGHT, LEFT),
    assumes=(ASSUMPTION_1, ASSUMPTION_2),
    note="The paper puts no condition on k, but its left radius divides by k − 1.",
    routes=(_shift(RIGHT, lemma1.TAIL, "lemma1"), _shift(LEFT, lemma2.TAIL, "lemma2")),
)
