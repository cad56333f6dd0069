"""An outcome must stand for every value that b may have."""

from dataclasses import replace

import verify
from bounds.symbols import b, n
from verify.claims.quantities import Bias


def test_a_violation_at_b_alone_is_not_a_refutation():
    """The bias at n = 3 is b/3 exactly. A bound that only the smaller of b and b_upper breaks must stay undecided."""

    def verdict(share):
        claim = replace(verify.get_claim("theorem1"), parts=(verify.Part("bias", Bias(), share * b / (10**6 * n)),))
        return verify.check(claim, dist="absgauss(3.5,2)", n=3, tau=0.5).verdict

    assert (verdict(999_999), verdict(980_000)) == ("undecided", "refuted")
