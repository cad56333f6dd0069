"""The certified tails of an arm on a lattice, against SciPy."""

import numpy as np
import pytest
from scipy import stats

import verify
from bounds.balls import accuracy
from bounds.planning.lattice import ArmGroup
from bounds.planning.profiles import Exact


@pytest.mark.parametrize("n, k", [(1, 1), (7, 1), (7, 7), (100, 50), (10**6, 1000), (10**11, 5 * 10**10)])
@pytest.mark.parametrize("upper", [True, False])
def test_certified_tails_lie_just_above_scipy(n, k, upper):
    law = stats.beta(k, n - k + 1)
    scores = -np.log(law.isf(np.linspace(1e-3, 1 - 1e-3, 41))) / 2
    with accuracy(32):
        arms = ArmGroup({Exact(verify.distribution("exponential(2)")): 1}, 1 - k / (n + 1), 1, upper)
        tails = arms.on(scores, [(n, k)], 2048, 1e-9, True).tails[0]
    truth = (law.cdf if upper else law.sf)(np.exp(-2 * scores))
    ratio = (tails[1:] if upper else tails[:-1]) / truth
    assert ratio.min() > 1 - 1e-7 and ratio.max() < 1.12
