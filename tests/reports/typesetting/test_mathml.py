"""Wide formulas are cut without losing or moving a symbol, and read the same as plain text."""

import re

import pytest

from reports.typesetting.markup import mathml
from reports.typesetting.plain_text import plain_formula

SUM = " + ".join(f"x_{{{place}}}" for place in range(40))


def symbols(latex):
    """The text of each piece."""
    return [re.sub("<[^>]*>", "", piece) for piece in mathml(latex).split("</math>")[:-1]]


def test_a_short_formula_is_one_piece():
    assert symbols(r"a + b \le c") == ["a+b≤c"]


def test_a_wide_formula_breaks_at_its_relation_first():
    assert symbols(r"a + b + c + d \le e + f + g + h") == ["a+b+c+d≤", "e+f+g+h"]


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"f\left(-SUM\right)", "f(−SUM)"),
        (r"e^{SUM}", "exp(SUM)"),
        (r"\frac{SUM}{2} y", "((SUM)/(2))y"),
        (r"\sqrt{SUM}", "√(SUM)"),
        (r"\left(SUM\right)^{2}", "(SUM)2"),
    ],
)
def test_what_is_too_wide_for_paper_is_cut_inside(latex, expected):
    found = symbols(latex.replace("SUM", SUM))
    assert "".join(found) == expected.replace("SUM", "+".join(f"x{place}" for place in range(40)))
    assert max(map(len, found)) < 15


@pytest.mark.parametrize("latex", [r"\left(TALL\right)", r"\left|TALL\right|", r"\left(TALL\right)^{2}"])
def test_brackets_that_a_cut_parts_have_one_height(latex):
    shown = mathml(latex.replace("TALL", rf"\frac{{a}}{{b}} + {SUM}"))
    brackets = re.findall(r"<mo([^>]*)>[()|]</mo>", shown)
    assert len(brackets) == 2 and all('minsize="2em" maxsize="2em"' in bracket for bracket in brackets)


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\frac{a+b}{2c} d", "((a + b)/(2c))d"),
        (r"\frac{1}{(a)(b)} \le -x^{k-1}", "1/((a)(b)) ≤ −x^(k − 1)"),
        (r"\sqrt{2v^l \gamma}", "√(2v^l γ)"),
        (r"\left(", r"\left("),
    ],
)
def test_plain_text_keeps_the_grouping(latex, expected):
    assert plain_formula(latex) == expected
