"""Each built-in statement passes a whole property test, and a default sweep refutes a weakened version of each part.

tests/mathematics checks the paper's statements one by one, at chosen points and with fewer examples.
"""

from dataclasses import replace

import pytest
from hypothesis import given, settings

import verify
from bounds.symbols import gamma, lam
from verify import strategies, testing
from verify.claims.quantities import Tail

pytestmark = pytest.mark.slow

ABOUT_TAILS = "lemma1 lemma2 lemma3 lemma4 theorem1 theorem2 corollary1 corollary1-every-epsilon corollary2".split()  # noqa: SIM905
OTHERS = [*(f"proposition{i}" for i in range(1, 5)), *(f"theorem{i}" for i in (3, 5, 6, 7))]


def parts_of(names):
    claims = map(verify.get_claim, names)
    return [pytest.param(claim, part, id=f"{claim.id}-{part.name}") for claim in claims for part in claim.parts]


@pytest.mark.parametrize("name", [*verify.claim_ids("paper"), *verify.claim_ids("repair")])
def test_every_true_part_passes_100_examples(name):
    true_parts = [part.name for part in verify.get_claim(name).parts if not part.erratum]

    @settings(max_examples=max(100, settings.default.max_examples))
    @given(strategies.cases(name, part=true_parts))
    def it_holds(case):
        assert testing.assert_case(case).evidence in ("certified", "symbolic")

    it_holds()


def wrong_version(part):
    """The same shape of bound, with the spread understated many times over."""
    if not isinstance(part.left, Tail):
        return replace(part, right=part.right / (100 if part.right.has(lam) else 2))
    if part.left.has(gamma):
        return replace(part, left=part.left.func(part.left.radius / 20))
    return replace(part, left=part.left.func(part.left.radius / 200))


@pytest.mark.parametrize("claim, part", parts_of(ABOUT_TAILS))
def test_each_part_can_fail(claim, part):
    result = verify.check(replace(claim, parts=(wrong_version(part),)), dist="exponential(1)", trials=0)
    assert (result.verdict, result.exit_status()) == ("refuted", 1)


@pytest.mark.parametrize("claim, part", parts_of(OTHERS))
def test_each_part_holds_on_friendly_cases_and_can_fail(claim, part):
    where = {"space": range(40)} if claim.id in ("theorem5", "theorem7") else {"dist": "linear(1,0.1)"}
    where |= {"n": 5} if "n" in claim.setting.shape else {}
    assert {case.outcome for case in verify.check(claim, part=part.name, **where).cases} == {"holds"}
    wrong = replace(part, right=part.right - abs(part.right) * 9 / 10, erratum=None)
    result = verify.check(replace(claim, parts=(wrong,)), **where)
    assert (result.verdict, result.exit_status(), result.proof) == ("refuted", 1, None)
