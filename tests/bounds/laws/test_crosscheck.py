"""A law that was not read faithfully is a fault of the toolkit, and never gives a verdict."""

import pytest
import sympy as sp

import verify
from bounds.errors import ToolkitFault
from bounds.laws import distribution, spec
from bounds.laws.certified import from_hazard
from bounds.laws.families import FAMILIES
from bounds.laws.hazard.formula import HazardFormulas
from bounds.symbols import x


@pytest.mark.slow
def test_a_tie_that_more_digits_would_break_gives_no_law():
    with pytest.raises(ToolkitFault, match="not read faithfully"):
        distribution("hazard(2 if atan(exp(1e4*x)) < pi/2 else 1)")


def test_a_wrong_rewrite_is_a_fault_and_never_a_verdict(cli, monkeypatch):
    monkeypatch.setattr(from_hazard, "within", lambda *args, task: [(sp.S.Zero, 3 * x / 2, sp.Rational(3, 2))])
    outcome = cli("lemma1", "--dist", "hazard(max(1.5, ceil(x - 7)))", "--n", 10, "--k", 1, "--gamma", 1)
    assert (outcome.status, outcome.out) == (4, "") and "not read faithfully" in outcome.err


def test_a_family_is_cross_checked_too(monkeypatch):
    family = FAMILIES["gompertz"]
    wrong = HazardFormulas(family.H)
    wrong.__dict__["density"] = sp.Rational(1001, 1000) * family.form.density
    monkeypatch.setitem(family.__dict__, "form", wrong)
    with pytest.raises(ToolkitFault, match="the density"):
        verify.check("lemma1", dist=spec._read.__wrapped__("gompertz(1,3)"), n=10, k=1, gamma=1)
