"""Our sharper bounds and the rival bounds, as claims."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify
from tests.support.strategies import hazards, levels, ranks
from verify import strategies
from verify.claims.quantities import Tail
from verify.library.audit import audit

OURS = (*verify.claim_ids("ours"), *verify.claim_ids("repair"))
RIVALS = verify.claim_ids("rival")


@pytest.mark.slow
@pytest.mark.parametrize("name", OURS)
def test_ours_are_proved_and_survive_a_search(name):
    assert audit(verify.get_claim(name))["status"] == "sound"
    assert not verify.search(name).violations


@given(hazards, ranks(most=2000), levels, st.sampled_from([*OURS, *RIVALS]))
def test_random_hazards(law, pair, tau, name):
    shape = (
        {"k": pair[1], "n": pair[0]}
        if "k" in verify.get_claim(name).setting.shape
        else {"tau": tau, "n": pair[0] + 100}
    )
    result = verify.check(name, dist=law, trials=1000, **shape)
    assert not result.violations and result.exit_status() != 4


@pytest.mark.parametrize(
    "name, index", [(c, i) for c in (*OURS, *RIVALS) for i in range(len(verify.get_claim(c).parts))]
)
def test_each_part_holds_and_can_fail(name, index):
    claim = verify.get_claim(name)
    part, options = claim.parts[index], {"dist": "absgauss(0,1)", "n": 1000, "trials": 0}
    result = verify.check(claim, part=part.name, **options)
    assert result.counts["holds"] and not result.violations
    wrong = (
        replace(part, left=part.left.func(part.left.radius / 100))
        if isinstance(part.left, Tail)
        else replace(part, right=part.right / 100)
    )
    assert verify.check(replace(claim, parts=(wrong,)), **options).verdict == "refuted"


@pytest.mark.slow
@given(strategies.laws(of="assumptions-1-and-2"), st.integers(400, 10**5), strategies.levels())
def test_corollary_1_holds_for_every_epsilon(law, more, tau):
    n = math.ceil(2 / (1 - tau)) + more
    cases = verify.check("corollary1-every-epsilon", dist=law, n=n, tau=tau, trials=1000).cases
    assert cases
    for case in cases:
        assert case.outcome in ("holds", "vacuous") and case.evidence in ("certified", "symbolic"), case
        assert not case.disagrees, case


@pytest.mark.parametrize("name", ["sharp-mgf", "sharp-quantile"])
def test_equalities_are_settled_symbolically(name):
    cases = verify.check(name, dist="exponential(1/4)", n=10, trials=0).cases
    assert {(case.outcome, case.evidence) for case in cases} == {("holds", "symbolic")}


def test_the_sharp_variance_factor():
    (case,) = verify.check("sharp-bernstein", part="left-mgf", dist="exponential(2)", n=1000, k=100, lam=1).cases
    assert case.bound == pytest.approx(sum(1 / (2 * i) ** 2 for i in range(100, 1001)) / 2)
