"""The concentration results hold on random hazards, and wrong versions of each are refuted."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import verify
from bounds.symbols import gamma, lam
from tests.support.strategies import gammas, hazards, levels, ranks, sizes, smooth_hazards
from verify.claims.quantities import Tail

CLAIMS = (
    "lemma1",
    "lemma2",
    "theorem1",
    "theorem2",
    "corollary1",
    "corollary1-every-epsilon",
    "corollary2",
    "lemma3",
    "lemma4",
)


def assert_sound(result):
    assert result.cases
    for case in result.cases:
        assert case.outcome in ("holds", "vacuous") and case.evidence == "certified" and not case.disagrees, case


@pytest.mark.parametrize("claim", ["lemma1", "lemma2"])
@given(name=hazards, pair=ranks(most=10**5), depth=gammas)
def test_order_statistic_bounds(claim, name, pair, depth):
    assert_sound(verify.check(claim, dist=name, n=pair[0], k=pair[1], gamma=depth))
    assert_sound(verify.check(claim, dist=name, n=pair[0], k=pair[1], part="mgf"))


@given(hazards, ranks(), sizes)
def test_corollary_2(name, pair, deviation):
    assert_sound(verify.check("corollary2", dist=name, n=pair[0], k=pair[1], epsilon=deviation))


@pytest.mark.parametrize("claim", ["theorem2", "corollary1", "corollary1-every-epsilon", "lemma3", "lemma4"])
@given(name=smooth_hazards, n=st.integers(400, 10**5), tau=levels)
def test_quantile_bounds(claim, name, n, tau):
    assert_sound(verify.check(claim, dist=name, n=n, tau=tau, trials=1000))


@pytest.mark.parametrize("name", ["absgauss(0,2)", "absgauss(3.5,2)", "exponential(1/4)"])
def test_theorem_1(name):
    assert_sound(verify.check("theorem1", dist=name, tau=[0.5, 0.8]))


def wrong_version(part):
    """The same shape of bound, with the spread understated many times over."""
    if not isinstance(part.left, Tail):
        return replace(part, right=part.right / (100 if part.right.has(lam) else 2))
    if part.left.has(gamma):
        return replace(part, left=part.left.func(part.left.args[0] / 20))
    return replace(part, left=part.left.func(part.left.args[0] / 200))


@pytest.mark.parametrize(
    "claim, part",
    [(c, p) for c in CLAIMS for p in verify.get_claim(c).parts],
    ids=lambda v: getattr(v, "name", v),
)
def test_each_part_can_fail(claim, part):
    wrong = replace(verify.get_claim(claim), parts=(wrong_version(part),))
    result = verify.check(wrong, dist="exponential(1)", trials=0)
    assert (result.verdict, result.exit_status()) == ("refuted", 1)


def test_a_violation_at_b_alone_is_not_a_refutation():
    """The bias at n = 3 is b/3 exactly. A bound that only the smaller of b and b_upper breaks must stay undecided."""
    from bounds.symbols import b, n
    from verify.claims.quantities import Bias

    def verdict(share):
        claim = replace(verify.get_claim("theorem1"), parts=(verify.Part("bias", Bias(), share * b / (10**6 * n)),))
        return verify.check(claim, dist="absgauss(3.5,2)", n=3, tau=0.5).verdict

    assert (verdict(999_999), verdict(980_000)) == ("undecided", "refuted")
