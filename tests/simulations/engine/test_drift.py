"""The bounds on how far an estimate can move, against samples that are kept and sorted."""

import numpy as np
import pytest

from simulations.engine.drift import drift_bounds


@pytest.mark.parametrize("tau", [0.5, 0.99])
def test_an_estimate_stays_well_within_its_bounds(tau):
    rng, used = np.random.default_rng(0), []
    for draws in rng.random((300, 24_000)):
        before, after = (np.sort(draws[:n])[int(n * tau)] for n in (20_000, 24_000))
        low, high = drift_bounds.py_func(before, 20_000, int(20_000 * tau), 24_000, tau)
        used.append((after - before) / ((high if after > before else low) - before))
    assert 0.02 < max(used) < 0.5
