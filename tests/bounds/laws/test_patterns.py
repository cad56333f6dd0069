"""Sets of laws that are written with wildcards."""

from bounds.laws.patterns import pattern


def test_a_wildcard_stands_for_one_argument():
    family = pattern("gamma(*, 1)")
    assert [family.match(name) for name in ("gamma(2.5,1)", "gamma(2,10)", "truncgamma(2,1,1)")] == [
        ["2.5"],
        None,
        None,
    ]
    assert all(family.match(law.name) for law in family.members())
