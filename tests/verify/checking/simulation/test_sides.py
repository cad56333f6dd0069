"""A simulation catches a wrong value, and is claimed only if it was made."""

import pytest

import verify
from bounds.order import means


def test_simulation_catches_a_wrong_moment(monkeypatch):
    right = means.mean
    monkeypatch.setattr(verify.claims.terms.E, "method", staticmethod(lambda *args: right(*args) * 1.2))
    claim = verify.claim_from("E(X(k)**3) <= 100", laws="continuous")
    assert verify.check(claim, dist="beta(2,3)", n=9, k=3).exit_status() == 4


@pytest.mark.slow
def test_no_simulation_is_claimed_without_trials(cli):
    outcome = cli(
        "check", "--tail", "order-right", "--radius", "9*(1 + gamma)/L", "--bound", "exp(-gamma)", "--trials", 0
    )
    assert "searched" in outcome.out and "simulation" not in outcome.out
