"""Text that identifies a value in any process, for use as a key in the proof cache.

A cached proof is reused whenever the keys match, so two values that could have different proofs must never share a key.
Neither `repr` nor `hash` will do: the first leaves out what a SymPy symbol assumes (such as being positive), and the
second varies between processes. So a value is taken apart into nested lists, each tagged with its type, and those are
written as JSON. Containers are tagged only as a sequence, a set or a mapping, so a list has the key of the tuple with
the same items. A dataclass is identified by its class and its fields alone.

A class or a function is identified by its name. That is safe only for our own code and SymPy's, whose versions are part
of every entry (see `source_version`). Other code, or a value of a type that `_description` does not list, raises
`NoKey`, and is then not cached.
"""

import json
import sys
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import partial
from types import FunctionType

import sympy as sp
from sympy.core.function import UndefinedFunction

from simulations.storage.source_version import PACKAGES

_TYPES_WITH_EXACT_REPR = (type(None), bool, int, float, str, Fraction)


class NoKey(Exception):
    """The value holds code that is neither ours nor SymPy's, or that has no name. A change to it would go unseen."""


def key_of(value: object) -> str:
    """The value's key. Two values share one only if they have the same contents, down to what each symbol assumes.

    >>> key_of(sp.Symbol("x") + 1) == key_of(1 + sp.Symbol("x")) != key_of(sp.Symbol("x", positive=True) + 1)
    True
    """
    return json.dumps(_description(value))


def _description(value: object) -> str | list[object]:
    """The value as strings and nested lists. Built-in types must match exactly, as a subclass could differ."""
    if type(value) in _TYPES_WITH_EXACT_REPR:
        return repr(value)
    if isinstance(value, UndefinedFunction) and not hasattr(value, "_imp_"):  # f in f(x), with no code behind it
        return ["function", value.__name__, sorted(value.default_assumptions.items())]
    if isinstance(value, type | FunctionType):
        return _qualified_name(value)
    if isinstance(value, sp.Basic):
        return [_description(type(value)), *_parts_of_expression(value)]
    if is_dataclass(value):
        return [_qualified_name(type(value)), *(_description(getattr(value, field.name)) for field in fields(value))]
    if type(value) is tuple or type(value) is list:
        return ["sequence", *map(_description, value)]
    if type(value) is set or type(value) is frozenset:
        return ["set", *sorted(map(_description, value), key=json.dumps)]
    if isinstance(value, Mapping):
        return ["mapping", *map(_description, value.items())]
    if type(value) is partial:
        return ["partial", _description(value.func), _description(value.args), _description(value.keywords)]
    raise NoKey(type(value))


def _parts_of_expression(expr: sp.Basic) -> list[object]:
    """All that tells a SymPy expression from others of its class."""
    if isinstance(expr, sp.Symbol):
        return [expr.name, getattr(expr, "dummy_index", None), sorted(expr.assumptions0.items())]
    if expr.is_Atom:
        return [sp.srepr(expr)]
    return [_description(argument) for argument in expr.args]


def _qualified_name(code: type | FunctionType) -> str:
    """The name of a class or a function. It raises `NoKey` unless that name is enough to identify the code."""
    module, name = code.__module__ or "", code.__qualname__
    package, _, _ = module.partition(".")
    if package not in (*PACKAGES, "sympy"):
        raise NoKey(code)
    is_found_under_its_name = getattr(sys.modules.get(module), name, None) is code  # false of a lambda or a closure
    if not is_found_under_its_name:
        raise NoKey(code)
    return f"{module}.{name}"
