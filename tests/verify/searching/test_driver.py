"""A whole search finds the counterexamples that it should, and says what it covered."""

import shlex
from dataclasses import replace

import pytest

import verify
from tests.support.mutants import false_mutants, true_mutants


@pytest.mark.slow
def test_the_search_finds_its_own_witness(cli):
    claim = verify.get_claim("theorem3")
    (case,) = verify.search(replace(claim, parts=(replace(claim.parts[1], erratum=None),))).violations
    (again,) = cli(*shlex.split(case.replay)[3:], "--json").cases
    assert (again["outcome"], again["evidence"], again["value"]) == ("violated", "certified", case.value)


@pytest.mark.parametrize(
    "tail, radius, bound",
    [
        ("order-right", "sqrt(2*v_r*gamma) + 0.9*gamma/(k*L)", "exp(-gamma)"),  # only for gamma in the hundreds
        ("order-left", "sqrt(4*gamma*(n - k)/(k*L)**2)", "exp(-gamma)"),  # only at k = n
        ("quantile-left", "epsilon", "exp(-n*(1 - tau)*h_q**2*epsilon**2/(20*tau))"),  # only far from the exponential
    ],
)
def test_well_hidden_counterexamples(cli, tail, radius, bound):
    (case,) = verify.search(verify.tail_claim(tail, radius, bound)).violations
    assert cli(*shlex.split(case.replay)[3:]).status == 1
    assert len(f"{case.params.get('gamma', 1):e}".partition("e")[0].rstrip("0")) <= 3  # two digits at most


@pytest.mark.parametrize("where", ["n > 10**12", "k > 10**13 or n < 1"])
def test_a_counterexample_past_the_largest_n_of_the_options_is_still_replayed(cli, where):
    """For the exponential, E(S(k)) is 1/k at every n."""
    claim = verify.claim_from("E(S(k)) <= 0.5/k", where=where, laws=["exponential(1)"])
    case = verify.check(claim, trials=0).violations[0]
    again = cli(*shlex.split(case.replay)[3:], "--json")
    assert again.status == 1 and case.params in [replayed["params"] for replayed in again.cases]


@pytest.mark.slow
def test_a_violation_on_an_unsettled_edge_of_the_region_leaves_the_claim_undecided():
    """The mean of gamma(2,1) is exactly 2, which balls cannot show, and its median is 1.68. The other law's is 0.69."""
    claim = verify.claim_from("quantile(1/2) <= 1", where="mean <= 2", laws=["gamma(2,1)", "exponential(1)"])
    for result in (verify.search(claim), verify.check(claim)):
        assert result.counts["holds"] and (result.verdict, result.exit_status()) == ("undecided", 3)
        assert {case.dist for case in result.cases if case.cause == "unsettled-violation"} == {"gamma(2,1)"}
    named_with_its_reason = r"(?s)gamma\(2,1\).*floating point shows a violation, but it was not settled"
    with pytest.raises(AssertionError, match=named_with_its_reason):
        verify.assert_holds(claim)


@pytest.mark.parametrize("bound, status, is_named", [(1, 3, True), (2, 0, False)])
def test_the_terminal_names_a_point_on_an_unsettled_edge_only_if_it_fails(cli, bound, status, is_named):
    laws = "--laws=continuous", "--dist=exponential(1)", "--dist=gamma(2,1)"
    run = cli("check", f"--statement=quantile(1/2) <= {bound}", "--where=mean <= 2", *laws)
    assert run.status == status and ("possible counterexample: statement, gamma(2,1)" in run.out) == is_named


@pytest.mark.slow
def test_a_possible_counterexample_is_not_outweighed_by_a_claim_that_passes(cli, tmp_path):
    """The mean of gamma(2,1) is exactly 2, which balls cannot show, and its median is 1.68."""
    file = tmp_path / "two.toml"
    file.write_text(
        """
        [[claim]]
        id = "edge"
        statement = "quantile(1/2) <= 1"
        where = "mean <= 2"
        laws = ["gamma(2,1)", "exponential(1)"]

        [[claim]]
        id = "fine"
        statement = "mean <= 2"
        laws = ["exponential(1)"]
        """
    )
    assert cli("check", str(file), "--trials=0").status == 3
    assert verify.report([str(file)], out=tmp_path / "site", trials=0)["status"] == 3


@pytest.mark.slow
def test_false_alarms_for_one_law_do_not_hide_the_counterexample_of_another():
    """The right side dips below log 2 only near n = 40. Every point of gamma(2,1) fails, on the edge of the region."""
    statement = "quantile(1/2) <= 1 - 0.35*exp(-((n - 40)/10)**2)"
    result = verify.search(verify.claim_from(statement, where="mean <= 2", laws=["gamma(2,1)", "exponential(1)"]))
    (case,) = result.violations
    assert result.verdict == "refuted" and case.dist == "exponential(1)" and abs(case.params["n"] - 40) < 4


@pytest.mark.slow
def test_a_search_that_finds_nothing_says_what_it_covered():
    result = verify.search("lemma1", part="tail")
    assert not result.violations and result.tightest.outcome == "holds"
    assert result.search["ranges"]["gamma"][1] > 1000 and result.search["ranges"]["n"][1] > 1e6
    assert {"steps", "ramps", "absgauss"} <= result.search["families"].keys()


@pytest.mark.slow
def test_a_sample_of_the_mutants():
    false, true = list(false_mutants(["lemma1", "lemma2"]))[::3], list(true_mutants(["lemma2"]))[::2]
    assert len(false) >= 8
    assert [m.label for m in false if verify.search(m.claim).verdict != "refuted"] == []
    assert [m.label for m in true if verify.search(m.claim).verdict != "proved"] == []
