"""The probabilities and expectations that claims are about, as SymPy functions.

Each knows how it is typeset. A model computes it with the method of the same name in snake case.
"""

from typing import Any, ClassVar

import sympy as sp


class Quantity(sp.Function):
    """A real number that depends on the distribution. In `template`, #0 and #1 stand for the arguments."""

    template: ClassVar[str]
    is_real = True

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = self.template
        for index, argument in enumerate(self.args):
            text = text.replace(f"#{index}", printer._print(argument))
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


class Probability(Quantity):
    """A bound of 1 or more on one of these is vacuous."""


class Error(Probability):
    template = "e_N"


class Tail(Probability):
    """The chance of a deviation of at least the argument, on the given sides."""

    sides: ClassVar[tuple[int, ...]]
    about_quantile: ClassVar[bool] = False


class OrderRight(Tail):
    template = r"\mathbb{P}\left(X_{(k)} - \mathbb{E}X_{(k)} \ge #0\right)"
    sides = (1,)


class OrderLeft(Tail):
    template = r"\mathbb{P}\left(\mathbb{E}X_{(k)} - X_{(k)} \ge #0\right)"
    sides = (-1,)


class QuantileRight(Tail):
    template = r"\mathbb{P}\left(\hat{Q}^\tau_n - Q^\tau \ge #0\right)"
    sides, about_quantile = (1,), True


class QuantileLeft(Tail):
    template = r"\mathbb{P}\left(Q^\tau - \hat{Q}^\tau_n \ge #0\right)"
    sides, about_quantile = (-1,), True


class QuantileBoth(Tail):
    template = r"\mathbb{P}\left(\left|\hat{Q}^\tau_n - Q^\tau\right| \ge #0\right)"
    sides, about_quantile = (-1, 1), True


class LogMgfRight(Quantity):
    template = r"\log \mathbb{E}\, e^{#0 (X_{(k)} - \mathbb{E}X_{(k)})}"


class LogMgfLeft(Quantity):
    template = r"\log \mathbb{E}\, e^{#0 (\mathbb{E}X_{(k)} - X_{(k)})}"


class Bias(Quantity):
    template = r"\left|\mathbb{E}X_{(k)} - Q^\tau\right|"


spread = sp.Symbol("spread", positive=True)
"""Roughly the standard deviation of X_(k). It scales default sweeps and is never part of a statement."""
