"""LaTeX as a tree of MathML, and that tree cut into fragments between which a line can wrap.

`parsed` converts with latex2mathml, refuses a formula with a tag that is not on an allowed list, and drops attributes
that are not on another, so that a formula from a user's file or from a stored result cannot put links, styles or
scripts into a page.

Browsers never break a line inside a `<math>` element, but they do between two. So `wrappable` makes several of a wide
formula. It cuts at the loosest-binding sign first, then inside the widest bracketed group, and last between factors.
Widths are rough counts of characters, and the constants affect only how a formula looks.

The children of an element are in MathML's order: `mfrac` has its numerator and denominator, `msup` its base and
exponent, and `mover` its base and accent. `mi` is a name, `mo` a sign, and `mrow` a group.
"""

from itertools import pairwise
from xml.etree.ElementTree import Element, fromstring

from latex2mathml.converter import convert

Row = list[Element]
"""Elements that stand side by side."""

_ALLOWED_TAGS = frozenset(
    "math mrow mi mn mo mtext mspace msub msup msubsup mfrac msqrt mroot mover munder "  # noqa: SIM905
    "munderover mstyle mtable mtr mtd".split()
)
_ALLOWED_ATTRIBUTES = frozenset(
    {"stretchy", "fence", "form", "width", "mathvariant", "linethickness", "accent", "columnalign"}
)

_WIDEST_ON_A_PHONE = 22
"""About how many characters of a formula fit across a phone."""

_WIDEST_ON_PAPER = 70
"""About how many fit across a printed page, with room for an indent. There nothing can scroll."""

_WIDEST_POWER = 12
"""A wider power of e is written exp(…), because a superscript is set in smaller type."""

_SIGN_WIDTH = 2.5
"""The width of a sign with the space around it."""

_SCRIPT_SCALE = 0.7
"""The width of a character in a subscript or a superscript."""

_TALL_TAGS = frozenset({"mfrac", "msqrt", "mroot", "munder", "munderover", "mtable"})
_RELATIONS = frozenset("≤≥<>=≈≠")
_BREAKS = (
    frozenset({"and", "or", ", then", "⟺", "⟹"}),
    _RELATIONS,
    frozenset(",:"),
    frozenset("+−"),
    frozenset("/"),
)
"""What a line may end with, the best first."""

_CUT_BRACKET_HEIGHT = "2em"
"""The height of both brackets of a tall group that is cut. Each would otherwise stretch to its own fragment."""

_OPENING = frozenset("([{")
_CLOSING = frozenset(")]}")


def parsed(latex: str) -> Row | None:
    """Return the elements of a formula, or None if it cannot be read or holds anything but plain mathematics."""
    try:
        root = fromstring(convert(latex))
    except Exception:  # the converter has no common base class for its errors
        return None
    for element in root.iter():
        _, _, element.tag = element.tag.rpartition("}")  # without its XML namespace
        if element.tag not in _ALLOWED_TAGS:
            return None
        element.attrib = {key: value for key, value in element.attrib.items() if key in _ALLOWED_ATTRIBUTES}
    is_one_row = len(root) == 1 and root[0].tag == "mrow"
    return list(root[0] if is_one_row else root)


def wrappable(row: Row) -> list[Element]:
    """Return the formula as `<math>` elements, each narrow enough for a phone unless it has no place to break."""
    tidied = list(_tidied(_element("mrow", row)))
    return [_element("math", [_element("mrow", fragment)]) for fragment in _cut(tidied)]


def _tidied(element: Element) -> Element:
    """Return the element as TeX would set it, and with no large formula in a power of e. It may be changed in place."""
    element[:] = map(_tidied, list(element))
    match element.tag, list(element):
        case "msup", [base, power, *_] if base.text == "e" and (_is_tall(power) or _width(power) > _WIDEST_POWER):
            return _element("mrow", [_leaf("mi", "exp"), _bracketed([power])])
        case "mover", [base, accent, *_] if accent.text == "―":  # that bar would not stretch over a word
            overlined = _element("mrow", [base])
            overlined.set("style", "border-top: .05em solid; padding-top: .1em")
            return overlined
        case "mo", _ if element.text in _RELATIONS:
            element.set("form", "infix")
        case "mo", _ if element.text == "/":
            element.attrib.update(lspace="0", rspace="0")
        case "mrow", _:
            _tidy_spacing(element)
    return element


def _tidy_spacing(group: Element) -> None:
    """Close up a minus sign that negates, and the brackets of a group that is not tall."""
    for before, sign in pairwise(group):
        begins_an_operand = before.text in _OPENING or before.text in _RELATIONS
        if sign.text == "−" and begins_an_operand:
            sign.set("form", "prefix")
    if not _is_tall(group):
        for bracket in group.iterfind("mo[@stretchy]"):  # a stretchy one gets extra room, needed or not
            bracket.set("stretchy", "false")


def _is_tall(element: Element) -> bool:
    """Whether the element holds anything higher than a line of text, such as a fraction or a sum."""
    return any(inner.tag in _TALL_TAGS or inner.text in ("∑", "∫") for inner in element.iter())


def _cut(row: Row) -> list[Row]:
    """Cut a row into fragments that fit a phone, as far as it has places to break."""
    if sum(map(_width, row)) <= _WIDEST_ON_A_PHONE:
        return [row]
    for signs in _BREAKS:
        runs = _split_after(row, signs)
        if len(runs) > 1:
            return [fragment for run in runs for fragment in _cut(run)]
    return _cut_inside_brackets(row)


def _split_after(row: Row, signs: frozenset[str]) -> list[Row]:
    """Split a row after each of these signs, unless it begins or ends the row, or follows an opening bracket."""
    runs: list[Row] = [[]]
    has_operand = False
    for place, element in enumerate(row):
        runs[-1].append(element)
        sign = " ".join((element.text or "").split())
        is_last = place == len(row) - 1
        if sign in signs and has_operand and not is_last:
            element.set("form", "infix")  # with nothing after it, the sign would lose its spacing
            runs.append([])
            has_operand = False
        else:
            has_operand = sign not in _OPENING
    return runs


def _cut_inside_brackets(row: Row) -> list[Row]:
    """Cut a row that has no sign to break at: inside its widest group, and failing that between factors."""
    widest = max(row, key=_width)
    place = row.index(widest)
    if _width(widest) > _WIDEST_ON_PAPER:
        widest = _on_one_line(widest)
    inner = _cut(list(widest)) if widest.tag == "mrow" else []
    if len(inner) < 2:
        return _split_between_factors(row)
    _fix_brackets(widest)
    first, *middle, last = (_element("mrow", fragment) for fragment in inner)
    # The group's first fragment stays with what precedes the group, and its last with what follows.
    head = _cut([*row[:place], first])
    tail = _cut([last, *row[place + 1 :]])
    return [*head, *([group] for group in middle), *tail]


def _fix_brackets(group: Element) -> None:
    """Give the brackets at the ends of a group one height. The closing one may carry a power."""
    opening, closing = group[0], group[-1]
    if closing.tag == "msup":
        closing, *_power = closing
    for end in (opening, closing):
        is_bracket = end.get("fence") == "true" or end.text in _OPENING | _CLOSING
        if is_bracket and end.get("stretchy") != "false":
            end.attrib.update(minsize=_CUT_BRACKET_HEIGHT, maxsize=_CUT_BRACKET_HEIGHT)


def _on_one_line(element: Element) -> Element:
    """Rewrite a fraction, a power or a root as a plain group with brackets, so that it can be cut."""
    match element.tag, list(element):
        case "mfrac", [top, bottom] if "linethickness" not in element.attrib:  # with it, a binomial coefficient
            return _bracketed([_bracketed([top]), _leaf("mo", "/"), _bracketed([bottom])])
        case "msup", [base, power] if len(base) > 0 and base[-1].text in _CLOSING:
            return _element("mrow", [*base[:-1], _element("msup", [base[-1], power])])
        case "msqrt", inside:
            return _element("mrow", [_leaf("mi", "√"), _bracketed(inside)])
    return element


def _split_between_factors(row: Row) -> list[Row]:
    """Break after a bracketed group or a fraction, where another factor follows."""
    runs: list[Row] = [[]]
    for element, following in zip(row, [*row[1:], None], strict=True):
        runs[-1].append(element)
        is_group = element.tag == "mrow" and len(element) > 0 and element[-1].text in _CLOSING
        ends_a_factor = is_group or element.tag == "mfrac"
        factor_follows = following is not None and following.tag not in ("mo", "mspace")
        if ends_a_factor and factor_follows:
            runs.append([])
    return runs


def _width(element: Element) -> float:
    """Estimate an element's width, in characters."""
    widths = [_width(child) for child in element]
    if not widths:
        is_spaced = any(element.text in signs for signs in _BREAKS)
        return _SIGN_WIDTH if is_spaced else len(element.text or "")
    if element.tag in ("mfrac", "mover", "munder", "munderover"):
        return max(widths)
    if element.tag in ("msub", "msup", "msubsup"):
        base, *scripts = widths
        return base + _SCRIPT_SCALE * max(scripts, default=0)
    return sum(widths)


def _element(tag: str, children: Row) -> Element:
    element = Element(tag)
    element.extend(children)
    return element


def _leaf(tag: str, text: str) -> Element:
    element = Element(tag)
    element.text = text
    return element


def _bracketed(row: Row) -> Element:
    opening, closing = _leaf("mo", "("), _leaf("mo", ")")
    if not any(map(_is_tall, row)):
        opening.set("stretchy", "false")
        closing.set("stretchy", "false")
    return _element("mrow", [opening, *row, closing])
