"""Users' claims are derived when they can be, and never when they are false."""

import tomllib
from dataclasses import replace

import pytest

import verify
from bounds.formulas.symbolic.time_limits import within
from tests.support import known_claims, mutants
from tests.support.oracle import is_counterexample
from tests.support.provable_claims import PROVABLE
from verify.library import automatic_proofs
from verify.library.automatic_proofs import proof_search
from verify.proofs.tactics.lemmas import PartOfClaim, derives

SECONDS = 60
FALSE = known_claims.EASILY_MISSED | known_claims.NEAR_MISSES | known_claims.FALSE_CLAIMS
RESTATED = tomllib.loads(
    (known_claims.ROOT / "tests/support/false_under_assumption_1.toml").read_text(encoding="utf-8")
)
TRUE_CLAIM = verify.claim_from("Var(X(k)) <= 2/(k*L**2)")


@pytest.mark.slow
@pytest.mark.parametrize("statement, keys", PROVABLE, ids=[statement for statement, _ in PROVABLE])
def test_a_true_claim_is_derived(statement, keys):
    assert verify.prove(verify.claim_from(statement, **keys), seconds=SECONDS)["standing"] == "derived"


@pytest.mark.slow
def test_every_true_variant_is_derived():
    derived = {
        mutant.label: automatic_proofs.attempt_proof(mutant.claim, SECONDS).derivations
        for mutant in mutants.true_mutants()
    }
    assert len(derived) == 36 and [label for label, derivations in derived.items() if not derivations] == []


def assert_tried_in_vain(claim):
    """It counts only if every tactic ran: a claim that the prover never saw, or had no time for, shows nothing."""
    assert automatic_proofs.attempt_proof(claim, SECONDS) == automatic_proofs.Attempt("not found"), claim.id


@pytest.mark.slow
@pytest.mark.parametrize("source", mutants.SOURCES)
def test_no_false_mutant_is_derived(source):
    for mutant in mutants.false_mutants([source]):
        assert_tried_in_vain(mutant.claim)


@pytest.mark.slow
@pytest.mark.parametrize("name", FALSE)
def test_no_false_claim_of_a_shelf_is_derived(name):
    keys = FALSE[name]
    if name in RESTATED:
        assert automatic_proofs.attempt_proof(known_claims.claim_of(keys)).ending == "not expressible"
        keys = keys | RESTATED[name] | {"laws": "assumption-1"}
        assert is_counterexample(keys, **keys["at"])
    assert_tried_in_vain(known_claims.claim_of(keys))


@pytest.mark.parametrize(
    "statement, keys",
    [
        ("Var(X(k)) < (harmonic(n,2) - harmonic(k-1,2))/L**2", {}),
        ("Var(X(k)) <= 1/(k*L**2)", {}),
        ("E(S(k)) == 1/(k*L)", {}),
        ("E(X(1)) <= log(n)/L", {}),
        ("E(exp(lam*S(k))) <= 1/(1 - lam/(k*L))", {}),
        ("E(X(k)) <= 0", {"where": "(-1)**n < 0"}),
        ("P(S(k) >= epsilon) < exp(-k*L*epsilon)", {}),
        ("P(S(k) <= epsilon) <= exp(-k*L*epsilon)", {}),
        ("P(a*(X(k) - E(X(k))) >= 2*sqrt(gamma/k)/L + gamma/(k*L)) <= exp(-gamma)", {"free": {"a": "0 < a < 9"}}),
        ("P(X(k) - E(X(k)) >= epsilon) <= exp(-k*L**2*epsilon**2/4)", {}),
        ("P(abs(X(k) - E(X(k))) >= epsilon) <= exp(-epsilon**2/(2*(v_r + c_r*epsilon)))/2", {}),
        ("P(Q_hat - Q >= epsilon) <= exp(-n*(1-tau)*L**2*epsilon**2/(2 + L*epsilon))", {}),
        ("P(X(1) >= epsilon) <= exp(-L*epsilon)", {}),
    ],
)
def test_a_false_neighbour_is_not_derived(statement, keys):
    assert_tried_in_vain(verify.claim_from(statement, **keys))


def test_what_holds_under_assumption_1_is_not_derived_for_another_class():
    assert verify.prove(verify.claim_from("Var(X(k)) <= 2/(k*L**2)", laws="dhr")) is None


@pytest.mark.parametrize(
    "offer",
    [
        lambda claim, part: proof_search.find_derivation(TRUE_CLAIM, TRUE_CLAIM.parts[0]),
        lambda claim, part: derives(claim, part)(lambda p: p.qed()),
        lambda claim, part: replace(
            proof_search.find_derivation(TRUE_CLAIM, TRUE_CLAIM.parts[0]), of=PartOfClaim(claim.id, part.name)
        ),
    ],
    ids=["a proof of something else", "no proof", "another proof under the claim's name"],
)
def test_what_a_tactic_offers_is_compared_with_the_claim(monkeypatch, offer):
    false_claim = verify.claim_from("Var(X(k)) <= 1/(k*L**2)")
    lemma = offer(false_claim, false_claim.parts[0])
    assert automatic_proofs._check(TRUE_CLAIM)
    monkeypatch.setattr(proof_search, "find_derivation", lambda claim, part: lemma)
    assert automatic_proofs._check(false_claim) is None


@pytest.mark.slow
def test_check_says_proved_and_from_what(cli):
    outcome = cli("check", "--statement=P(S(k) > epsilon) <= exp(-k*L*epsilon)", "--trials=0", "--jobs=1")
    assert outcome.status == 0 and "verdict: proved" in outcome.out and "“the tail of a spacing”" in outcome.out


def test_a_narrowed_check_tries_no_proof():
    claim = verify.claim_from("Var(X(k)) <= 2/(k*L**2)")
    assert verify.audit_claim(claim, dist="exponential(1)", n=5, trials=0).verdict == "supported"


@pytest.mark.slow
def test_a_result_says_if_the_clock_stopped_the_proof(monkeypatch, cli):
    def stopped(seconds, function, *args, task):
        return within(0.2, pow, 7, 10**10, task=task) if function is automatic_proofs._search else None

    monkeypatch.setattr(automatic_proofs, "within", stopped)
    monkeypatch.setenv("QUANTILE_VERIFY_NO_CACHE", "1")
    note = "the attempt at a proof was stopped after 0.2 s of processor time"
    with pytest.warns(RuntimeWarning, match=note):
        assert verify.prove(TRUE_CLAIM) is None
    result = verify.search(verify.claim_from("mean <= 1/L"), trials=0)
    assert result.verdict == "supported" and result.to_json()["time_limits"] == [note]
    assert verify.tighten(verify.claim_from("mean <= c/L", constant="c"), trials=0).time_limits == [note]
    assert note in cli("check", "--statement=mean <= 1/L", "--trials=0", "--jobs=1").out
