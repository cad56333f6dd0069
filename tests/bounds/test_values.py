"""What `import bounds` offers."""

import math
import pydoc

import pytest

import bounds
import simulations
from bounds.errors import InputError


def test_the_constants_are_the_papers_formulas():
    """Here L = 2."""
    law = "linear(2,5)"
    found = bounds.hazard_floor(law), bounds.v_r(law, 7), bounds.c_r(law, 7), bounds.v_l(law, 30, 7)
    assert list(map(float, found)) == pytest.approx([2, 2 / (7 * 4), 2 / (7 * 2), 2 * 24 / (36 * 4)], rel=1e-15)


def test_b_is_the_largest_scaled_bias():
    scaled = {n: n * abs(sum(1 / i for i in range(n // 2, n + 1)) - math.log(2)) for n in range(2, 2000)}
    found = bounds.bias_constant("exponential(1)", 0.5)
    assert found.at_n == max(scaled, key=scaled.get) and float(found.b) == pytest.approx(scaled[found.at_n])
    assert scaled[found.at_n] <= found.upper < 1.01 * scaled[found.at_n]


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: bounds.v_r("weibull(2,1)", 3), "Assumption 1"),
        (lambda: bounds.v_l("exponential(1)", 5, 1), "k"),
        (lambda: bounds.c_r("exponential(1)", 2.5), "k"),
        (lambda: bounds.bias_constant("exponential(1)", 1), "tau"),
        (lambda: bounds.complexity(["exponential(1)", "lomax(3,1)"], 1, 0.5), "Assumption 1"),
    ],
)
def test_a_constant_that_does_not_exist_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("package", [bounds, simulations])
def test_help_documents_every_export(package):
    text = pydoc.render_doc(package, renderer=pydoc.plaintext)
    assert all(f"{name}(" in text or f"class {name}" in text for name in package.__all__) and len(package.__all__) > 5
    assert not hasattr(package, "no_such_name")
