"""An outcome must be the same for every value that b may have."""

from dataclasses import replace

import pytest

import verify
from bounds.symbols import b, n
from verify.claims.quantities import Bias


def test_a_violation_at_b_alone_is_not_a_refutation():
    """The bias at n = 3 is b/3 exactly. A bound that only the smaller of b and b_upper breaks must stay undecided."""

    def verdict(share):
        claim = replace(verify.get_claim("theorem1"), parts=(verify.Part("bias", Bias(), share * b / (10**6 * n)),))
        return verify.check(claim, dist="absgauss(3.5,2)", n=3, tau=0.5).verdict

    assert (verdict(999_999), verdict(980_000)) == ("undecided", "refuted")


@pytest.mark.parametrize(
    "bound, where, outcome",
    [
        ("1/(3.45-b)/100", None, "violated"),
        ("1/(3.505-b)/1000", None, "undecided"),
        ("1/2 - 1/(b - 3.505)/1e9", None, "undecided"),
        ("1/2 - floor(b - 2.505)", None, "undecided"),
        ("1/2 + sqrt(3.505 - b)*0", None, "undecided"),
        ("1/2", "b < 3.505", "undecided"),
        ("1/2", "b > 3.505", "undecided"),
        ("1/2", "b > 4", "inapplicable"),
        ("1/b", "b > 3", "holds"),
    ],
)
def test_a_case_holds_only_for_every_b(bound, where, outcome):
    """Here b is 3.50005, and b_upper is above 3.505."""
    claim = verify.tail_claim("quantile-right", "0.5", bound, where)
    (case,) = verify.check(claim, dist="exponential(1)", n=10, tau=0.4999).cases
    assert (case.outcome, case.evidence) == (outcome, "certified" if outcome in ("holds", "violated") else "none")
    assert outcome == "inapplicable" or 3.50005 <= case.details["b"] < 3.505 < case.details["b_upper"]


@pytest.mark.parametrize("number, outcome", [("3.4", "violated"), ("3.503", "undecided"), ("4", "violated")])
def test_an_equality_is_not_refuted_by_a_value_that_b_may_have(number, outcome):
    """As above, b is only known to lie between 3.50005 and a bound above 3.505."""
    claim = verify.claim_from(f"{number} == b")
    (case,) = verify.check(claim, dist="exponential(1)", n=10, tau=0.4999).cases
    assert case.outcome == outcome
