"""Reading a law (distribution) from what a user writes, such as `absgauss(3.5, sigma=2)`.

The text is parsed as a Python call, and is never executed. The name that is called decides the class of the law:

    a family in `families/`     `SymbolicLaw`, or `LocationScaleLaw` if its support is not [0, ∞)
    `steps`, `ramps`            `SymbolicLaw`
    `hazard(FORMULA)`           `AntiderivativeLaw` if SymPy integrates the formula, else `TypedHazardLaw`
    `shifted(LAW, by)`          `LocationScaleLaw`, or LAW itself if it is on [0, ∞) and `by` is 0

Numbers are read exactly. A parameter that is an expression is evaluated both as SymPy rewrote it and as it was typed,
and the two must agree. Anything that is neither text nor a `Law` is taken to be a SciPy distribution.
"""

import ast
import copyreg
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import sympy as sp

from bounds.errors import InputError, quoted, unknown_name_error
from bounds.formulas.parse import Reader
from bounds.formulas.reference.tree import ball, from_sympy, from_text
from bounds.laws.certified.from_hazard import AntiderivativeLaw, from_hazard
from bounds.laws.certified.location_scale import LocationScaleLaw, shifted
from bounds.laws.certified.parameters import check_range
from bounds.laws.certified.steps_and_ramps import ramps, steps
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.laws.crosscheck import agree
from bounds.laws.families import FAMILIES
from bounds.laws.hazard.double_accuracy import to_double_accuracy
from bounds.laws.law import Law
from bounds.laws.numeric.quadrature_law import QuadratureLaw
from bounds.laws.numeric.scipy_law import SciPyLaw
from bounds.laws.numeric.typed_hazard import TypedHazardLaw
from bounds.symbols import x

LawLike = Law | str | Any
"""A law, its text, or a SciPy continuous distribution. SciPy has no one type for those."""

_PIECEWISE_FAMILIES = {"steps": steps, "ramps": ramps}
"""The families that take any number of parameters, none of which has a name."""

_SHIFT = sp.Symbol("by", real=True)
_LARGEST_SHIFT = 10**6
"""A limit on input. A larger shift would leave doubles too few digits for the spread of a typical law."""


def distribution(spec: LawLike) -> Law:
    """Return the probability distribution that `spec` describes.

    Args:
        spec: One of the following.

            - A built-in family with its parameters, by position or by name, such as `"absgauss(3.5, sigma=2)"`. A
              parameter may be a constant such as `1/4` or `log(2)`, and is read exactly. The command
              `python -m verify distributions` lists the families.
            - `"hazard(FORMULA)"`, for the law on [0, ∞) whose hazard rate is this formula in `x`.
            - `"shifted(LAW, by)"`, for any of those laws moved to the right.
            - A continuous distribution of `scipy.stats`, with its parameters given. Evidence about it is numeric.
            - A `Law`, which is returned as it is.

    Returns:
        A `Law`. It need not meet the paper's assumptions: its `assumptions` say whether it does.

    Raises:
        InputError: If `spec` describes no distribution, or a parameter is out of range.
        ToolkitFault: If the formula that we compiled disagrees with the text, which is a fault of this package.

    >>> law = distribution("exponential(rate=1/4)")
    >>> law
    exponential(0.25)
    >>> round(float(law.quantile(0.5)), 6)
    2.772589
    >>> distribution("shifted(gamma(2,1), -3)").ends
    (-3.0, inf)
    >>> from scipy import stats
    >>> distribution(stats.halfnorm(scale=2))
    scipy.halfnorm(scale=2)
    """
    if isinstance(spec, Law):
        return spec
    return _read(spec) if isinstance(spec, str) else SciPyLaw(spec)


def summaries() -> dict[str, str]:
    """Map the signature of each kind of law that can be written to a line that describes it."""
    return {family.signature: family.summary for family in FAMILIES.values()} | {
        "steps(h0,x1,h1,...)": "hazard h0 up to x1, then h1, and so on",
        "ramps(h0,x1,h1,...)": "hazard in straight lines through (0,h0), (x1,h1), ..., then level",
        "hazard(FORMULA)": "any hazard, as a formula in x",
        "shifted(LAW,by)": "any of these, moved to the right by this much",
    }


class FamilyCall(NamedTuple):
    """The parsed text of a law: the name of its family, and its arguments by position and by keyword."""

    family: str
    arguments: list[ast.expr]
    keywords: list[ast.keyword]


def split_call(call: ast.expr, text: str) -> FamilyCall:
    """Take the parsed text of a law apart. A bare name has no arguments. `text` is only quoted in a refusal."""
    match call:
        case ast.Call(func=ast.Name(id=family), args=arguments, keywords=keywords):
            parts = FamilyCall(family, arguments, keywords)
        case ast.Name(id=family):
            parts = FamilyCall(family, [], [])
        case _:
            raise InputError(f"{quoted(text)} is not a distribution: write one such as 'exponential(1/4)'")
    known_families = [*FAMILIES, *_PIECEWISE_FAMILIES, "hazard", "shifted"]
    if parts.family not in known_families:
        raise unknown_name_error("family", parts.family, known_families)
    return parts


@lru_cache(maxsize=256)
def _read(text: str) -> Law:
    """Build a law from its text. The cache lets all uses of a law share what has been computed about it."""
    reader = Reader(text, {"x": x})
    call = split_call(reader.root, text)
    if call.family == "shifted":
        return _read_shifted(reader, call)
    if call.family == "hazard":
        return _read_hazard(text, call)
    return _read_family_member(reader, call, text)


def _read_shifted(reader: Reader, call: FamilyCall) -> Law:
    has_two_arguments = len(call.arguments) == 2 and not call.keywords
    if not has_two_arguments or reader.source(call.arguments[0]).startswith("shifted"):
        raise InputError("shifted takes a law and a number, once: write for example 'shifted(gamma(2,1), -3)'")
    law_node, shift_node = call.arguments
    shift = _read_parameter("shifted", reader, shift_node)
    check_range("shifted", _SHIFT, shift, _LARGEST_SHIFT)
    return shifted(_read(reader.source(law_node)), shift)


def _read_hazard(text: str, call: FamilyCall) -> Law:
    if len(call.arguments) != 1 or call.keywords:
        raise InputError("hazard takes one formula in x: write for example 'hazard(1/2 + x**2)'")
    (formula,) = call.arguments
    reader = Reader(text, {"x": x}, opaque=True)
    reader.expression(formula)  # only to refuse what is no formula: the law is built from the text, not from SymPy
    return from_hazard(f"hazard({reader.source(formula)})", from_text(reader, formula))


def _read_family_member(reader: Reader, call: FamilyCall, text: str) -> Law:
    positional = [_read_parameter(call.family, reader, node) for node in call.arguments]
    named = {str(keyword.arg): _read_parameter(call.family, reader, keyword.value) for keyword in call.keywords}
    is_piecewise = call.family in _PIECEWISE_FAMILIES
    repeats_a_name = len(named) < len(call.keywords)
    if repeats_a_name or (is_piecewise and named):
        raise InputError(f"{quoted(text)} names a parameter twice or has none to name: give them in order")
    if is_piecewise:
        return _PIECEWISE_FAMILIES[call.family](*positional)
    return FAMILIES[call.family](*positional, **named)


def _read_parameter(family: str, reader: Reader, node: ast.expr) -> sp.Expr:
    """Read a constant exactly. Unless it is a plain number, what SymPy made of it is checked against the text."""
    value = reader.expression(node)
    if x in reader.mentioned or not value.is_number:
        raise InputError(f"the parameters of {family} must be numbers: use hazard(...) for a formula in x")
    if not isinstance(node, ast.Constant):
        rewritten_tree, typed_tree = from_sympy(value), from_text(reader, node)
        rewritten = to_double_accuracy(partial(ball, rewritten_tree, {}))
        typed = to_double_accuracy(partial(ball, typed_tree, {}))
        # Both values are rigorous enclosures, so this raises only if they are disjoint. The {} above means no symbols.
        agree(reader.source(node), "its value", rewritten, typed)
    return value


def _pickle_by_name(law: Law) -> tuple[Callable[[str], Law], tuple[str]]:
    """Pickle a law as its name, so that a worker process builds it once, however many tasks mention it."""
    return distribution, (law.name,)


for _law_class in (SymbolicLaw, AntiderivativeLaw, QuadratureLaw, TypedHazardLaw, LocationScaleLaw):
    copyreg.pickle(_law_class, _pickle_by_name)
