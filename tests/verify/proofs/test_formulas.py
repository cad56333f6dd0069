"""Formulas cannot be changed, and substitution in them captures no variable."""

import pytest

from verify.proofs.formulas import (
    Both,
    If,
    Less,
    substituted,
)
from verify.proofs.theory.terms import c, for_all, x, y


def test_substitution_captures_nothing():
    assert substituted(for_all(y, x < y), {x: y}) == for_all(c, y < c) != for_all(y, Less(y, y))


def test_a_named_field_cannot_be_made_to_differ_from_the_arguments():
    implication = If(x > 0, y > 0)
    with pytest.raises(AttributeError):
        implication.premise = Both()
    assert (implication.premise, implication.conclusion) == implication.args
