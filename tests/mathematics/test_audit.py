"""The remaining statements, the proof steps, the errata and the search."""

import math
import shlex
from dataclasses import replace

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

import verify
from bounds.symbols import x
from tests.mathematics.mutants import false_mutants, true_mutants
from tests.mathematics.strategies import REFERENCE, hazards, ranks
from verify.claims import Route
from verify.claims.quantities import Above
from verify.library.audit import audit
from verify.library.derivations._common import u, w
from verify.library.errata import ERRATA
from verify.proofs.decide import decide
from verify.proofs.steps import Holds, Sampled, Uses, at_most, same


def test_the_paper_has_18_statements(cli):
    assert len(cli("list", "--json").json["claims"]) == 18


def test_the_reference_counterexample():
    row = REFERENCE["theorem3_left"]
    result = verify.check("theorem3", dist=row["dist"], n=row["n"], k=row["k"], lam=row["lambda"])
    (case,) = result.violations
    assert (case.value, case.bound) == pytest.approx((float(row["value"]), float(row["bound"])), rel=1e-11)
    assert (result.verdict, result.exit_status(), result.exit_status(strict=True)) == ("refuted", 0, 1)


def test_a_spacing_integral_against_scipy():
    def integrand(v, u):
        density = [(1 + 2 * z) * math.exp(-z - z * z) for z in (u, v)]
        joint = 24 * (1 - math.exp(-u - u * u)) * density[0] * density[1] * math.exp(-v - v * v)
        return joint * math.exp(u / 2) * (1 + ((v - u) / 2 - 1) * math.exp((v - u) / 2))

    (case,) = verify.check("proposition1", part="right", dist="linear(1,2)", n=4, k=2, lam=0.5).cases
    assert case.bound == pytest.approx(
        2 * integrate.dblquad(integrand, 0, 6, lambda u: u, 7, epsabs=1e-13)[0], rel=1e-9
    )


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


@pytest.mark.parametrize(
    "step, status",
    [
        (Holds("", "", at_most(2 * u * w, u**2 + w**2)), "established"),
        (Holds("", "", at_most(3 * u * w, u**2 + w**2)), "refuted"),
        (Holds("", "", at_most(sp.Rational(1, 10**9), (u - sp.Rational(1234, 1000)) ** 2)), "refuted"),
        (Holds("", "", same(sp.Integral(sp.exp(-w * u), (u, 0, sp.oo)), 1 / w**2)), "refuted"),
        (Holds("", "", at_most(sp.exp(u), 1 + u + u**2), from_zero=(u, 2)), "refuted"),
        (Holds("", "", at_most(1, u**2), from_zero=(u, 1)), "refuted"),
        (Holds("", "", at_most(sp.sin(u), u)), "sampled"),
        (Holds("", "", at_most(u, 0), given=(u > 2, u < 1)), "open"),
        (Holds("", "", at_most(1 / (u - 1), 10**6), given=(u >= 1,)), "sampled"),
    ],
)
def test_steps_are_decided_and_never_assumed(step, status):
    found = decide(step)
    assert found.status == status or (status, found.status) == ("sampled", "refuted")


def test_which_proofs_stand():
    proofs = {name: audit(verify.get_claim(name)) for name in verify.claim_ids("paper")}
    assert [name for name, proof in proofs.items() if proof["status"] != "sound"] == ["theorem3"]
    broken = {name for name, proof in proofs.items() if proof["as_printed"] == "broken"}
    assert broken == {"theorem3", "theorem4", "lemma3", "lemma4"}
    assert proofs["lemma2"]["as_printed"] == "rests on a broken step" and proofs["lemma1"]["as_printed"] == "sound"


@pytest.mark.parametrize("step", [Sampled("tried", "", lambda: True), Uses("theorem3", "left")])
def test_a_gap_leaves_a_claim_merely_supported(step):
    claim = verify.get_claim("proposition3")
    gappy = replace(claim, routes=(Route(claim.parts[0], "ours", (*claim.routes[0].steps, step)), claim.routes[1]))
    assert [verify.check(c, dist="linear(1,1)").verdict for c in (claim, gappy)] == ["proved", "supported"]


@pytest.mark.parametrize("name", ERRATA)
def test_each_erratum_still_reproduces(cli, name):
    (erratum,) = verify.errata(name)
    assert erratum["confirmed"], erratum
    replayed = cli(*shlex.split(erratum["replay"])[3:], "--json").json
    assert replayed["errata"][0]["confirmed"] if "errata" in replayed else replayed["claims"][0]["verdict"] == "refuted"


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


def test_a_search_that_finds_nothing_says_what_it_covered():
    result = verify.search("lemma1", part="tail")
    assert not result.violations and result.tightest.outcome == "holds"
    assert result.search["ranges"]["gamma"][1] > 1000 and result.search["ranges"]["n"][1] > 1e6
    assert {"steps", "ramps", "absgauss"} <= result.search["families"].keys()


def test_a_sample_of_the_mutants():
    false, true = list(false_mutants(["lemma1", "lemma2"]))[::3], list(true_mutants(["lemma2"]))[::2]
    assert len(false) >= 8
    assert [m.label for m in false if verify.search(m.claim).verdict != "refuted"] == []
    assert [m.label for m in true if verify.search(m.claim).verdict != "supported"] == []


@pytest.mark.parametrize("tilt, outcome", [(0, "holds"), (1, "vacuous"), (2, "vacuous")])
def test_the_ends_of_the_range_of_lambda(tilt, outcome):
    for name in ("theorem3", "proposition1"):
        assert verify.check(name, part="right", dist="exponential(1)", n=10, k=1, lam=tilt).cases[0].outcome == outcome
