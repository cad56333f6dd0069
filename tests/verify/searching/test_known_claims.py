"""Published claims survive the search, and false ones are refuted.

`benchmarks/mutation.py` runs all of them at ten seeds.
"""

import pytest

import verify
from tests.support.known_claims import CLASSICS, EASILY_MISSED, FALSE_CLAIMS, NEAR_MISSES, claim_of, reproduces
from tests.support.oracle import is_counterexample

FALSE = EASILY_MISSED | NEAR_MISSES | dict(list(FALSE_CLAIMS.items())[::3])
ONLY_A_TIE = "mean-spacing-strictly"


@pytest.mark.slow
@pytest.mark.parametrize("name", FALSE_CLAIMS)
def test_each_false_claim_of_the_benchmark_is_false_by_another_route(name):
    assert is_counterexample(FALSE_CLAIMS[name], **FALSE_CLAIMS[name]["at"])


def test_that_route_can_say_no():
    keys = FALSE_CLAIMS["on-a-steep-line"]
    assert not is_counterexample(keys | {"radius": "sqrt(80*gamma/n)/L"}, **keys["at"])
    assert not is_counterexample(keys | {"where": "n == 41*k"}, **keys["at"])
    assert not is_counterexample({"statement": "sd <= mean"}, "lomax(3,1)")
    assert is_counterexample({"statement": "sd <= mean", "laws": "dhr"}, "lomax(3,1)")


@pytest.mark.slow
@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_is_refuted_and_its_witness_replays(name):
    result = verify.search(claim_of(FALSE[name]))
    case = result.violations[0]
    assert result.verdict == "refuted" and not case.disagrees and reproduces(case)
    assert case.value == case.bound if name == ONLY_A_TIE else is_counterexample(FALSE[name], case.dist, **case.params)


@pytest.mark.slow
@pytest.mark.parametrize("name", CLASSICS)
def test_a_published_claim_holds_on_a_sweep(name):
    claim = claim_of(CLASSICS[name])
    laws = next(
        (assumption.catalogue for assumption in claim.assumes if assumption.catalogue),
        ("exponential(1)", "gompertz(1,1)"),
    )
    result = verify.check(claim, dist=laws[::9], **({"n": 10} if "n" in claim.setting.shape else {}))
    assert result.verdict in ("supported", "proved") and result.exit_status() == 0


@pytest.mark.slow
@pytest.mark.parametrize("name", ["serfling", "mean-of-the-maximum", "renyi-spacing"])
def test_a_sharp_published_claim_survives_the_search(name):
    assert verify.search(claim_of(CLASSICS[name])).verdict in ("supported", "proved")


@pytest.mark.slow
def test_a_seed_fixes_the_witness_whatever_the_cores():
    claim = claim_of(EASILY_MISSED["exponential-is-worst-for-the-maximum"])
    with verify.Runner(jobs=2) as runner:
        assert verify.search(claim, seed=7, runner=runner).cases == verify.search(claim, seed=7).cases
