"""The two sides of a case as text, for the terminal and for pages.

A side with few right digits is shown as its interval, rounded outward. Sides that are said to differ are shown so that
a reader can see it.
"""

from collections.abc import Mapping, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import Any, NamedTuple

Case = Mapping[str, Any]

SIGNS = {"<=": "≤", "<": "<", ">=": "≥", ">": ">", "==": "="}
BROKEN = {"<=": ">", "<": "≥", ">=": "<", ">": "≤", "==": "≠"}
"""How the sides of a violated case compare, by the relation that was claimed."""

_USUAL_DIGITS = 6
_DOUBLE_DIGITS = 15
_MOST_DIGITS = 40
_DIFFERENCE_DIGITS = 3
_SIDES = {"value": "left", "bound": "right"}


class _Shown(NamedTuple):
    """A side's text, and the least and the greatest number that a reader may take it for."""

    text: str
    low: Decimal | None = None
    high: Decimal | None = None

    def is_below(self, other: "_Shown") -> bool:
        return self.high is not None and other.low is not None and self.high < other.low


def side_text(case: Case, side: str) -> str:
    """The `value` or the `bound` of a case, for a table. Where it is a violation, the two texts differ."""
    left, right = side_texts(case)
    return left if side == "value" else right


def side_texts(case: Case) -> tuple[str, str]:
    """`side_text` of both sides."""
    left, right = _both(case, _USUAL_DIGITS)
    return _with_enclosure(case, "value", left), _with_enclosure(case, "bound", right)


def _with_enclosure(case: Case, side: str, text: str) -> str:
    if case.get(f"{side}_is_estimate"):
        return f"about {text}, in {_interval(case[f'{side}_interval'], _USUAL_DIGITS).text}"
    return text


def comparison(case: Case, relation: str, digits: int = _USUAL_DIGITS) -> str:
    """Both sides with the claimed relation between them, or with its opposite if the case is violated.

    >>> comparison({"outcome": "violated", "value": 1.00000012, "bound": 1}, "<=")
    '1.0000001 > 1'
    >>> comparison({"outcome": "violated", "value": 1.0, "bound": 1, "difference": [1e-30, 1e-30]}, "<=")
    '1 + 1e-30 > 1'
    """
    return _joined(case, (BROKEN if case["outcome"] == "violated" else SIGNS)[relation], digits)


def claimed(case: Case, relation: str, digits: int = _USUAL_DIGITS) -> str:
    """Both sides with the claimed relation between them, true or not."""
    return _joined(case, SIGNS[relation], digits)


def disagreement(case: Case, side: str, simulated: Case) -> str:
    """A side and the interval that simulation gave it, with enough digits to show that they are apart."""
    ends = [
        infinite if simulated[end] is None else simulated[end] for end, infinite in (("low", "-inf"), ("high", "inf"))
    ]
    for digits in range(_USUAL_DIGITS, _DOUBLE_DIGITS + 1):
        computed = _side(case, side, digits)
        low, high = (_interval([end, end], digits) for end in ends)
        is_apart = computed.is_below(low) or high.is_below(computed)
        if is_apart:
            break
    text = f"computed {computed.text}, simulated [{low.text}, {high.text}]" + " approx." * simulated["approximate"]
    return text if is_apart else f"{text}, which differ past the digits that are recorded"


def _joined(case: Case, sign: str, digits: int) -> str:
    left, right = _both(case, digits)
    notes = [
        f"the {name} side is estimated in floating point, and enclosed in "
        + _interval(case[f"{side}_interval"], _USUAL_DIGITS).text
        for side, name in _SIDES.items()
        if case.get(f"{side}_is_estimate")
    ]
    return f"{left} {sign} {right}" + (f" ({'; '.join(notes)})" if notes else "")


def _both(case: Case, least_digits: int) -> tuple[str, str]:
    """The texts of the sides, with as many more digits as it takes to show a difference that the case rests on."""
    left, right = (_side(case, side, least_digits) for side in _SIDES)
    difference = case.get("difference")
    if not difference and case["outcome"] != "violated":
        return left.text, right.text
    may_be_below = not difference or _number(difference[1]) < 0
    may_be_above = not difference or _number(difference[0]) > 0
    for digits in range(least_digits, _MOST_DIGITS + 1):
        value, bound = (_side(case, side, digits) for side in _SIDES)
        if (may_be_below and value.is_below(bound)) or (may_be_above and bound.is_below(value)):
            return value.text, bound.text
    if not difference:  # the sides are equal and the claim is strict, or the record is too old to say
        return left.text, right.text
    sizes = sorted(_number(end).copy_abs() for end in difference)
    size = _interval(sizes, _DIFFERENCE_DIGITS).text
    return f"{right.text} {'+' if may_be_above else '-'} {size}", right.text


def _side(case: Case, side: str, digits: int) -> _Shown:
    if side == "value" and case["outcome"] == "violated" and case.get("evidence") == "simulated":
        return _interval([case["simulated"]["low"], case["simulated"]["high"]], digits)
    if case.get(f"{side}_interval") and not case.get(f"{side}_is_estimate"):
        return _interval(case[f"{side}_interval"], digits)
    if case[side] is None:
        return _Shown("–")
    if case.get(f"{side}_is_ceiling"):
        ceiling = _rounded(_number(case[side]), digits, ROUND_CEILING)
        return _Shown(f"at most {_text(ceiling, digits)}", None, ceiling)
    nearest = _rounded(_number(case[side]), digits, ROUND_HALF_EVEN)
    return _Shown(_text(nearest, digits), nearest, nearest)


def _interval(ends: Sequence[Any], digits: int) -> _Shown:
    """One number if both ends round to it. An end that is missing is infinite."""
    first, last = _number("-inf" if ends[0] is None else ends[0]), _number("inf" if ends[1] is None else ends[1])
    nearest = _rounded(first, digits, ROUND_HALF_EVEN)
    if nearest == _rounded(last, digits, ROUND_HALF_EVEN):
        return _Shown(_text(nearest, digits), nearest, nearest)
    low, high = _rounded(first, digits, ROUND_FLOOR), _rounded(last, digits, ROUND_CEILING)
    return _Shown(f"[{_text(low, digits)}, {_text(high, digits)}]", low, high)


def _number(figure: Any) -> Decimal:
    return Decimal(str(figure))


def _rounded(number: Decimal, digits: int, rounding: str) -> Decimal:
    return Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX).normalize(number)


def _text(number: Decimal, digits: int) -> str:
    if number.is_infinite():
        return "∞" if number > 0 else "-∞"
    if number.is_zero():
        return "0"
    fits_a_double = abs(number.adjusted()) < 300 and digits <= _DOUBLE_DIGITS
    if fits_a_double:
        return f"{float(number):.{digits}g}"
    return f"{number:f}" if -5 < number.adjusted() < digits else f"{number:e}"
