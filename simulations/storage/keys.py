"""Text that identifies a value in any process, for use as a key on disk."""

import json
import sys
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import partial
from types import FunctionType
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from simulations.storage.source_version import PACKAGES

_PLAIN = (type(None), bool, int, float, str, Fraction)


class NoKey(Exception):
    """The value holds code that is neither ours nor SymPy's, or that has no name. A change to it would go unseen."""


def key_of(value: object) -> str:
    """The same text for two values only if they are the same, down to what each symbol assumes.

    >>> key_of(sp.Symbol("x") + 1) == key_of(1 + sp.Symbol("x")) != key_of(sp.Symbol("x", positive=True) + 1)
    True
    """
    return json.dumps(_spelled(value))


def _spelled(value: Any) -> Any:
    kind = type(value)
    if kind in _PLAIN:
        return repr(value)
    if isinstance(value, UndefinedFunction) and not hasattr(value, "_imp_"):  # f in f(x), with no code behind it
        return ["function", value.__name__, sorted(value.default_assumptions.items())]
    if isinstance(value, type | FunctionType):
        return _name(value)
    if isinstance(value, sp.Basic):
        return [_spelled(kind), *_contents(value)]
    if is_dataclass(value):
        return [_name(kind), *(_spelled(getattr(value, field.name)) for field in fields(value))]
    if kind in (tuple, list):
        return ["sequence", *map(_spelled, value)]
    if kind in (set, frozenset):
        return ["set", *sorted(map(_spelled, value), key=json.dumps)]
    if isinstance(value, Mapping):
        return ["mapping", *map(_spelled, value.items())]
    if kind is partial:
        return ["partial", *map(_spelled, (value.func, value.args, value.keywords))]
    raise NoKey(kind)


def _contents(expr: sp.Basic) -> list[Any]:
    if isinstance(expr, sp.Symbol):
        return [expr.name, getattr(expr, "dummy_index", None), sorted(expr.assumptions0.items())]
    if expr.is_Atom:
        return [sp.srepr(expr)]
    return [_spelled(argument) for argument in expr.args]


def _name(code: type | FunctionType) -> str:
    """A name stands for the code only if the code is found under it, in a package whose version is known."""
    module, name = code.__module__ or "", code.__qualname__
    if module.partition(".")[0] not in (*PACKAGES, "sympy") or getattr(sys.modules.get(module), name, None) is not code:
        raise NoKey(code)
    return f"{module}.{name}"
