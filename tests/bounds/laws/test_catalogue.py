"""Each law of the catalogues belongs to the class under which it is listed."""

import pytest

import verify
from bounds.laws import CATALOGUE, distribution
from bounds.laws.catalogue import CLASSES
from tests.support.scipy_laws import law_named, looks_like
from verify.claims.assumptions import NAMED_CLASSES, first_unmet_assumption, has_proved_findings


def test_the_catalogue_is_proved_to_meet_assumption_1():
    assert len(CATALOGUE) >= 40 and len({name.partition("(")[0] for name in CATALOGUE}) >= 12
    for name in CATALOGUE:
        assumptions = distribution(name).assumptions
        assert all(
            f.holds and f.evidence == "symbolic" for f in (assumptions.support, assumptions.monotone, assumptions.floor)
        ), name
        assert assumptions.smooth.holds == (not name.startswith(("steps", "ramps")))


@pytest.mark.parametrize("kind", CLASSES)
def test_membership_of_a_catalogue_is_proved(kind):
    for law in map(verify.distribution, CLASSES[kind]):
        assert first_unmet_assumption(law, NAMED_CLASSES[kind]) is None and has_proved_findings(
            law, NAMED_CLASSES[kind]
        ), law.name


@pytest.mark.parametrize("name", [*CLASSES["continuous"], "steps(1,1,3,2,2.99)", "shifted(exponential(1),3)"])
def test_each_class_takes_just_the_laws_that_look_like_it(name):
    for kind in ("assumption-1", "ihr", "nonnegative-ihr", "dhr", "nonnegative"):
        member = first_unmet_assumption(verify.distribution(name), NAMED_CLASSES[kind]) is None
        assert member == looks_like(law_named(name), kind), kind
