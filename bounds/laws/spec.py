"""From what a user writes, such as `absgauss(3.5, sigma=2)`, to a law."""

import ast
import copyreg
from functools import lru_cache, partial
from typing import Any

import sympy as sp

from bounds.errors import InputError, quoted, unknown
from bounds.formulas.parse import Reader
from bounds.formulas.reference.tree import ball, from_sympy, from_text
from bounds.laws.certified.family import check_range
from bounds.laws.certified.from_hazard import FormulaLaw, from_hazard
from bounds.laws.certified.location_scale import PlacedLaw, shifted
from bounds.laws.certified.steps_and_ramps import ramps, steps
from bounds.laws.certified.symbolic import SymbolicLaw
from bounds.laws.crosscheck import agree
from bounds.laws.families import FAMILIES
from bounds.laws.hazard.sampling import sharpened
from bounds.laws.law import Law
from bounds.laws.numeric.float_laws import IntegratedLaw, SciPyLaw
from bounds.laws.numeric.typed_hazard import TypedLaw
from bounds.symbols import x

LawLike = Law | str | Any
"""A law, its text, or a SciPy continuous distribution."""

_PIECEWISE = {"steps": steps, "ramps": ramps}
_by = sp.Symbol("by", real=True)


def distribution(spec: LawLike) -> Law:
    """The law that `spec` describes.

    >>> distribution("exponential(rate=1/4)")
    exponential(0.25)
    """
    if isinstance(spec, Law):
        return spec
    return _read(spec) if isinstance(spec, str) else SciPyLaw(spec)


@lru_cache(maxsize=256)
def _read(text: str) -> Law:
    reader = Reader(text, {"x": x})
    name, nodes, keywords = split_call(reader.root, text)
    if name == "shifted":
        if len(nodes) != 2 or keywords or reader.source(nodes[0]).startswith("shifted"):
            raise InputError("shifted takes a law and a number, once: write for example 'shifted(gamma(2,1), -3)'")
        check_range(name, _by, by := _parameter(name, reader, nodes[1]), 10**6)
        return shifted(_read(reader.source(nodes[0])), by)
    if name == "hazard":
        if len(nodes) != 1 or keywords:
            raise InputError("hazard takes one formula in x: write for example 'hazard(1/2 + x**2)'")
        reader = Reader(text, {"x": x}, opaque=True)
        reader.expression(nodes[0])
        return from_hazard(f"hazard({reader.source(nodes[0])})", from_text(reader, nodes[0]))
    positional = [_parameter(name, reader, node) for node in nodes]
    named = {str(keyword.arg): _parameter(name, reader, keyword.value) for keyword in keywords}
    if len(named) < len(keywords) or (named and name in _PIECEWISE):
        raise InputError(f"{quoted(text)} names a parameter twice or has none to name: give them in order")
    return _PIECEWISE[name](*positional) if name in _PIECEWISE else FAMILIES[name](*positional, **named)


def split_call(call: ast.expr, text: str) -> tuple[str, list[ast.expr], list[ast.keyword]]:
    """The family that a law's text names, and its arguments."""
    head = call.func if isinstance(call, ast.Call) else call
    if not isinstance(head, ast.Name):
        raise InputError(f"{quoted(text)} is not a distribution: write one such as 'exponential(1/4)'")
    if head.id not in (known := [*FAMILIES, *_PIECEWISE, "hazard", "shifted"]):
        raise unknown("family", head.id, known)
    return (head.id, call.args, call.keywords) if isinstance(call, ast.Call) else (head.id, [], [])


def _by_name(law: Law) -> tuple[Any, tuple[str]]:
    """A law travels to a worker as its name, and is built there once."""
    return distribution, (law.name,)


for _kind in (SymbolicLaw, FormulaLaw, IntegratedLaw, TypedLaw, PlacedLaw):
    copyreg.pickle(_kind, _by_name)


def _parameter(family: str, reader: Reader, node: ast.expr) -> sp.Expr:
    value = reader.expression(node)
    if x in reader.mentioned or not value.is_number:
        raise InputError(f"the parameters of {family} must be numbers: use hazard(...) for a formula in x")
    if not isinstance(node, ast.Constant):
        ours, typed = (sharpened(partial(ball, tree, {})) for tree in (from_sympy(value), from_text(reader, node)))
        agree(reader.source(node), "its value", ours, typed)
    return value


def summaries() -> dict[str, str]:
    """Each way to write a law, with a line about it."""
    return {family.signature: family.summary for family in FAMILIES.values()} | {
        "steps(h0,x1,h1,...)": "hazard h0 up to x1, then h1, and so on",
        "ramps(h0,x1,h1,...)": "hazard in straight lines through (0,h0), (x1,h1), ..., then level",
        "hazard(FORMULA)": "any hazard, as a formula in x",
        "shifted(LAW,by)": "any of these, moved to the right by this much",
    }
