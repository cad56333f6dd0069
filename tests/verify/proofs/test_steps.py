"""Steps are decided and never assumed, and a proof belongs to its own claim."""

from dataclasses import replace

import pytest
import sympy as sp

import verify
from verify.claims import Levels, Route
from verify.library.audit import audit
from verify.library.printed_proofs._common import u, w
from verify.proofs.audit.decide import decide
from verify.proofs.audit.steps import Classical, Holds, Sampled, Uses, at_most, same


@pytest.mark.parametrize(
    "step",
    [
        Holds("", "", at_most(1, 1 / (1 - u)), from_zero=(u, 1)),
        Holds("", "", at_most(1, 1000 / (1000 - u)), from_zero=(u, 1)),
        Holds("", "", at_most(1, 1000 / (1000 - u)), (u > 1000,), from_zero=(u, 1)),
        Holds("", "", at_most(0, u * (u - 2000)), (u > 1000,), from_zero=(u, 1)),
        Holds("", "", at_most(sp.floor(u / 1000) * 5000, u), from_zero=(u, 1)),
        Holds("", "", at_most(0, 1 / (u - 1234 * w) ** 2)),
    ],
)
def test_no_step_is_established_across_a_pole_or_a_gap(step):
    assert decide(step).status != "established"


def test_from_zero_still_works_short_of_the_pole():
    assert decide(Holds("", "", at_most(1, 1 / (1 - u)), (u < 1,), from_zero=(u, 1))).status == "established"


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
def test_a_gap_in_a_printed_proof_is_reported_and_makes_no_verdict(step):
    claim = verify.get_claim("proposition3")
    gappy = replace(claim, routes=(Route(claim.parts[0], "printed", (*claim.routes[0].steps, step)), claim.routes[1]))
    assert [audit(c)["as_printed"] == "sound" for c in (claim, gappy)] == [True, False]
    assert verify.check(gappy, dist="linear(1,1)").verdict == "proved"


def test_an_edited_part_keeps_no_standing():
    for name in ("lemma1", "theorem7"):
        claim = verify.get_claim(name)
        stronger = replace(claim, parts=(replace(claim.parts[0], right=claim.parts[0].right / 100), *claim.parts[1:]))
        assert audit(stronger) is None or audit(stronger)["standing"] == "none"
