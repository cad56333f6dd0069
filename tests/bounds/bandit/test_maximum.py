"""The search for a complexity's maximum, against every term in floats."""

import numpy as np
import pytest
import sympy as sp

from bounds.balls import accuracy, exact
from bounds.bandit.complexity import TERMS, Complexity
from bounds.bandit.environment import Environment
from bounds.constants import expanded
from bounds.numbers import rational


@pytest.mark.parametrize("seed", range(5))
def test_no_term_is_wrongly_ruled_out(seed):
    rng = np.random.default_rng(seed)
    rates, biases = rng.uniform(1, 1 + 10.0 ** (1 - seed), 60), rng.uniform(0, 50, 60)
    environment = Environment.read([f"exponential({rate})" for rate in rates], 17, 0.5)
    b_of = {arm: exact(rational(float(b), "b")) for arm, b in zip(environment.arms, biases, strict=True)}
    medians = np.sort(np.log(2) / rates)
    gaps = np.sort(np.maximum(medians - medians[-18], medians[-17] - medians))
    known = {"L": rates[:, None], "b": biases[:, None], "j": np.arange(1, 61), "Delta": gaps, "tau": 0.5}
    for symbol, term in TERMS.items():
        names = list(expanded(term).free_symbols)
        values = sp.lambdify(names, expanded(term))(*(known[name.name] for name in names))
        with accuracy():
            maximum = Complexity(environment, b_of.__getitem__).maximum(symbol)
        assert [float(maximum.value), values[maximum.arm, maximum.j - 1]] == pytest.approx([values.max()] * 2, rel=1e-6)
