"""The piecewise cubics, against the quantile functions that they stand for."""

import numpy as np
import pytest

import verify
from bounds.laws import CATALOGUE
from simulations.engine.lookup import quantile
from simulations.engine.tables import tables_for


@pytest.mark.parametrize("name", CATALOGUE[::3])
def test_tables_reproduce_the_quantile_function(name):
    law = verify.distribution(name)
    tables, levels = tables_for([law]), np.concatenate([np.linspace(0, 0.999, 400), 1 - np.geomspace(1e-9, 1e-3, 40)])
    tabulated = [quantile.py_func(tables.cells, tables.guide, 0, u) for u in levels]
    np.testing.assert_allclose(tabulated, law.quantile(levels), rtol=1e-8, atol=1e-8 * law.quantile(0.75))
