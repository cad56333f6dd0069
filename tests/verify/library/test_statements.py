"""The paper's statements about spacings, laws and bandits: each holds, and a wrong version of it fails."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify
from bounds.symbols import x
from tests.support.strategies import REFERENCE, hazards, ranks
from verify.claims.quantities import Above
from verify.library.audit import audit


def test_corollary_1_is_checked_as_printed_and_ours_beside_it():
    small = {"dist": "exponential(1)", "n": 100, "tau": 0.5, "epsilon": 0.1}
    assert verify.check("corollary1", **small).verdict == "inapplicable"
    assert verify.check("corollary1-every-epsilon", **small).verdict == "proved"
    routes = audit(verify.get_claim("corollary1"))["routes"]
    assert {route["with_repairs"] for route in routes} == {"sound"}


@pytest.mark.parametrize("name", ["theorem4", "theorem8"])
def test_the_theorems_bite_and_can_fail(name):
    arms = REFERENCE["complexity"]["arms"]
    result = verify.check(name, arms=arms, m=5, tau=0.5, budget=[4000, 10**8], trials=200)
    assert [(case.outcome, case.evidence) for case in result.cases] == [
        ("vacuous", "certified"),
        ("holds", "certified"),
    ]
    claim = verify.get_claim(name)
    wrong = replace(claim, parts=(replace(claim.parts[0], right=claim.parts[0].right / 1000),))
    assert verify.check(wrong, arms=["exponential(1)", "exponential(1.1)"], m=1, budget=50).verdict == "refuted"


def test_the_paper_has_18_statements(cli):
    assert len(cli("list", "--json").json["claims"]) == 18


def test_the_reference_counterexample():
    row = REFERENCE["theorem3_left"]
    result = verify.check("theorem3", dist=row["dist"], n=row["n"], k=row["k"], lam=row["lambda"])
    (case,) = result.violations
    assert (case.value, case.bound) == pytest.approx((float(row["value"]), float(row["bound"])), rel=1e-11)
    assert (result.verdict, result.exit_status(), result.exit_status(strict=True)) == ("refuted", 0, 1)


@given(hazards, ranks(most=40), st.sampled_from(["proposition1", "proposition2", "proposition4", "theorem3-repaired"]))
def test_statements_about_spacings(name, pair, claim):
    assert not verify.check(claim, dist=name, n=pair[0], k=pair[1], digits=6).violations


@given(hazards)
def test_proposition_3(name):
    assert {case.outcome for case in verify.check("proposition3", dist=name).cases} == {"holds"}


@pytest.mark.parametrize(
    "name", ["proposition2", "proposition3", "proposition4", "theorem6", "sharp-mgf", "sharp-quantile"]
)
def test_equalities_are_settled_symbolically(name):
    shape = {} if name == "proposition3" else {"n": 10}
    cases = verify.check(name, dist="exponential(1/4)", trials=0, **shape).cases
    assert {(case.outcome, case.evidence) for case in cases} == {("holds", "symbolic")}


LATER = [*(f"proposition{i}" for i in range(1, 5)), *(f"theorem{i}" for i in (3, 5, 6, 7))]


@pytest.mark.parametrize("name, index", [(c, i) for c in LATER for i in range(len(verify.get_claim(c).parts))])
def test_each_part_holds_on_friendly_cases_and_can_fail(name, index):
    claim = verify.get_claim(name)
    part = claim.parts[index]
    where = {"space": range(40)} if name in ("theorem5", "theorem7") else {"dist": "linear(1,0.1)"}
    where |= {"n": 5} if "n" in claim.setting.shape else {}
    assert {case.outcome for case in verify.check(claim, part=part.name, **where).cases} == {"holds"}
    wrong = replace(part, right=part.right - abs(part.right) * 9 / 10, erratum=None)
    result = verify.check(replace(claim, parts=(wrong,)), **where)
    assert (result.verdict, result.exit_status(), result.proof) == ("refuted", 1, None)


def test_an_equality_also_fails_from_below():
    claim = verify.get_claim("theorem6")
    part = replace(claim.parts[0], left=Above(2 * x))
    assert verify.check(replace(claim, parts=(part,)), dist="exponential(1)", n=3).verdict == "refuted"


@pytest.mark.parametrize("tilt, outcome", [(0, "holds"), (1, "vacuous"), (2, "vacuous")])
def test_the_ends_of_the_range_of_lambda(tilt, outcome):
    for name in ("theorem3", "proposition1"):
        assert verify.check(name, part="right", dist="exponential(1)", n=10, k=1, lam=tilt).cases[0].outcome == outcome
