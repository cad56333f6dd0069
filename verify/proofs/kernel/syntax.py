"""Which expressions the kernel accepts: a type checker for terms and formulas. This file is trusted.

`sort_of` gives the sort (the type) of a well-formed expression, and refuses any other. Every rule of inference checks
here what it is given, and what it is about to state.

The names are a closed list: those with a signature below, and those that `define` and `variable` in `theory/names.py`
have made. Any other class could tell SymPy something false about its own sign, which the kernel would believe. So no
other is accepted, not even a subclass of one that is listed.
"""

from enum import Enum
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from bounds.formulas import constant_values
from verify.proofs import formulas
from verify.proofs.formulas import Bound, Fn, Formula, Refused
from verify.proofs.theory import names, q_sar, terms


class Sort(Enum):
    """What an expression stands for. The values are the words that a refusal uses."""

    NUMBER = "a number"
    FORMULA = "a formula"
    FUNCTION = "a function"
    CONDITION = "a condition on a variable"
    FAMILY = "a finite family"
    OTHER_FUNCTION = "a function of a family, or of several variables"


class Signature(NamedTuple):
    """The sorts that a name takes, and the sort that it gives."""

    arguments: tuple[Sort, ...]
    result: Sort


NUMBER, FORMULA, FUNCTION, CONDITION, FAMILY, OTHER_FUNCTION = Sort

_OF_ONE_NUMBER = Signature((NUMBER,), NUMBER)
_OF_TWO_NUMBERS = Signature((NUMBER, NUMBER), NUMBER)
_OF_THREE_NUMBERS = Signature((NUMBER, NUMBER, NUMBER), NUMBER)
_RELATION = Signature((NUMBER, NUMBER), FORMULA)

_SIGNATURES: dict[type, Signature] = {
    # Logic
    formulas.AtMost: _RELATION,
    formulas.Less: _RELATION,
    formulas.Equal: _RELATION,
    formulas.Not: Signature((FORMULA,), FORMULA),
    formulas.If: Signature((FORMULA, FORMULA), FORMULA),
    formulas.ForAll: Signature((CONDITION,), FORMULA),
    formulas.Surely: Signature((FORMULA,), FORMULA),
    formulas.When: Signature((FORMULA, NUMBER, NUMBER), NUMBER),
    # Arithmetic
    sp.Pow: _OF_TWO_NUMBERS,
    formulas.Power: _OF_TWO_NUMBERS,
    formulas.Root: _OF_TWO_NUMBERS,
    sp.exp: _OF_ONE_NUMBER,
    sp.log: _OF_ONE_NUMBER,
    formulas.Log: _OF_ONE_NUMBER,
    formulas.Inverse: _OF_ONE_NUMBER,
    sp.Abs: _OF_ONE_NUMBER,
    sp.floor: _OF_ONE_NUMBER,
    sp.ceiling: _OF_ONE_NUMBER,
    # Probability
    terms.P: Signature((FORMULA,), NUMBER),
    terms.E: _OF_ONE_NUMBER,
    terms.Integrable: Signature((NUMBER,), FORMULA),
    terms.Independent: _RELATION,
    terms.Exponential: Signature((NUMBER,), FORMULA),
    # Finite families, and analysis
    formulas.Each: Signature((FUNCTION, CONDITION, NUMBER, NUMBER), FAMILY),
    terms.Sum: Signature((FAMILY,), NUMBER),
    terms.Largest: Signature((FAMILY, NUMBER), NUMBER),
    terms.Choose: _OF_TWO_NUMBERS,
    terms.Smooth: Signature((FUNCTION, NUMBER), FORMULA),
    terms.Slope: Signature((FUNCTION, NUMBER), NUMBER),
    # A law, and its sample
    terms.Cumulative: _OF_TWO_NUMBERS,
    terms.Hazard: _OF_TWO_NUMBERS,
    terms.Transform: _OF_TWO_NUMBERS,
    terms.Draw: _OF_TWO_NUMBERS,
    terms.Standard: _OF_THREE_NUMBERS,
    terms.Step: _OF_THREE_NUMBERS,
    # Q-SAR, the bandit algorithm
    q_sar.Active: _RELATION,
    q_sar.Accepted: _RELATION,
    q_sar.Wanted: _OF_ONE_NUMBER,
    q_sar.Leaver: _OF_ONE_NUMBER,
    q_sar.ArmL: _OF_ONE_NUMBER,
    q_sar.ArmB: _OF_ONE_NUMBER,
}

_VARIADIC: dict[type, Sort] = {
    formulas.Both: FORMULA,
    formulas.Either: FORMULA,
    sp.Add: NUMBER,
    sp.Mul: NUMBER,
    sp.Min: NUMBER,
    sp.Max: NUMBER,
}
"""Operations that take any number of arguments of one sort, and give that sort."""

_SOME_FAMILY = terms.family_of(terms.i, terms.Draw(terms.law, terms.i), terms.first, terms.last)
"""A well-formed family, on which a function of a family is tried. Any other would do."""


@lru_cache(maxsize=2**17, typed=True)
def sort_of(expr: sp.Basic) -> Sort:
    """Return the sort of an expression, or raise `Refused` if it is not well formed."""
    if type(expr) in (sp.Symbol, sp.Dummy, Bound):
        if not names.is_plain_symbol(expr):
            raise Refused(f"the kernel cannot check what the symbol {expr} assumes")
        return NUMBER
    if constant_values.is_constant(expr):
        if not constant_values.is_real(expr):
            raise Refused(f"{expr} is not shown to be a real number")
        return NUMBER
    if type(expr) is Fn:
        return _sort_of_function(expr)

    given = tuple(map(sort_of, expr.args))
    signature = _signature(type(expr), given)
    if given != signature.arguments:
        wanted = ", ".join(sort.value for sort in signature.arguments) or "nothing"
        raise Refused(f"{type(expr).__name__} takes {wanted}")
    if not _is_defined_everywhere(expr):
        raise Refused(f"{expr} may have no real value")
    return signature.result


def _sort_of_function(function: Fn) -> Sort:
    """Return the sort of a function, from that of its body.

    Its variable stands for a number, except in a statistic such as x ↦ Largest(x, k), where x is a whole sample. Such a
    function shows itself by having its variable where `Sum` or `Largest` takes a family. Its body is then checked with
    some family in the variable's place.
    """
    variable, body = function.args
    if type(variable) is not Bound or not names.is_plain_symbol(variable):
        raise Refused("a function has one variable")
    # A slice, and not the field `family`, because the body is not yet known to be well formed.
    takes_a_family = any(variable in term.args[:1] for term in body.atoms(terms.Sum, terms.Largest))
    result = sort_of(function(_SOME_FAMILY) if takes_a_family else body)
    if takes_a_family or result not in (NUMBER, FORMULA):
        return OTHER_FUNCTION  # no signature has this sort, so it can only be put for a variable
    return FUNCTION if result is NUMBER else CONDITION


def _signature(name: type, given: tuple[Sort, ...]) -> Signature:
    """Return the signature of a name. One that takes any number of arguments gets the one closest to those `given`."""
    if name in _SIGNATURES:
        return _SIGNATURES[name]
    if name in _VARIADIC:
        sort = _VARIADIC[name]
        return Signature((sort,) * len(given), sort)
    if name in names.DEFINITIONS:
        definition = names.DEFINITIONS[name]
        return Signature((NUMBER,) * len(definition.parameters), sort_of(definition.body))
    if name in names.VARIABLES:
        arguments = tuple(FAMILY if sort is FAMILY else NUMBER for sort in given)
        return Signature(arguments, FORMULA if issubclass(name, Formula) else NUMBER)
    raise Refused(f"the kernel has no term for {name.__name__}")


def _is_defined_everywhere(expr: sp.Basic) -> bool:
    """Whether the outermost operation has a real value for all values of the symbols, given the signs they assume.

    Only SymPy's own powers and logarithms can fail this. The kernel's stand-ins for them always have a value.
    """
    match expr:
        case sp.log(args=(argument,)):
            return bool(argument.is_positive)
        case sp.Pow(base=base, exp=exponent) if exponent.is_Integer:
            return bool(exponent >= 0 or base.is_positive or base.is_negative)
        case sp.Pow(base=base, exp=exponent):
            return bool(base.is_positive or (base.is_nonnegative and exponent.is_positive))
    return True
