"""A proof belongs to its own claim, and printed steps alone make no verdict."""

from dataclasses import replace

import pytest

import verify
from verify.claims import Levels, Route
from verify.library.audit import audit
from verify.proofs.audit.steps import Classical, Sampled, Uses


def test_a_proof_belongs_to_its_assumptions_and_setting():
    association, inverse = verify.get_claim("proposition4"), verify.get_claim("sharp-inverse-cdf")
    one = {"dist": "exponential(1)", "n": 10, "trials": 0}
    for claim in (replace(association, assumes=()), replace(inverse, setting=Levels())):
        assert audit(claim) is None and verify.check(claim, **one).verdict != "proved"
    assert audit(replace(inverse, id="mine", setting=Levels("inverse-cdf", sizes=(7,))))["status"] == "sound"


def test_words_alone_are_no_proof():
    claim = verify.get_claim("lemma1")
    false = replace(claim.parts[0], right=claim.parts[0].right / 1000)
    wishful = replace(claim, parts=(false,), routes=(Route(false, "ours", (Classical("trust me", ""),)),))
    assert audit(wishful)["status"] == "incomplete"
    assert verify.check(wishful, dist="exponential(1)", n=10, k=1, gamma=30).verdict == "supported"


def test_which_proofs_are_sound():
    proofs = {name: audit(verify.get_claim(name)) for name in verify.claim_ids("paper")}
    assert [name for name, proof in proofs.items() if proof["status"] != "sound"] == ["theorem3"]
    broken = {name for name, proof in proofs.items() if proof["as_printed"] == "broken"}
    assert broken == {"theorem3", "theorem4", "lemma3", "lemma4"}
    assert proofs["lemma2"]["as_printed"] == "rests on a broken step" and proofs["lemma1"]["as_printed"] == "sound"


@pytest.mark.parametrize("step", [Sampled("tried", "", lambda: True), Uses("theorem3", "left")])
def test_a_gap_in_a_printed_proof_is_reported_and_makes_no_verdict(step):
    claim = verify.get_claim("proposition3")
    gappy = replace(claim, routes=(Route(claim.parts[0], "printed", (*claim.routes[0].steps, step)), claim.routes[1]))
    assert [audit(c)["as_printed"] == "sound" for c in (claim, gappy)] == [True, False]
    assert verify.check(gappy, dist="linear(1,1)").verdict == "proved"


def test_an_edited_part_keeps_no_proof_status():
    for name in ("lemma1", "theorem7"):
        claim = verify.get_claim(name)
        stronger = replace(claim, parts=(replace(claim.parts[0], right=claim.parts[0].right / 100), *claim.parts[1:]))
        assert audit(stronger) is None or audit(stronger)["standing"] == "none"
