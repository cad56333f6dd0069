"""An option settles what the file leaves ambiguous."""

from tests.simulations.rewards.tables import values


def test_options_settle_ambiguity(read):
    assert values(read("a;b\n1,234;2,345\n", decimal=",")) == {"a": [1.234], "b": [2.345]}
    assert values(read("10,20\n3,4\n", header=True)) == {"10": [3], "20": [4]}
    assert values(read("dose,y\n1,0.5\n2,0.7\n", arm_column="dose")) == {"1": [0.5], "2": [0.7]}
    assert list(values(read("да,нет\n1.5,2\n".encode("cp1251"), encoding="cp1251"))) == ["да", "нет"]
