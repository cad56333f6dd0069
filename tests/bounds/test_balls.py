"""Converting balls to and from exact fractions, and printing only the digits that a ball makes sure of."""

from fractions import Fraction

import pytest
from flint import arb

from bounds.balls import accuracy, exact, fraction, fractions_around, right_digits
from bounds.numbers import rational


@pytest.mark.parametrize("exponent", [10**12, -(10**12)])
def test_a_number_that_is_too_long_to_write_out_does_not_crash_the_process(exponent):
    with pytest.raises(OverflowError):
        fraction(arb((1, exponent)))


def test_fractions_lie_on_both_sides():
    with accuracy():
        low, high = fractions_around(arb(2).sqrt())
        assert low**2 < 2 < high**2 and high - low < Fraction(1, 10**30)
        low, high = fractions_around(arb((1, -(10**12))))
        assert low == 0 < high < Fraction(1, 10**1000)
        assert fractions_around(arb((-1, -(10**12)))) == (-high, 0)
        assert fractions_around(arb((1, 10**12))) is fractions_around(arb.nan()) is None


def test_decimals_enter_balls_exactly():
    with accuracy():
        assert (arb(exact(rational(0.1))) * 10).contains(1)


@pytest.mark.parametrize(
    "ball, expected",
    [
        ("0.99996 +/- 1e-9", "1"),
        ("0.12345 +/- 1e-9", "0.123"),
        ("-1250.04 +/- 0.001", "-1250"),
        ("0 +/- 1", ""),
    ],
)
def test_only_right_digits_are_printed(ball, expected):
    assert right_digits(arb(ball), 4)[0] == expected
