"""The two sides of a case as text, for the terminal and for pages. `reports.charts.sides` draws them.

A case is one inequality checked at one point. It stores its left side as `value` and its right side as `bound`, and an
argument `side` is one of those two keys. docs/formats.md lists the flags that qualify a side, such as `value_interval`
and `value_is_ceiling`. Two rules keep the text from saying more than is known:

- A side with few correct digits is shown as its interval, rounded outward, and an upper bound is rounded up.
- Sides that are said to differ are given as many digits as it takes for a reader to see that they do.

Numbers are handled as `Decimal`, because a side may have more digits than a double, or lie outside a double's range.
"""

from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import NamedTuple

from reports.records import ReadOnlyRecord, StoredNumber
from reports.wording.text import NOTHING

SIGNS = {"<=": "≤", "<": "<", ">=": "≥", ">": ">", "==": "="}
OPPOSITE_SIGNS = {"<=": ">", "<": "≥", ">=": "<", ">": "≤", "==": "≠"}
"""How the sides of a violated case compare, by the relation that was claimed."""

_USUAL_DIGITS = 6

_DOUBLE_DIGITS = 15
"""This many decimal digits survive a trip through a double."""

_DOUBLE_DECADES = 300
"""A number within this many powers of ten of 1 is in the range of a double."""

_MOST_DIGITS = 40
"""Sides that still look alike with this many digits are shown by their difference."""

_DIFFERENCE_DIGITS = 3
_SIDE_NAMES = {"value": "left", "bound": "right"}


class _Shown(NamedTuple):
    """A side's text, and the least and the greatest number that a reader may take it for. None is no limit."""

    text: str
    low: Decimal | None = None
    high: Decimal | None = None

    def is_below(self, other: "_Shown") -> bool:
        """Whether a reader can see from the two texts that this side is the smaller."""
        return self.high is not None and other.low is not None and self.high < other.low


def side_text(case: ReadOnlyRecord, side: str) -> str:
    """Write the `value` or the `bound` of a case, for a table, as `side_texts` does."""
    left, right = side_texts(case)
    return left if side == "value" else right


def side_texts(case: ReadOnlyRecord) -> tuple[str, str]:
    """Write the left and the right side of a case, for a table."""
    left, right = _distinguishable_texts(case, _USUAL_DIGITS)
    return _with_enclosure(case, "value", left), _with_enclosure(case, "bound", right)


def comparison(case: ReadOnlyRecord, relation: str, digits: int = _USUAL_DIGITS) -> str:
    """Write both sides with the claimed relation between them, or with its opposite if the case is violated.

    >>> comparison({"outcome": "violated", "value": 1.00000012, "bound": 1}, "<=")
    '1.0000001 > 1'
    >>> comparison({"outcome": "violated", "value": 1.0, "bound": 1, "difference": [1e-30, 1e-30]}, "<=")
    '1 + 1e-30 > 1'
    """
    signs = OPPOSITE_SIGNS if case["outcome"] == "violated" else SIGNS
    return _with_sign(case, signs[relation], digits)


def claimed(case: ReadOnlyRecord, relation: str, digits: int = _USUAL_DIGITS) -> str:
    """Write both sides with the claimed relation between them, whether or not it is true."""
    return _with_sign(case, SIGNS[relation], digits)


def disagreement(case: ReadOnlyRecord, side: str, simulated: ReadOnlyRecord) -> str:
    """Write a side and the interval that simulation gave it, with enough digits to show that they are apart."""
    low_end = "-inf" if simulated["low"] is None else simulated["low"]
    high_end = "inf" if simulated["high"] is None else simulated["high"]
    for digits in range(_USUAL_DIGITS, _DOUBLE_DIGITS + 1):
        computed = _shown_side(case, side, digits)
        low = _shown_nearest(_decimal(low_end), digits)
        high = _shown_nearest(_decimal(high_end), digits)
        is_apart = computed.is_below(low) or high.is_below(computed)
        if is_apart:
            break
    text = f"computed {computed.text}, simulated [{low.text}, {high.text}]"
    if simulated["approximate"]:
        text += " approx."
    return text if is_apart else f"{text}, which differ past the digits that are recorded"


def _with_enclosure(case: ReadOnlyRecord, side: str, text: str) -> str:
    """Qualify a side's text if it is only a floating-point estimate within a coarse enclosure."""
    if case.get(f"{side}_is_estimate"):
        return f"about {text}, in {_enclosure_text(case, side)}"
    return text


def _enclosure_text(case: ReadOnlyRecord, side: str) -> str:
    return _shown_interval(case[f"{side}_interval"], _USUAL_DIGITS).text


def _with_sign(case: ReadOnlyRecord, sign: str, digits: int) -> str:
    """Write both sides around a sign, and then a note on each side that is only an estimate."""
    left, right = _distinguishable_texts(case, digits)
    notes = [
        f"the {name} side is estimated in floating point, and enclosed in {_enclosure_text(case, side)}"
        for side, name in _SIDE_NAMES.items()
        if case.get(f"{side}_is_estimate")
    ]
    text = f"{left} {sign} {right}"
    return f"{text} ({'; '.join(notes)})" if notes else text


def _distinguishable_texts(case: ReadOnlyRecord, least_digits: int) -> tuple[str, str]:
    """Write both sides, with as many more digits as it takes to show a difference that the outcome rests on.

    The case's `difference`, where it has one, is an interval for the left side minus the right. It excludes 0
    (`verify.checking.recording` stores no other), so its ends have one sign, which says which side is the larger.
    Digits are added until the texts differ in that direction. If they never do, the left side is written as the right
    one plus the difference. For a violation with no `difference`, texts that differ in either direction will do.
    """
    left = _shown_side(case, "value", least_digits)
    right = _shown_side(case, "bound", least_digits)
    difference = case.get("difference")
    if difference:
        least_difference, greatest_difference = map(_decimal, difference)
        accepts_left_below = greatest_difference < 0
        accepts_left_above = least_difference > 0
    elif case["outcome"] == "violated":
        accepts_left_below = accepts_left_above = True
    else:
        return left.text, right.text

    for digits in range(least_digits, _MOST_DIGITS + 1):
        longer_left = _shown_side(case, "value", digits)
        longer_right = _shown_side(case, "bound", digits)
        is_seen_below = accepts_left_below and longer_left.is_below(longer_right)
        is_seen_above = accepts_left_above and longer_right.is_below(longer_left)
        if is_seen_below or is_seen_above:
            return longer_left.text, longer_right.text

    if not difference:  # the sides are equal and the claim is strict, or the record is too old to say
        return left.text, right.text
    sizes = sorted(_decimal(end).copy_abs() for end in difference)
    size = _shown_interval(sizes, _DIFFERENCE_DIGITS).text
    sign = "+" if accepts_left_above else "-"
    return f"{right.text} {sign} {size}", right.text


def _shown_side(case: ReadOnlyRecord, side: str, digits: int) -> _Shown:
    """Show one side to `digits` digits: as an interval, as an upper bound, or as the nearest number."""
    is_violated_in_simulation = case["outcome"] == "violated" and case.get("evidence") == "simulated"
    if side == "value" and is_violated_in_simulation:
        return _shown_interval([case["simulated"]["low"], case["simulated"]["high"]], digits)
    if case.get(f"{side}_interval") and not case.get(f"{side}_is_estimate"):
        return _shown_interval(case[f"{side}_interval"], digits)
    if case[side] is None:
        return _Shown(NOTHING)
    if case.get(f"{side}_is_ceiling"):
        ceiling = _rounded(_decimal(case[side]), digits, ROUND_CEILING)
        return _Shown(f"at most {_text(ceiling, digits)}", low=None, high=ceiling)
    return _shown_nearest(_decimal(case[side]), digits)


def _shown_interval(ends: Sequence[StoredNumber | Decimal | None], digits: int) -> _Shown:
    """Show an interval rounded outward, or as one number if both ends round to that. A missing end is infinite."""
    low_end, high_end = ends
    low = _decimal("-inf" if low_end is None else low_end)
    high = _decimal("inf" if high_end is None else high_end)
    if _rounded(low, digits, ROUND_HALF_EVEN) == _rounded(high, digits, ROUND_HALF_EVEN):
        return _shown_nearest(low, digits)
    low = _rounded(low, digits, ROUND_FLOOR)
    high = _rounded(high, digits, ROUND_CEILING)
    return _Shown(f"[{_text(low, digits)}, {_text(high, digits)}]", low, high)


def _shown_nearest(number: Decimal, digits: int) -> _Shown:
    nearest = _rounded(number, digits, ROUND_HALF_EVEN)
    return _Shown(_text(nearest, digits), nearest, nearest)


def _decimal(number: StoredNumber | Decimal) -> Decimal:
    """Convert a number by way of its text, so that a double has the digits that the JSON shows, and no more."""
    return Decimal(str(number))


def _rounded(number: Decimal, digits: int, rounding: str) -> Decimal:
    """Round to `digits` significant digits, in the widest range of exponents, and drop trailing zeros."""
    return Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX).normalize(number)


def _text(number: Decimal, digits: int) -> str:
    """Write a number that is already rounded, in the style of the format `g`."""
    if number.is_infinite():
        return "∞" if number > 0 else "-∞"
    if number.is_zero():
        return "0"
    exponent = number.adjusted()
    fits_a_double = abs(exponent) < _DOUBLE_DECADES and digits <= _DOUBLE_DIGITS
    if fits_a_double:
        return f"{float(number):.{digits}g}"
    return f"{number:f}" if -5 < exponent < digits else f"{number:e}"
