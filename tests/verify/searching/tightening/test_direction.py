"""`tighten` finds which way a constant weakens its claim, or says that it cannot."""

import pytest

import verify
from verify.searching.tightening import bracket

PAIR = "E(tanh(X(k)*X(k+1)))"


@pytest.mark.slow
def test_an_open_end_of_the_range_does_not_reverse_the_direction():
    """The mean of atan of a large enough draw is close to pi/2, so every value up to 1 fails."""
    tightened = verify.tighten(verify.claim_from("E(atan(X(k))) <= c", where="0 < c <= 1", constant="c"), trials=0)
    assert (tightened["stronger"], tightened["refuted_at"], tightened["supported_at"]) == ("smaller", 1, None)


@pytest.mark.slow
def test_the_direction_is_right_in_a_range_of_negative_values_where_nothing_fails():
    claim = verify.claim_from("mean <= -c", where="c < -10", laws=["exponential(1)"], constant="c")
    tightened = verify.tighten(claim, trials=0)
    assert tightened.stronger == "larger" and tightened.refuted_at is None and -10.02 < tightened.supported_at < -10


@pytest.mark.parametrize("where", ["c > 3 and c < 2", "c > 3 and c < 3"])
def test_a_range_with_no_value_is_refused(refused, where):
    claim = "--statement=mean <= c", f"--where={where}", "--laws=exponential(1)"
    assert "`where` allows no value of c" in refused("tighten", *claim, "--constant=c")


def test_tighten_refuses_if_it_has_no_work_to_see_which_way_is_stronger(monkeypatch):
    monkeypatch.setattr(bracket, "DIRECTION_OF_TIGHTEN", 300)
    with pytest.raises(verify.InputError, match="too costly to see which way c strengthens it: raise --effort"):
        verify.tighten(verify.claim_from("E(tanh(c*X(k)*X(k+1))) <= 1/2", constant="c"), trials=0)


@pytest.mark.parametrize(
    "statement, stronger",
    [
        (f"{PAIR} <= c*E(X(k))", "smaller"),
        (f"{PAIR} <= 1/c", "larger"),
        (f"{PAIR} >= c*mean", "larger"),
        (f"{PAIR} >= exp(-c*n)", "smaller"),
    ],
)
def test_tighten_reads_the_direction_from_the_formula_if_a_point_is_too_costly(monkeypatch, statement, stronger):
    monkeypatch.setattr(bracket, "DIRECTION_OF_TIGHTEN", 1e-9)
    monkeypatch.setattr(bracket, "ALL_ROUNDS_OF_TIGHTEN", -1)
    assert verify.tighten(verify.claim_from(statement, constant="c"), trials=0)["stronger"] == stronger


def test_the_formula_is_read_with_the_sign_that_the_range_gives_the_constant(monkeypatch):
    monkeypatch.setattr(bracket, "DIRECTION_OF_TIGHTEN", 1e-9)
    monkeypatch.setattr(bracket, "ALL_ROUNDS_OF_TIGHTEN", -1)
    claim = verify.claim_from(f"{PAIR} <= c**2", where="c < 0", constant="c")
    assert verify.tighten(claim, trials=0)["stronger"] == "larger"


def test_tighten_does_not_guess_the_direction_from_a_term_of_unknown_sign(monkeypatch):
    monkeypatch.setattr(bracket, "DIRECTION_OF_TIGHTEN", 1e-9)
    claim = verify.claim_from("E(tanh(X(k))) <= 2 + c*mean", laws=["normal(-1,1)"], constant="c")
    with pytest.raises(verify.InputError, match="too costly to see which way"):
        verify.tighten(claim, trials=0)
