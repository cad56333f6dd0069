"""A SciPy distribution gives the same values as the matching family, as numeric evidence."""

import numpy as np
import pytest
from scipy import stats

import verify


def test_a_scipy_law_gives_the_same_value_as_numeric_evidence():
    (case,) = verify.check("lemma1", dist=stats.halfnorm(scale=2), n=100, k=50, gamma=3).cases
    assert (case.outcome, case.evidence) == ("holds", "numeric")
    assert case.value == pytest.approx(1.10815780284439772e-16, rel=1e-7)


@pytest.mark.slow
def test_rounding_does_not_move_a_scipy_law_off_zero():
    cuts = [(3.5, 1.7), (0.1, 0.3), (5, 2.3), (1, 49)]
    assert {stats.truncnorm(-mu / s, np.inf, loc=mu, scale=s).support()[0] == 0 for mu, s in cuts} != {True}
    for mu, s in cuts:
        laws = stats.truncnorm(-mu / s, np.inf, loc=mu, scale=s), f"truncnormal({mu},{s})"
        theirs, ours = (verify.check("lemma1", dist=law, n=10, k=2, gamma=1e-5).cases[0] for law in laws)
        assert (theirs.outcome, theirs.evidence) == ("holds", "numeric")
        assert theirs.value == pytest.approx(ours.value, rel=1e-6)
    for law in (stats.expon(loc=1e-6), stats.gamma(1.01)):
        assert verify.check("lemma1", dist=law, n=10, k=2, gamma=1).verdict == "inapplicable"
