"""Making new names for the kernel: `define` for a definition, and `variable` for any function or event.

This file is trusted. The proof kernel's terms and formulas are trees of Python objects. Each name is a new class of
node, which is entered in a table here, and the kernel accepts no other new class. Neither kind of name can make the
theory inconsistent: a definition only abbreviates what could be written without it, and nothing is assumed of a
variable.
"""

from collections.abc import KeysView, Mapping
from types import MappingProxyType
from typing import TypeAlias

import sympy as sp

from verify.proofs.formulas import (
    OUTCOME,
    Bound,
    Definition,
    Expression,
    Formula,
    Predicate,
    Refused,
    Term,
    formal,
    variables,
)

Name: TypeAlias = sp.FunctionClass | type[Predicate]
"""A subclass of `Term` or of `Predicate`. Call it with arguments to get a term or a formula."""

_definitions: dict[type, Definition] = {}
_variables: dict[type, None] = {}

DEFINITIONS: Mapping[type, Definition] = MappingProxyType(_definitions)
"""A read-only view of every name that `define` has made, with its definition."""

VARIABLES: KeysView[type] = _variables.keys()
"""A read-only view of every name that `variable` has made."""

_KINDS: frozenset[type] = frozenset({Term, Predicate})

_PLAIN_ASSUMPTIONS = [
    sp.Symbol("x", **{sign: True}, **whole).assumptions0
    for sign in ("real", "nonnegative", "positive")
    for whole in ({}, {"integer": True})
]
"""SymPy's assumptions for each of the six ranges that the kernel can check a value against."""


def is_plain_symbol(symbol: object) -> bool:
    """Whether it is a symbol that ranges over the reals or the integers: all of them, those ≥ 0, or those > 0."""
    return isinstance(symbol, sp.Symbol) and symbol.assumptions0 in _PLAIN_ASSUMPTIONS


def variable(name: str, kind: type = Term, random: bool = False) -> Name:
    """Make a name that stands for any measurable function, or with `kind=Predicate` any measurable condition.

    It takes whatever arguments it is given. If it is `random`, it also depends on `OUTCOME`, the point of the
    probability space. So a random `Term` with no arguments is any random variable, and a random `Predicate` is any
    event.
    """
    if kind not in _KINDS:
        raise Refused("a variable stands for a term or for a predicate")
    new_name = _subclass(kind, name, {"is_variable": True, "is_random": random})
    _variables[new_name] = None
    return new_name


def define(name: str, symbols: tuple[sp.Symbol, ...], body: Expression) -> Name:
    """Make a name for a term or a formula, as a function of some symbols.

    The name is new, so the body cannot mention it. Any other variable of the body is recorded in the name's `about`.
    It then counts as free wherever the name is used, and cannot be substituted for there.

    >>> x = sp.Symbol("x", real=True)
    >>> Double = define("Double", (x,), 2 * x)
    >>> Double(3), DEFINITIONS[Double].body
    (Double(3), 2*x)
    """
    parameters = tuple(symbols)
    body = formal(body)
    if not all(map(is_plain_symbol, parameters)) or len(set(parameters)) < len(parameters):
        raise Refused("the parameters of a definition are different real symbols")
    free = variables(body)
    has_stray_variable = any(isinstance(symbol, Bound) for symbol in (*free, *parameters))
    if not isinstance(body, Formula | sp.Expr) or has_stray_variable:
        raise Refused("the body of a definition is a term or a formula, with no bound variable outside its scope")

    definition = Definition(parameters, body)
    attributes: dict[str, object] = {
        "meaning": definition,
        "about": tuple(sorted(free - {*parameters, OUTCOME}, key=str)),
        "is_random": OUTCOME in free,
    }
    # SymPy shows this only for arguments in the parameters' ranges. The kernel equates a name with its body only for
    # those, so at any others the name is free to stand for an integer too.
    if isinstance(body, sp.Expr) and body.is_integer:
        attributes["is_integer"] = True
    new_name = _subclass(Predicate if isinstance(body, Formula) else Term, name, attributes)
    _definitions[new_name] = definition
    return new_name


def _subclass(base: type, name: str, attributes: dict[str, object]) -> Name:
    """Make a class as a `class` statement would, with the metaclass of its base."""
    metaclass: type = type(base)
    return metaclass(name, (base,), attributes)
