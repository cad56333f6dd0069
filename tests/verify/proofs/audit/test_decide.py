"""A printed step is decided, and is never assumed."""

import pytest
import sympy as sp

from verify.library.printed_proofs._common import u, w
from verify.proofs.audit.decide import decide
from verify.proofs.audit.steps import Holds, at_most, equation


@pytest.mark.parametrize(
    "step",
    [
        Holds("", "", at_most(1, 1 / (1 - u)), from_zero=(u, 1)),
        Holds("", "", at_most(1, 1000 / (1000 - u)), from_zero=(u, 1)),
        Holds("", "", at_most(1, 1000 / (1000 - u)), (u > 1000,), from_zero=(u, 1)),
        Holds("", "", at_most(0, u * (u - 2000)), (u > 1000,), from_zero=(u, 1)),
        Holds("", "", at_most(sp.floor(u / 1000) * 5000, u), from_zero=(u, 1)),
        Holds("", "", at_most(0, 1 / (u - 1234 * w) ** 2)),
    ],
)
def test_no_step_is_established_across_a_pole_or_a_gap(step):
    assert decide(step).status != "established"


def test_from_zero_still_works_short_of_the_pole():
    assert decide(Holds("", "", at_most(1, 1 / (1 - u)), (u < 1,), from_zero=(u, 1))).status == "established"


@pytest.mark.parametrize(
    "step, status",
    [
        (Holds("", "", at_most(2 * u * w, u**2 + w**2)), "established"),
        (Holds("", "", at_most(3 * u * w, u**2 + w**2)), "refuted"),
        (Holds("", "", at_most(sp.Rational(1, 10**9), (u - sp.Rational(1234, 1000)) ** 2)), "refuted"),
        (Holds("", "", equation(sp.Integral(sp.exp(-w * u), (u, 0, sp.oo)), 1 / w**2)), "refuted"),
        (Holds("", "", at_most(sp.exp(u), 1 + u + u**2), from_zero=(u, 2)), "refuted"),
        (Holds("", "", at_most(1, u**2), from_zero=(u, 1)), "refuted"),
        (Holds("", "", at_most(sp.sin(u), u)), "sampled"),
        (Holds("", "", at_most(u, 0), given=(u > 2, u < 1)), "open"),
        (Holds("", "", at_most(1 / (u - 1), 10**6), given=(u >= 1,)), "sampled"),
    ],
)
def test_steps_are_decided_and_never_assumed(step, status):
    decision = decide(step)
    assert decision.status == status or (status, decision.status) == ("sampled", "refuted")
