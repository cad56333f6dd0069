"""The formulas of the errata about the proof of Lemma 4, which bounds the tails of the empirical quantile.

Each step compares two bounds, so it is algebra in the sample size n, the level τ, the deviation ε, the least hazard
rate L and the bias constant b (the bias is at most b/n). `.right` is the bound in one inequality of a claim.

Each `Formula` is two sides in LaTeX, with a function that computes them at a *witness*, which is one choice of values.
What the paper prints or implies must fail there, and its repair must hold. docs/errata.md describes each erratum.
"""

from functools import partial

import sympy as sp

from bounds.symbols import L, b, epsilon, n, tau
from verify.library.errata.formulas.shared import EXPONENTIAL_MEDIAN, TILDES
from verify.library.errata.sides import Formula, Point, Sides, spelled, value_at
from verify.library.ours import sharp_closed_form
from verify.library.paper import lemma4

# The bounds in LaTeX: the lemma's left bound, half its two-sided bound, and ours from `sharp-closed-form`

_SQUARE = r"L^2 \epsilon^2"
_LEFT_BOUND = (
    rf"\exp\left(-\frac{{n(1-\tau) {_SQUARE}}}{{2\left(\frac{{2(2+\tau)}}{{1-\tau}} + b(1-\tau) L^2 \epsilon\right)}}"
    rf" + \frac{{{_SQUARE}}}{{2\left(\frac{{\tau}}{{2(1-\tau)}} + \frac{{1}}{{4}} b(1-\tau) L^2 \epsilon\right)}}"
    r"\right)"
)
_HALF_OF_TWO_SIDED = (
    rf"\exp\left(-\frac{{n(1-\tau) {_SQUARE}}}{{2(\tilde{{\alpha}} + \tilde{{\beta}} \epsilon)}}"
    rf" + \frac{{{_SQUARE}}}{{2(\tilde{{\alpha}} + \tilde{{\beta}} \epsilon)}}\right)"
)
_FREE_OF_B = rf"\exp\left(-\frac{{n(1-\tau) {_SQUARE}}}{{2\tau}}\right)"
_BOUNDS_THE_LEFT_TAIL = r"where the left side bounds $\mathbb{P}(Q^\tau - \hat{Q}^\tau_n \ge \epsilon)$ for every $n$"

# The paper's Equations 94 to 96, in LaTeX and then in SymPy, with r for n(1 − τ)

_BIAS = r"\frac{bL^2}{n}\epsilon"
_EQUATION_94 = rf"\exp\left(-\frac{{{_SQUARE}}}{{2\left(\frac{{2(n\tau+2)}}{{(r-2)^2}} + {_BIAS}\right)}}\right)"
_EQUATION_95 = rf"\exp\left(-\frac{{{_SQUARE}}}{{2\left(\frac{{2(n\tau+2)}}{{r(r-4)}} + {_BIAS}\right)}}\right)"
_EQUATION_96 = rf"\exp\left(-\frac{{r(r-4) {_SQUARE}}}{{2\left(2(n\tau+2) + n(1-\tau)^2 bL^2\epsilon\right)}}\right)"

_r = n * (1 - tau)
_square = L**2 * epsilon**2
_line_94 = sp.exp(-_square / (2 * (2 * (n * tau + 2) / (_r - 2) ** 2 + b * L**2 / n * epsilon)))
_line_95 = sp.exp(-_square / (2 * (2 * (n * tau + 2) / (_r * (_r - 4)) + b * L**2 / n * epsilon)))
_line_96 = sp.exp(-_r * (_r - 4) * _square / (2 * (2 * (n * tau + 2) + n * (1 - tau) ** 2 * b * L**2 * epsilon)))


def _exact_sides(left: sp.Expr, right: sp.Expr, *, size: int, deviation: int) -> Sides:
    """Return two bounds at this n and ε, for the median of the standard exponential law."""
    point: Point = {n: size, epsilon: deviation, **EXPONENTIAL_MEDIAN}
    return Sides(spelled(point), value_at(point, left), value_at(point, right))


# From the left bound to the two-sided one (the erratum `lemma4-two-sided`)

TWO_SIDED = Formula(
    _LEFT_BOUND,
    "≤",
    _HALF_OF_TWO_SIDED,
    partial(_exact_sides, lemma4.LEFT.right, lemma4.BOTH.right / 2, size=100, deviation=1),
    where=f"with {TILDES}. The left side is the lemma's left bound, and the right is half its two-sided bound",
)
TWO_SIDED_REPAIRED = Formula(
    _FREE_OF_B,
    "≤",
    _HALF_OF_TWO_SIDED,
    partial(_exact_sides, sharp_closed_form.LEFT.right, lemma4.BOTH.right / 2, size=100, deviation=1),
    where=_BOUNDS_THE_LEFT_TAIL,
)

# A denominator that is negative for r < 4 (the erratum `lemma4-sign`)

SIGN = Formula(
    _EQUATION_94,
    "≤",
    _EQUATION_95,
    partial(_exact_sides, _line_94, _line_95, size=6, deviation=6),
    where=r"where we write $r$ for $n(1-\tau)$",
    is_quoted=True,
)
SIGN_REPAIRED = Formula(
    _FREE_OF_B,
    "≤",
    _LEFT_BOUND,
    partial(_exact_sides, sharp_closed_form.LEFT.right, lemma4.LEFT.right, size=6, deviation=6),
    where=f"{_BOUNDS_THE_LEFT_TAIL}, and the right side is the lemma's left bound",
)

# An inequality that is printed as an equality (the erratum `lemma4-equality`)

_clearing = partial(_exact_sides, _line_95, _line_96, size=10, deviation=1)
CLEARING = Formula(
    _EQUATION_95, "=", _EQUATION_96, _clearing, where=r"where we write $r$ for $n(1-\tau)$", is_quoted=True
)
CLEARING_REPAIRED = Formula(_EQUATION_95, "≤", _EQUATION_96, _clearing, where="for $r > 4$")
