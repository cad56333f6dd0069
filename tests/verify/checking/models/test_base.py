"""Another value of b is another model."""

import dataclasses
from fractions import Fraction

import pytest

import verify
from bounds import symbols
from bounds.balls import accuracy
from verify.checking.models.samples import SampleModel


def test_b_is_a_value_and_a_model_never_changes():
    law = verify.distribution("exponential(1)")
    point = SampleModel(params={"n": Fraction(10), "tau": Fraction(1, 2)}, law=law, n=10, k=5)
    with accuracy():
        met = point.at_b_met({symbols.b})
        wide = met.toward_b_upper(Fraction(0), Fraction(1))
        assert not point.b and met.value(symbols.b).rad() < 1e-15 < wide.value(symbols.b).rad()
    with pytest.raises(dataclasses.FrozenInstanceError):
        met.b = wide.b
