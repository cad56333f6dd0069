"""The running error of a formula in floats holds its true value, for any argument within the argument's own error."""

import mpmath
import numpy as np
import pytest
import sympy as sp

from bounds.formulas.arithmetic.running_error import ROUNDED, Rounded
from bounds.formulas.program import evaluate

x = sp.Symbol("x", real=True)
FORMULAS = [
    (x + 1) ** 2 - x**2 - 2 * x,
    sp.exp(x / 10**9) - 1 - x / 10**9,
    1 / (x - sp.Rational(1, 3)) ** 3,
    sp.sqrt(sp.Abs(x)) * sp.log(1 + x**2),
    sp.Max(sp.exp(300 * x), 2) * sp.exp(-300 * x),
    sp.Min(x, sp.sin(7 * x)) + sp.floor(x),
    sp.cosh(x) ** 2 - sp.sinh(x) ** 2,
    2**x + sp.Abs(x) ** sp.pi + sp.erfc(x) * sp.atan(x),
]


@pytest.mark.parametrize("width", [0, 1e-9, 0.2])
@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_the_error_holds_the_true_value(formula, width):
    rng = np.random.default_rng(0)
    centres, offsets = rng.uniform(-4, 4, 40), width * rng.uniform(-1, 1, 40)
    with np.errstate(all="ignore"):
        result = evaluate(formula, lambda _: Rounded(centres, width), ROUNDED)
    true = sp.lambdify(x, formula, "mpmath")
    with mpmath.workdps(60):
        for centre, offset, factor, error, power in zip(*np.broadcast_arrays(centres, offsets, *result), strict=True):
            assert abs(true(mpmath.mpf(centre) + offset) / mpmath.exp(power) - factor) <= np.nan_to_num(
                error, nan=np.inf
            )
    assert width > 1e-9 or np.median(result.error / np.maximum(np.abs(result.factor), 1)) < 1e-5
