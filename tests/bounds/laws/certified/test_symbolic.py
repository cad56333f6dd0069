"""SymPy, mpmath, Arb and NumPy give the same values for a law that is defined by formulas."""

import mpmath
import numpy as np
import pytest
from flint import arb
from hypothesis import given

from bounds.balls import accuracy
from bounds.laws import CATALOGUE, CONTROLS, distribution
from bounds.symbols import x
from tests.support.strategies import hazards


def assert_routes_agree(law):
    for y in (1e-9, 0.01, 1, 30, 800):
        point = float(law.r_transform(y))
        with accuracy(), mpmath.workdps(400):
            ball = law.ball_H(arb(point))
            assert ball.overlaps(arb(mpmath.nstr(law.mpmath_H(mpmath.mpf(point)), 60)))
            assert float(ball) == pytest.approx(y, rel=1e-6 if y < 0.01 else 1e-11)
            assert law.ball_R(ball).contains(arb(point))
            assert float(law.ball_hazard(arb(point))) == pytest.approx(float(law.hazard(point)), rel=1e-10)
    median = float(law.quantile(0.5))
    assert float(law.H.evalf(30, subs={x: median})) == pytest.approx(np.log(2), rel=1e-11)


@pytest.mark.parametrize("name", CATALOGUE + CONTROLS)
def test_sympy_mpmath_arb_and_numpy_agree(name):
    assert_routes_agree(distribution(name))


@given(hazards)
def test_routes_agree_on_random_hazards(name):
    assert_routes_agree(distribution(name))
