"""The two sides of a formula are ordered only as far as their values show."""

import pytest
import sympy as sp
from flint import arb

from verify.library.errata.sides import AT_LEAST, AT_MOST, Formula, Limit, Sides, checked


def compared(left, relation, right):
    return checked(Formula("a", relation, "b", lambda: Sides("a point", left, right)))


@pytest.mark.parametrize(
    ("left", "relation", "right", "holds", "evidence"),
    [
        (1, "≤", 1, True, "exact"),
        (1, "<", 1, False, "exact"),
        (sp.pi, "≤", 3, False, "certified"),
        (sp.sqrt(8) / sp.sqrt(sp.pi), "=", 4 / sp.sqrt(2 * sp.pi), True, "symbolic"),
        (arb(1, 0.5), "≤", 1, None, "certified"),
        (arb(1), "=", arb(1), None, "certified"),
        (Limit(AT_LEAST, arb(1)), "≤", 2, None, "certified"),
        (Limit(AT_LEAST, arb(3)), "≤", Limit(AT_LEAST, arb(2)), None, "certified"),
        (Limit(AT_LEAST, arb(3)), "≤", Limit(AT_MOST, arb(2)), False, "certified"),
        (sp.zoo, "≤", 1, False, "exact"),
    ],
)
def test_sides_settle_only_what_they_can(left, relation, right, holds, evidence):
    formula = compared(left, relation, right)
    assert (formula.holds, formula.evidence) == (holds, evidence)


def test_a_floor_is_rounded_down_and_a_ceiling_up():
    formula = compared(Limit(AT_LEAST, arb(2) / 3), "≥", Limit(AT_MOST, arb(1) / 3))
    assert (formula.left.text, formula.right.text) == ("at least 0.666666", "at most 0.333334")
