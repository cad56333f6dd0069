"""Keys tell different values apart, and are the same in every process."""

import os
import subprocess
import sys

import pytest
import sympy as sp

from simulations.storage.keys import key_of

x, positive_x = sp.Symbol("x"), sp.Symbol("x", positive=True)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (x, positive_x),
        (sp.Dummy("x"), sp.Dummy("x")),
        (sp.Function("g")(x), sp.Function("g", positive=True)(x)),
        (x < 1, x <= 1),
        (x / 2, x * 0.5),
        (sp.Float("0.1", 30), sp.Float("0.1", 30) + sp.Float("1e-25", 30)),
        (2 * (x + 1), sp.Mul(2, x + 1, evaluate=False)),
        (1, "1"),
        (1, True),
        (((1, 2), 3), (1, (2, 3))),
        ({x: 1}, {x: 2}),
    ],
)
def test_values_that_differ_have_different_keys(one, other):
    assert key_of(one) != key_of(other)


@pytest.mark.slow
def test_a_key_is_the_same_in_every_process():
    script = (
        "import verify; from simulations.storage.keys import key_of;"
        "print(key_of(verify.claim_from('Var(X(k)) <= gamma/(k*L**2)', where='gamma > 2 and k < n')))"
    )
    keys = [
        subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    ]
    assert keys[0] == keys[1] and b"gamma" in keys[0]
