"""Laws beyond Assumption 1, and which class each belongs to."""

import numpy as np
import pytest

import verify
from bounds.laws.catalogue import CLASSES
from bounds.laws.certified.location_scale import LocationScaleFamily
from bounds.laws.families import FAMILIES
from bounds.laws.patterns import pattern
from tests.support.oracle import law_named, looks_like
from verify.claims.assumptions import NAMED_CLASSES, proved_for, unmet_by

PLACED = (
    *("uniform(-3,1)", "beta(0.5,7)", "beta(300,2)", "normal(-5,0.1)", "logistic(1,2)", "laplace(0,3)", "gumbel(2,1)"),
    *("cauchy(1,2)", "student(0.7)", "student(60)", "shifted(gamma(3,1),-2)"),
)


@pytest.mark.parametrize("name", PLACED)
def test_a_placed_family_against_scipy(name):
    law, expected = verify.distribution(name), law_named(name)
    levels = np.array([1e-6, 0.02, 0.5, 0.9, 1 - 1e-6])
    x = expected.ppf(levels)
    assert law.quantile(levels) == pytest.approx(x, rel=1e-7, abs=1e-12)
    assert law.hazard(x) == pytest.approx(expected.pdf(x) / expected.sf(x), rel=1e-7)
    (case,) = verify.check(verify.claim_from("f(Q) >= -Q**2", laws="continuous"), dist=name, tau=0.9).cases
    assert (case.value, case.bound) == pytest.approx(
        (expected.pdf(x[3]), -(x[3] ** 2))
    ) and case.evidence == "certified"


def test_every_placed_family_is_among_those():
    placed = {name for name, family in FAMILIES.items() if isinstance(family, LocationScaleFamily)}
    assert placed <= {name.partition("(")[0] for name in PLACED}


@pytest.mark.parametrize("kind", CLASSES)
def test_membership_of_a_catalogue_is_proved(kind):
    for law in map(verify.distribution, CLASSES[kind]):
        assert unmet_by(law, NAMED_CLASSES[kind]) is None and proved_for(law, NAMED_CLASSES[kind]), law.name


@pytest.mark.parametrize("name", [*CLASSES["continuous"], "steps(1,1,3,2,2.99)", "shifted(exponential(1),3)"])
def test_each_class_takes_just_the_laws_that_look_like_it(name):
    for kind in ("assumption-1", "ihr", "nonnegative-ihr", "dhr", "nonnegative"):
        member = unmet_by(verify.distribution(name), NAMED_CLASSES[kind]) is None
        assert member == looks_like(law_named(name), kind), kind


def test_a_wildcard_stands_for_one_argument():
    family = pattern("gamma(*, 1)")
    assert [family.match(name) for name in ("gamma(2.5,1)", "gamma(2,10)", "truncgamma(2,1,1)")] == [
        ["2.5"],
        None,
        None,
    ]
    assert all(family.match(law.name) for law in family.members())
