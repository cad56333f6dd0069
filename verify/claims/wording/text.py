"""Formulas as plain text, written as a person would type them in the claim language.

SymPy splits square roots, multiplies numbers into sums and sorts by the alphabet. That is undone here, by steps that
leave the value as it is. A built-in quantity appears as its definition, or in the paper's notation.

>>> from bounds.symbols import c_r, gamma, v_r
>>> from verify.claims.quantities import OrderRight
>>> text(OrderRight(sp.sqrt(2 * v_r * gamma) + c_r * gamma))
'P(X(k) - E(X(k)) >= sqrt(2*v_r*gamma) + c_r*gamma)'
"""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Context, Decimal, Inexact
from enum import IntEnum
from typing import NamedTuple

import sympy as sp

from bounds.symbols import k, n
from verify.claims import quantities as q
from verify.claims import terms
from verify.claims.base import Quantity
from verify.claims.claim import Part
from verify.claims.parsing import ELEMENTARY, FUNCTIONS


class Unprintable(ValueError):
    """The formula has no text that says just what it means."""


class _Binding(IntEnum):
    """How tightly a piece of text holds together. It needs brackets wherever a tighter one is expected."""

    OR = 1
    AND = 2
    COMPARISON = 3
    SUM = 4
    PRODUCT = 5
    POWER = 6
    ATOM = 7


class _Text(NamedTuple):
    text: str
    binding: _Binding = _Binding.ATOM

    def inside(self, expected: _Binding) -> str:
        return self.text if self.binding >= expected else f"({self.text})"


class _Factor(NamedTuple):
    base: sp.Expr
    exponent: sp.Rational


_NAMED = {sp.E: "e", sp.pi: "pi", terms.Q: "Q", terms.Q_hat: "Q_hat", terms.mean: "mean", terms.sd: "sd"}
_RESERVED = {*_NAMED.values(), *FUNCTIONS, *ELEMENTARY}
_FUNCTION_NAMES = {sp.Abs: "abs", sp.ceiling: "ceil", sp.Min: "min", sp.Max: "max"}

_W, _i = sp.Symbol("W"), sp.Symbol("i")
_R, _Y = sp.Function("R"), sp.Function("Y")
_NOTATION: dict[type, Callable[..., str]] = {
    q.Divergence: lambda seen, chance: f"KL({text(seen)}, {text(chance)})",
    q.Entropy: lambda tilt: f"Ent(exp({text(tilt * terms.X(k))}))",
    q.EntropyOfW: lambda tilt: f"Ent(exp({text(tilt * _W)}))",
    q.Error: lambda: "error",
    q.HazardAtR: lambda t: f"h(R({text(t)}))",
    q.JointLaplace: lambda first, second: f"E(exp({text(-first * _Y(k + 1) - second * _Y(k))}))",
    q.MeanOfProduct: lambda: "E(f(X)*g(X))",
    q.MgfOfW: lambda tilt: f"E(exp({text(tilt * _W)}))",
    q.RenyiAbove: lambda x: f"P(R(sum(E_i/i, i, k, n)) > {text(x)})",
    q.SlopeOfR: lambda t: f"R'({text(t)})",
    q.SobolevSum: lambda tilt: f"sum_i(E(exp({text(tilt * _W)})*phi({text(-tilt * (_W - sp.Symbol('W_i')))})))",
    q.SquaredMinimum: lambda size: f"E(min(X_1, ..., X_{_printed(size).inside(_Binding.ATOM)})**2)",
    q.TiltedMeanOfW: lambda tilt: f"E(W*exp({text(tilt * _W)}))",
    q.WorstAbove: lambda y: f"P(Y(k) >= {text(y)})",
    q.WorstBelow: lambda y: f"P(Y(k) <= {text(y)})",
}
"""For quantities that the language cannot say, or says only at length. Each is one call, so it needs no brackets."""

_IN_OTHER_TERMS: dict[type, Callable[..., sp.Expr]] = {
    q.RenyiLaplace: lambda first, second: k / (k + second) * _over("product", _i / (_i + first + second), k + 1),
    q.RiseOfR: lambda t, step: _R(t + step) - _R(t),
    q.WorstLogMgf: lambda tilt: _over("sum", -sp.log(1 - tilt / _i) - tilt / _i, k),
}

_SYMBOL_ORDER = (
    *("n", "k", "K", "j", "b", "v_r", "v_l", "c_r", "w_n", "alpha", "alpha_tilde", "beta", "beta_tilde", "tau"),
    *("(sums)", "L", "Q", "(other symbols)", "gamma", "epsilon", "lambda", "mu", "W", "(functions)"),
)
"""The order of factors, as in the paper's n*(1 - tau)*L**2*epsilon**2 and c_r*gamma."""


def text(expr: sp.Basic) -> str:
    """A formula or a condition. Raises `Unprintable` if it has no faithful text."""
    # 1 - F is written out first, so that 1 - (1 - F) becomes F.
    return _printed(expr.xreplace({term: term.definition() for term in expr.atoms(q.SurvivalPast)})).text


def inequality(part: Part) -> str | None:
    """The two sides of a part and the relation between them, or None if they have no faithful text."""
    try:
        return f"{text(part.left)} {part.sign} {text(part.right)}"
    except Unprintable:
        return None


def _over(name: str, term: sp.Expr, first: sp.Expr) -> sp.Expr:
    """A sum or a product over i, from `first` to n."""
    return sp.Function(name)(term, _i, first, n)


def _printed(expr: sp.Basic) -> _Text:
    if expr in _NAMED:
        return _Text(_NAMED[expr])
    match expr:
        case sp.Rational():
            return _fraction(expr, [], [])
        case sp.Symbol(name=name) if name.isidentifier() and name not in _RESERVED and not expr.is_Dummy:
            return _Text(name)
        case sp.Add() if _common_factor(expr).is_Integer:
            return _sum(expr.args)
        case sp.Add() | sp.Mul() | sp.Pow(exp=sp.Rational()):
            return _product(*_factors(expr))
        case sp.Pow(base=base, exp=exponent):
            return _raised(base, exponent)
        case sp.Rel() | sp.And() | sp.Or() | sp.Not() | sp.logic.boolalg.BooleanAtom():
            return _condition(expr)
        case Quantity():
            return _quantity(expr)
        case sp.Function() | sp.Min() | sp.Max() if not isinstance(expr, sp.Piecewise):
            return _call(expr)
    raise Unprintable(f"{type(expr).__name__} has no text")


def _call(expr: sp.Basic) -> _Text:
    kind = type(expr)
    name = kind.__name__
    if name in _RESERVED and kind is not FUNCTIONS.get(name, getattr(sp, name, None)):
        raise Unprintable(f"{name} means something else in the claim language")
    return _Text(f"{_FUNCTION_NAMES.get(kind, name)}({', '.join(map(text, expr.args))})")


def _quantity(quantity: Quantity) -> _Text:
    kind = type(quantity)
    if kind in _NOTATION:
        return _Text(_NOTATION[kind](*quantity.args))
    if kind is q.ProductOfMeans:
        return _Text("E(f(X))*E(g(X))", _Binding.PRODUCT)
    if kind in _IN_OTHER_TERMS:
        return _printed(_IN_OTHER_TERMS[kind](*quantity.args))
    if (definition := quantity.definition()) is not None:
        return _printed(definition)
    return _call(quantity)


def _condition(condition: sp.Basic) -> _Text:
    match condition:
        case sp.Eq(lhs=terms.Finite(args=(term,)), rhs=sp.S.One):
            return _Text(f"a finite {_printed(term).inside(_Binding.PRODUCT)}", _Binding.COMPARISON)
        case sp.Eq(lhs=terms.Possible(args=(event,)), rhs=sp.S.Zero):
            return _Text(f"{_printed(~event).inside(_Binding.COMPARISON)} on every draw", _Binding.COMPARISON)
        case sp.Rel(lhs=left, rel_op=relation, rhs=right):
            return _Text(f"{text(left)} {relation} {text(right)}", _Binding.COMPARISON)
        case sp.And(args=clauses):
            return _Text(" and ".join(_printed(clause).inside(_Binding.AND) for clause in clauses), _Binding.AND)
        case sp.Or(args=clauses):
            return _Text(" or ".join(_printed(clause).inside(_Binding.COMPARISON) for clause in clauses), _Binding.OR)
        case sp.Not(args=(clause,)):
            return _Text(f"not ({text(clause)})", _Binding.AND)
    return _Text("0 == 0" if condition else "0 == 1", _Binding.COMPARISON)


def _sum(summands: Iterable[sp.Expr]) -> _Text:
    """What is added comes before what is taken away, and a number last: n - k + 1. But 1 ± tau starts with 1."""
    ordered = sorted(summands, key=_place_in_sum)
    would_start_with_minus = _is_negative(ordered[0]) and not _is_negative(ordered[-1])
    is_one_plus = ordered[1:] == [1] and not ordered[0].is_integer
    if would_start_with_minus or is_one_plus:
        ordered.insert(0, ordered.pop())
    written = _printed(ordered[0]).inside(_Binding.SUM)
    for summand in ordered[1:]:
        coefficient, factors = _factors(summand)
        sign = "-" if coefficient < 0 else "+"
        written += f" {sign} {_product(abs(coefficient), factors).inside(_Binding.PRODUCT)}"
    return _Text(written, _Binding.SUM)


def _is_negative(summand: sp.Expr) -> bool:
    return bool(_factors(summand)[0] < 0)


def _place_in_sum(summand: sp.Expr) -> tuple[object, ...]:
    """A sort key: roots first, then longer products, then what is subtracted, then numbers."""
    coefficient, factors = _factors(summand)
    has_root = any(factor.exponent == sp.S.Half for factor in factors)
    places = sorted(_place_in_product(factor) for factor in factors)
    is_number, is_subtracted, is_long = not factors, bool(coefficient < 0), len(factors) > 2
    return is_number, is_subtracted, not has_root, is_long, places


def _place_in_product(factor: _Factor) -> tuple[int, str]:
    base = factor.base
    if base.is_number:
        return -1, ""
    if base == terms.Q:
        return _SYMBOL_ORDER.index("Q"), ""
    if base.is_Symbol:
        kind = base.name if base.name in _SYMBOL_ORDER else "(other symbols)"
        return _SYMBOL_ORDER.index(kind), base.name
    kind = "(functions)" if base.has(sp.Function) else "(sums)"
    return _SYMBOL_ORDER.index(kind), ""


def _factors(expr: sp.Expr) -> tuple[sp.Rational, list[_Factor]]:
    """The rational coefficient of a product, and its other factors."""
    coefficient, factors = sp.S.One, []
    for factor in sp.Mul.make_args(expr):
        if factor.is_Rational:
            coefficient *= factor
        elif factor.is_Pow and factor.exp.is_Rational:
            factors.append(_Factor(factor.base, factor.exp))
        else:
            factors.append(_Factor(factor, sp.S.One))
    return coefficient, factors


def _product(coefficient: sp.Rational, factors: Sequence[_Factor]) -> _Text:
    roots = _joinable_roots(factors)
    above: list[_Text] = []
    below: list[_Text] = []
    for factor in sorted(factors, key=_place_in_product):
        if factor in roots:
            continue
        if factor.base.is_Add and abs(factor.exponent) == 1:
            common = _common_factor(factor.base)
            coefficient *= common**factor.exponent
            written = _sum(summand / common for summand in factor.base.args)
        else:
            written = _raised(factor.base, abs(factor.exponent))
        (below if factor.exponent < 0 else above).append(written)
    if roots:
        above.append(_joined(roots))
    return _fraction(coefficient, above, below)


def _fraction(coefficient: sp.Rational, above: list[_Text], below: list[_Text]) -> _Text:
    numerator, denominator = _digits(abs(coefficient), is_alone=not (above or below))
    has_both_numbers = numerator != "1" and denominator != "1"
    multiplies_a_sum = bool(above) and above[0].binding == _Binding.SUM and not below
    if has_both_numbers and multiplies_a_sum:
        numerator, denominator = f"{numerator}/{denominator}", "1"  # as in 4/3*(a + b)
    if numerator != "1" or not above:
        above = [_Text(numerator), *above]
    if denominator != "1":
        below = [_Text(denominator), *below]
    if len(above) == 1 and not below and coefficient >= 0:
        return above[0]
    written = "*".join(factor.inside(_Binding.PRODUCT) for factor in above)
    if len(below) == 1:
        written += f"/{below[0].inside(_Binding.POWER)}"
    elif below:
        written += f"/({'*'.join(factor.inside(_Binding.PRODUCT) for factor in below)})"
    return _Text(f"-{written}", _Binding.SUM) if coefficient < 0 else _Text(written, _Binding.PRODUCT)


def _digits(number: sp.Rational, is_alone: bool) -> tuple[str, str]:
    """A numerator and a denominator that give the number exactly, as in 4/3 and gamma/20, or 0.05 and 1e-300 over 1."""
    only_divides = number.p == 1 and not is_alone
    is_simple_fraction = (only_divides or number.q < 10) and max(number.p, number.q) < 10**6
    if not is_simple_fraction:
        exactly = Context(prec=number.p.bit_length() + number.q.bit_length(), traps=[Inexact])
        try:
            decimal = exactly.normalize(exactly.divide(Decimal(number.p), Decimal(number.q)))
        except Inexact:
            return str(number.p), str(number.q)
        return min(f"{decimal:f}", f"{decimal:e}".replace("e+", "e"), key=len), "1"
    return str(number.p), str(number.q)


def _common_factor(total: sp.Add) -> sp.Rational:
    """The number that SymPy has multiplied into a sum, as the 2 of 2*(1 - c*x). Decimals are left as they are."""
    coefficients = [_factors(summand)[0] for summand in total.args]
    numerator = math.gcd(*(coefficient.p for coefficient in coefficients))
    has_a_decimal = any(coefficient.q > 4 for coefficient in coefficients)  # anything finer than quarters
    if numerator == 1 or has_a_decimal:
        return sp.S.One
    return sp.Rational(numerator, math.gcd(*(coefficient.q for coefficient in coefficients)))


def _joinable_roots(factors: Sequence[_Factor]) -> list[_Factor]:
    """The square roots that can go under one sign. Two bases that may be negative cannot."""
    roots = [factor for factor in factors if abs(factor.exponent) == sp.S.Half]
    if len(roots) < 2 or all(root.exponent < 0 for root in roots):
        return []
    return roots if sum(not root.base.is_nonnegative for root in roots) <= 1 else []


def _joined(roots: Sequence[_Factor]) -> _Text:
    coefficient, factors = sp.S.One, []
    for root in roots:
        if root.base.is_Rational:
            coefficient *= root.base ** (2 * root.exponent)
        else:
            factors.append(_Factor(root.base, 2 * root.exponent))
    return _Text(f"sqrt({_product(coefficient, factors).text})")


def _raised(base: sp.Expr, exponent: sp.Expr) -> _Text:
    if exponent == 1:
        return _printed(base)
    if exponent == sp.S.Half:
        return _Text(f"sqrt({text(base)})")
    return _Text(f"{_printed(base).inside(_Binding.ATOM)}**{_printed(exponent).inside(_Binding.ATOM)}", _Binding.POWER)
