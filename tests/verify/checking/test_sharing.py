"""Cases share work, and no case can tell."""

import dataclasses
from fractions import Fraction

import pytest

import verify
from bounds import symbols
from bounds.balls import accuracy
from verify.checking.models.samples import SampleModel


def test_a_case_reads_the_same_alone_as_in_a_sweep(cli):
    shape = ("--n", 200, "--k", 60, "--part", "tail", "--json")
    others = ("--dist", "exponential(1)", "--gamma", 0.01, "--gamma", 30, "--n", 70)
    swept = cli("lemma1", *others, "--dist", "makeham(1,2,3)", "--gamma", 0.1, *shape).cases
    (alone,) = cli("lemma1", "--dist", "makeham(1,2,3)", "--gamma", 0.1, *shape).cases
    assert alone in swept and alone["simulated"]["trials"] > 0
    (other,) = cli("lemma1", "--dist", "makeham(1,2,3)", "--gamma", 0.1, "--seed", 1, *shape).cases
    assert other["simulated"] != alone["simulated"]


def test_b_is_a_value_and_a_model_never_changes():
    law = verify.distribution("exponential(1)")
    point = SampleModel(params={"n": Fraction(10), "tau": Fraction(1, 2)}, law=law, n=10, k=5)
    with accuracy():
        met = point.at_b_met({symbols.b})
        wide = met.toward_b_upper(Fraction(0), Fraction(1))
        assert not point.b and met.value(symbols.b).rad() < 1e-15 < wide.value(symbols.b).rad()
    with pytest.raises(dataclasses.FrozenInstanceError):
        met.b = wide.b
