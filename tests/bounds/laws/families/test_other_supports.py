"""The families with a location and a scale agree with SciPy."""

import numpy as np
import pytest

import verify
from bounds.laws.certified.location_scale import LocationScaleFamily
from bounds.laws.families import FAMILIES
from tests.support.scipy_laws import law_named

MEMBERS = (
    *("uniform(-3,1)", "beta(0.5,7)", "beta(300,2)", "normal(-5,0.1)", "logistic(1,2)", "laplace(0,3)", "gumbel(2,1)"),
    *("cauchy(1,2)", "student(0.7)", "student(60)", "shifted(gamma(3,1),-2)"),
)


@pytest.mark.parametrize("name", MEMBERS)
def test_a_location_scale_family_against_scipy(name):
    law, expected = verify.distribution(name), law_named(name)
    levels = np.array([1e-6, 0.02, 0.5, 0.9, 1 - 1e-6])
    x = expected.ppf(levels)
    assert law.quantile(levels) == pytest.approx(x, rel=1e-7, abs=1e-12)
    assert law.hazard(x) == pytest.approx(expected.pdf(x) / expected.sf(x), rel=1e-7)
    (case,) = verify.check(verify.claim_from("f(Q) >= -Q**2", laws="continuous"), dist=name, tau=0.9).cases
    assert (case.value, case.bound) == pytest.approx(
        (expected.pdf(x[3]), -(x[3] ** 2))
    ) and case.evidence == "certified"


def test_every_location_scale_family_is_among_those():
    names = {name for name, family in FAMILIES.items() if isinstance(family, LocationScaleFamily)}
    assert names <= {name.partition("(")[0] for name in MEMBERS}
