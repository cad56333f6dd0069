"""LaTeX as a tree of MathML, and that tree cut into pieces.

Browsers never break a line inside a `<math>` element, but they do between two. So a wide formula becomes several.
"""

from itertools import pairwise
from xml.etree.ElementTree import Element, fromstring

from latex2mathml.converter import convert

Row = list[Element]

_TAGS = frozenset(
    "math mrow mi mn mo mtext mspace msub msup msubsup mfrac msqrt mroot mover munder "  # noqa: SIM905
    "munderover mstyle mtable mtr mtd".split()
)
_ATTRIBUTES = frozenset({"stretchy", "fence", "form", "width", "mathvariant", "linethickness", "accent", "columnalign"})

_WIDEST = 22
"""About how many characters of a formula fit across a phone."""

_WIDEST_ON_PAPER = 70
"""The same for a printed page, with room for an indent. There nothing can scroll."""

_WIDEST_POWER = 12
"""A wider power of e is written exp(…), because a superscript is set in smaller type."""

_TALL = frozenset({"mfrac", "msqrt", "mroot", "munder", "munderover", "mtable"})
_RELATIONS = frozenset("≤≥<>=≈≠")
_BREAKS = (
    frozenset({"and", "or", ", then", "⟺", "⟹"}),
    _RELATIONS,
    frozenset(",:"),
    frozenset("+−"),
    frozenset("/"),
)
"""What a line may end with, the best first."""

_PARTED_BRACKET = "2em"
"""The height of both brackets of a tall group that is cut. Each would otherwise stretch to its own piece."""

_OPENING, _CLOSING = frozenset("([{"), frozenset(")]}")


def parsed(latex: str) -> Row | None:
    """The elements of a formula, or None if it cannot be read or holds anything but plain mathematics."""
    try:
        root = fromstring(convert(latex))
    except Exception:  # the converter has no common base class for its errors
        return None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        if element.tag not in _TAGS:
            return None
        element.attrib = {key: value for key, value in element.attrib.items() if key in _ATTRIBUTES}
    is_one_row = len(root) == 1 and root[0].tag == "mrow"
    return list(root[0] if is_one_row else root)


def pieces(row: Row) -> list[Element]:
    """The formula as `<math>` elements, each narrow enough for a phone unless it has no place to break."""
    return [_element("math", [_element("mrow", piece)]) for piece in _cut(list(_tidied(_element("mrow", row))))]


def _tidied(element: Element) -> Element:
    """The element with no formula inside a power of e, and with the spacing that TeX would give it."""
    element[:] = map(_tidied, list(element))
    if element.tag == "msup" and element[0].text == "e":
        power = element[1]
        if _is_tall(power) or _width(power) > _WIDEST_POWER:
            return _element("mrow", [_leaf("mi", "exp"), _bracketed([power])])
    if element.tag == "mo" and element.text in _RELATIONS:
        element.set("form", "infix")
    if element.tag == "mo" and element.text == "/":
        element.attrib.update(lspace="0", rspace="0")
    if element.tag == "mover" and element[1].text == "―":  # that bar would not stretch over a word
        overlined = _element("mrow", [element[0]])
        overlined.set("style", "border-top: .05em solid; padding-top: .1em")
        return overlined
    for before, sign in pairwise(element if element.tag == "mrow" else ()):
        if sign.text == "−" and (before.text in _OPENING or before.text in _RELATIONS):
            sign.set("form", "prefix")
    if element.tag == "mrow" and not _is_tall(element):
        for bracket in element.iterfind("mo[@stretchy]"):  # one that may stretch is given room to, needed or not
            bracket.set("stretchy", "false")
    return element


def _is_tall(element: Element) -> bool:
    return any(inner.tag in _TALL or inner.text in ("∑", "∫") for inner in element.iter())


def _cut(row: Row) -> list[Row]:
    if sum(map(_width, row)) <= _WIDEST:
        return [row]
    for signs in _BREAKS:
        runs = _split_after(row, signs)
        if len(runs) > 1:
            return [piece for run in runs for piece in _cut(run)]
    return _cut_inside_brackets(row)


def _split_after(row: Row, signs: frozenset[str]) -> list[Row]:
    """A sign that begins or ends the row, or follows an opening bracket, is no place to break."""
    runs: list[Row] = [[]]
    has_operand = False
    for place, element in enumerate(row):
        runs[-1].append(element)
        sign = " ".join((element.text or "").split())
        if sign in signs and has_operand and place < len(row) - 1:
            element.set("form", "infix")  # with nothing after it, the sign would lose its spacing
            runs.append([])
            has_operand = False
        else:
            has_operand = sign not in _OPENING
    return runs


def _cut_inside_brackets(row: Row) -> list[Row]:
    """Cut the widest group, and failing that between factors."""
    widest = max(row, key=_width)
    place = row.index(widest)
    if _width(widest) > _WIDEST_ON_PAPER:
        widest = _on_one_line(widest)
    inner = _cut(list(widest)) if widest.tag == "mrow" else []
    if len(inner) < 2:
        return _split_between_factors(row)
    _fix_brackets(widest)
    first, *middle, last = (_element("mrow", piece) for piece in inner)
    return [*_cut([*row[:place], first]), *([group] for group in middle), *_cut([last, *row[place + 1 :]])]


def _fix_brackets(group: Element) -> None:
    """Give the brackets at the ends of a group one height. The closing one may carry a power."""
    closing = group[-1][0] if group[-1].tag == "msup" else group[-1]
    for end in (group[0], closing):
        is_bracket = end.get("fence") == "true" or end.text in _OPENING | _CLOSING
        if is_bracket and end.get("stretchy") != "false":
            end.attrib.update(minsize=_PARTED_BRACKET, maxsize=_PARTED_BRACKET)


def _on_one_line(element: Element) -> Element:
    """A fraction, a power or a root, written with brackets so that it can be cut."""
    match element.tag, list(element):
        case "mfrac", [top, bottom] if "linethickness" not in element.attrib:  # a binomial coefficient has that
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
        if (is_group or element.tag == "mfrac") and following is not None and following.tag not in ("mo", "mspace"):
            runs.append([])
    return runs


def _width(element: Element) -> float:
    """A rough width, in characters."""
    widths = [_width(child) for child in element]
    if not widths:
        is_spaced = any(element.text in signs for signs in _BREAKS)
        return 2.5 if is_spaced else len(element.text or "")
    if element.tag in ("mfrac", "mover", "munder", "munderover"):
        return max(widths)
    if element.tag in ("msub", "msup", "msubsup"):
        return widths[0] + 0.7 * max(widths[1:], default=0)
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
