"""A value that is very close to a rational keeps the digits of its offset."""

import mpmath as mp
import pytest
from flint import arb, fmpq

from bounds import symbols
from bounds._retired import formulas as retired
from bounds.balls import accuracy
from bounds.formulas.parse import Reader
from bounds.formulas.reference.tree import ball, from_text


@pytest.mark.parametrize(
    "text",
    [
        "1 - tanh(x)",
        "tanh(-x) + 1",
        "1 - abs(erf(-sqrt(x)))",
        "2 - erfc(-sqrt(x))",
        "expm1(-x) + 1",
        "exp(exp(-x)) - erfc(exp(-x))",
        "cosh(exp(-x)) - cos(2*exp(-x))",
        "log(1 + exp(-x)) - log(tanh(x/2))",
        "log1p(-tanh(x))",
        "(2 + exp(-x))*(3 - 2*exp(-x))/(5 + 7*exp(-x)) - 6/5",
        "(exp(-x) - 2)**-3 + 1/8",
        "sqrt(1 + exp(-x)) - tanh(x/2)**pi",
        "max(tanh(x), tanh(2*x)) - min(1, tanh(x/2))",
        "floor(tanh(x)) + 10*ceil(tanh(x)) + 100*floor(-tanh(x)) + 1000*ceil(2 + exp(-x))",
    ],
)
def test_a_tiny_offset_is_enclosed_with_digits_of_its_own(text):
    reader = Reader(text, {"x": symbols.x})
    with mp.workdps(3000):
        names = {**vars(mp), "x": mp.mpf(900), "abs": abs}
        truth = str(eval(text.replace("6/5", "mpf(6)/5"), names))
    with accuracy():
        enclosure = arb(ball(from_text(reader, reader.root), {"x": fmpq(900)}))
    with accuracy(2000):
        assert enclosure.rel_accuracy_bits() > 40 and enclosure.overlaps(arb(truth))


def test_the_released_adapter_takes_and_gives_the_released_fields():
    value = retired.apply("neg", retired.Nudged(base=fmpq(1), nudge=arb((1, -500))))
    assert isinstance(value, retired.Nudged)
    assert (value.base, value.nudge) == (-1, arb((-1, -500)))
    assert retired.apply("floor", value) == -2
