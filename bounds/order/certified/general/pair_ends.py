"""What a formula in two neighbouring order statistics does while one of them runs to an end of the support.

v is X_(j), the j-th largest of n draws, u is X_(j+1), and s = v - u. The draw that runs to the end is written as an
asymptotic series (see `ends`). The other is confined to a ball (an interval), or to a ball times that series. The
formula then becomes a series too, so its integral can be bounded or shown to be infinite. `boxes` needs both.

A series is a sum of functions of a variable t that runs to infinity, each times a ball. It stands for every function
whose coefficients stay in those balls, even if they vary with t. So what is shown of it holds for each place of the
other draw, and also if that place moves with the first.

`side` is 1 where v runs to the right, and -1 where u runs to the left.
"""

import math
from fractions import Fraction

from flint import arb, fmpq

from bounds.balls import up_to
from bounds.errors import NotShown
from bounds.formulas import asymptotics
from bounds.formulas.asymptotics import GROWTH, Series
from bounds.formulas.program import evaluate
from bounds.order.certified import exponential_tails
from bounds.order.certified.general import ends
from bounds.order.certified.general.support import Place, Support
from bounds.order.integrand import costs
from bounds.order.integrand.formula import Formula


def bound_past(support: Support, n: int, j: int, formula: Formula, reach: Fraction, side: int) -> arb:
    """A bound on the part of E|formula| where the draw on this side is past `reach`, and is the larger in size.

    Sizes are in the standard coordinate z = (x - loc)/scale, and the support must be infinite on this side. The other
    draw is then z times a number in [-1, 1], or in [0, 1] if the support has no negative part. So only the marginal
    density of the outer draw is needed. Raises `NotShown` or `asymptotics.Diverges` if no bound is found.
    """
    # `end.z` is the outer draw's z, as a series. `GROWTH` is the arithmetic of series, and `x_series` gives
    # loc + scale·z. `up_to(c)` is the ball [0, c], and `arb(0, 1)` is [-1, 1].
    end = ends.end_cell(support.base, side * reach, side * math.inf)
    has_both_signs = support.low < 0
    other_over_outer = arb(0, 1) if has_both_signs else up_to(arb(1))
    spacing_over_outer = up_to(arb(2 if has_both_signs else 1))
    outer = ends.x_series(support, end.z)
    other = ends.x_series(support, GROWTH["mul"](end.z, other_over_outer))
    # The spacing is scale·|z|·(1 - other_over_outer), and |z| is side·z.
    spacing = GROWTH["mul"](end.z, side * support.scale * spacing_over_outer)

    size = GROWTH["Abs"](_formula_as_series(support, formula, end, outer, other, spacing))
    rank = j if side > 0 else j + 1
    # `size` holds wherever the other draw lies, so that draw integrates out. What is left is the outer draw's density,
    # normaliser·F^(n-rank)·S^(rank-1)·f, with S = 1 - F. `end.weight(a, b)` is F^a·S^b·f per unit of log t. The
    # integral runs from each t to infinity, so its value at the first t covers the whole cell.
    integral = asymptotics.integral(GROWTH["mul"](size, end.weight(n - rank, rank - 1)))
    return abs(asymptotics.at_start(integral)) * exponential_tails.normaliser(n, rank)


def sign_of_divergence(support: Support, n: int, j: int, formula: Formula, held: arb, edge: Place, side: int) -> int:
    """The sign of the integral over the draw on this side, far past an edge, while the other is in the ball `held`.

    The result is 0 unless that integral is shown to be infinite. The joint density is a function of u times a function
    of v. Only the moving draw's factor is used, so the caller must show that the law's density is positive on `held`.
    The integral is infinite for each value in `held`, so it stays infinite when the held draw is integrated out.
    """
    point = support.high if side > 0 else support.low
    # A finite end is a `Fraction`. A cell that runs to an infinite end must not hold 0.
    start = Fraction(edge) if isinstance(point, Fraction) else side * max(abs(Fraction(edge)), Fraction(1))
    # Any outer part of the cell can show a divergence. So it is cut ever closer to the end, where the leading term of
    # the series decides, until the integral is shown finite or infinite.
    for octaves in ends.FARTHER:
        try:
            end = ends.end_cell(support.base, start, point).farther(octaves)
            outer = ends.x_series(support, end.z)
            spacing = GROWTH["mul"](GROWTH["add"](outer, -held), fmpq(side))
            # The joint density is a constant times F(u)^(n-j-1)·f(u) and S(v)^(j-1)·f(v). This is the moving factor.
            weight = end.weight(0, j - 1) if side > 0 else end.weight(n - j - 1, 0)
            asymptotics.integral(GROWTH["mul"](_formula_as_series(support, formula, end, outer, held, spacing), weight))
        except asymptotics.Diverges as infinite:
            return infinite.sign
        except NotShown:
            continue
        break  # it is finite
    return 0


def _formula_as_series(
    support: Support, formula: Formula, end: ends.End, outer: Series, other: Series | arb, spacing: Series
) -> Series:
    """The formula while the `outer` draw runs through an end cell."""
    costs.for_series()
    lower, upper = (other, outer) if end.side > 0 else (outer, other)
    lookup = formula.lookup_with({"u": lower, "v": upper, "s": spacing})
    return asymptotics.series_of(evaluate(formula.expr, lookup, ends.series_arithmetic(support, end, outer)))
