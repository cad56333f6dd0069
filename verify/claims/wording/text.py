"""Print formulas as plain text, as a person would type them in the claim language.

This is a recursive pretty-printer. Each fragment of text carries the precedence of its outermost operator, and gets
brackets wherever a tighter one is expected.

SymPy's own form of a formula is hard to read: it splits square roots, multiplies numbers into sums, and sorts by the
alphabet. The printer undoes this, by steps that leave the value as it is: it reorders, takes a common factor out of a
sum, and joins roots whose signs allow it. The constants below only choose between spellings of one value. A built-in
quantity (a named probability or mean) is printed as its definition, or in the notation of Zhang and Ong's paper.
Whatever has no faithful text raises `Unprintable`.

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
from verify.claims import quantities, terms
from verify.claims.base import Quantity
from verify.claims.claim import Part
from verify.claims.vocabulary import ELEMENTARY, FUNCTIONS


class Unprintable(ValueError):
    """The formula has no text that says just what it means."""


class _Precedence(IntEnum):
    """The precedence of an operator, from the loosest. An atom is a name, a number or a call."""

    OR = 1
    AND = 2
    COMPARISON = 3
    SUM = 4
    PRODUCT = 5
    POWER = 6
    ATOM = 7


class _Text(NamedTuple):
    """A printed formula, with the precedence of its outermost operator."""

    text: str
    precedence: _Precedence = _Precedence.ATOM

    def inside(self, expected: _Precedence) -> str:
        """Return the text for a place that expects this precedence, in brackets if its own is looser."""
        return self.text if self.precedence >= expected else f"({self.text})"


class _Factor(NamedTuple):
    """A factor of a product, as a rational power of its base."""

    base: sp.Expr
    exponent: sp.Rational


class _PlaceInProduct(NamedTuple):
    """The sort key of a factor."""

    position: int
    """The index of its kind in `_FACTOR_ORDER`."""
    name: str
    """Its name, if it is a symbol."""


class _PlaceInSum(NamedTuple):
    """The sort key of a summand. False sorts first, so each field names what goes later."""

    is_number: bool
    is_subtracted: bool
    has_no_root: bool
    has_over_two_factors: bool
    factors: list[_PlaceInProduct]


_NAMED = {sp.E: "e", sp.pi: "pi", terms.Q: "Q", terms.Q_hat: "Q_hat", terms.mean: "mean", terms.sd: "sd"}
_RESERVED = {*_NAMED.values(), *FUNCTIONS, *ELEMENTARY}
"""The names that have a meaning in the claim language. Another symbol or function with one would be misread."""

_FUNCTION_NAMES = {sp.Abs: "abs", sp.ceiling: "ceil", sp.Min: "min", sp.Max: "max"}

# The paper's notation, which `verify.claims.wording.notation` explains to the reader.
_W = sp.Symbol("W")  # a function on a finite space
_W_i = sp.Symbol("W_i")  # one that ignores the i-th variable
_i = sp.Symbol("i")  # the index of a sum or a product
_R = sp.Function("R")  # the inverse of the cumulative hazard
_Y = sp.Function("Y")  # an order statistic of standard exponentials

_NOTATION: dict[type, Callable[..., str]] = {
    quantities.Divergence: lambda observed, reference: f"KL({text(observed)}, {text(reference)})",
    quantities.Entropy: lambda tilt: f"Ent(exp({text(tilt * terms.X(k))}))",
    quantities.EntropyOfW: lambda tilt: f"Ent(exp({text(tilt * _W)}))",
    quantities.Error: lambda: "error",
    quantities.HazardAtR: lambda t: f"h(R({text(t)}))",
    quantities.JointLaplace: lambda first, second: f"E(exp({text(-first * _Y(k + 1) - second * _Y(k))}))",
    quantities.MeanOfProduct: lambda: "E(f(X)*g(X))",
    quantities.MgfOfW: lambda tilt: f"E(exp({text(tilt * _W)}))",
    quantities.RenyiAbove: lambda x: f"P(R(sum(E_i/i, i, k, n)) > {text(x)})",
    quantities.SlopeOfR: lambda t: f"R'({text(t)})",
    quantities.SobolevSum: lambda tilt: f"sum_i(E(exp({text(tilt * _W)})*phi({text(-tilt * (_W - _W_i))})))",
    quantities.SquaredMinimum: lambda size: f"E(min(X_1, ..., X_{_printed(size).inside(_Precedence.ATOM)})**2)",
    quantities.TiltedMeanOfW: lambda tilt: f"E(W*exp({text(tilt * _W)}))",
    quantities.WorstAbove: lambda y: f"P(Y(k) >= {text(y)})",
    quantities.WorstBelow: lambda y: f"P(Y(k) <= {text(y)})",
}
"""The text of each quantity that the language cannot say, or says only at length, as a function of its arguments.

Each is one name or one call, and so needs no brackets.
"""

_IN_OTHER_TERMS: dict[type, Callable[..., sp.Expr]] = {
    quantities.RenyiLaplace: lambda first, second: (
        k / (k + second) * _over("product", _i / (_i + first + second), k + 1)
    ),
    quantities.RiseOfR: lambda t, step: _R(t + step) - _R(t),
    quantities.WorstLogMgf: lambda tilt: _over("sum", -sp.log(1 - tilt / _i) - tilt / _i, k),
}
"""For a few more quantities, a formula in the paper's notation to print in their place."""

_FACTOR_ORDER = (
    "(numbers)",
    *("n", "k", "K", "j", "b", "v_r", "v_l", "c_r", "w_n", "alpha", "alpha_tilde", "beta", "beta_tilde", "tau"),
    *("(sums)", "L", "Q", "(other symbols)", "gamma", "epsilon", "lambda", "mu", "W", "(functions)"),
)
"""The order of factors, as in the paper's n*(1 - tau)*L**2*epsilon**2 and c_r*gamma."""

_SIMPLE_DENOMINATORS_BELOW = 10
_SIMPLE_INTEGERS_BELOW = 10**6
"""Within these limits a rational is printed as a fraction. Past them it is printed as a decimal, if that is exact."""

_MAX_DENOMINATOR_IN_COMMON_FACTOR = 4
"""A coefficient that is finer than quarters was probably typed as a decimal, and its sum is left unfactored."""


def text(expr: sp.Basic) -> str:
    """Return a formula or a condition as plain text. Raises `Unprintable` if it has no faithful text."""
    # Survival functions are written as 1 - F before anything is printed, so that SymPy turns 1 - (1 - F) into F.
    definitions = {term: term.definition() for term in expr.atoms(quantities.SurvivalPast)}
    return _printed(expr.xreplace(definitions)).text


def inequality(part: Part) -> str | None:
    """Return one inequality of a claim as text, or None if its sides have no faithful text."""
    try:
        return f"{text(part.left)} {part.sign} {text(part.right)}"
    except Unprintable:
        return None


def _over(name: str, term: sp.Expr, first: sp.Expr) -> sp.Expr:
    """Return a formula that prints as the `sum` or the `product` of a term over i, from `first` to n."""
    return sp.Function(name)(term, _i, first, n)


def _printed(expr: sp.Basic) -> _Text:
    """Print any formula or condition, by passing it to the function for its kind."""
    if expr in _NAMED:
        return _Text(_NAMED[expr])
    match expr:
        case sp.Rational():
            return _fraction(expr, [], [])
        case sp.Symbol(name=name) if name.isidentifier() and name not in _RESERVED and not expr.is_Dummy:
            return _Text(name)
        case sp.Add() if _common_factor(expr).is_Integer:  # a whole factor stays inside, as in 2*a + 2
            return _sum(expr.args)
        case sp.Add() | sp.Mul() | sp.Pow(exp=sp.Rational()):
            coefficient, factors = _factors(expr)
            return _product(coefficient, factors)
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
    """Print name(arguments), unless the claim language has another function of that name."""
    kind = type(expr)
    name = kind.__name__
    kind_in_the_language = FUNCTIONS.get(name, getattr(sp, name, None))
    if name in _RESERVED and kind is not kind_in_the_language:
        raise Unprintable(f"{name} means something else in the claim language")
    arguments = ", ".join(map(text, expr.args))
    return _Text(f"{_FUNCTION_NAMES.get(kind, name)}({arguments})")


def _quantity(quantity: Quantity) -> _Text:
    """Print a quantity in the paper's notation, or else as its definition, or else as a call."""
    kind = type(quantity)
    if kind in _NOTATION:
        return _Text(_NOTATION[kind](*quantity.args))
    if kind is quantities.ProductOfMeans:
        return _Text("E(f(X))*E(g(X))", _Precedence.PRODUCT)
    if kind in _IN_OTHER_TERMS:
        return _printed(_IN_OTHER_TERMS[kind](*quantity.args))
    definition = quantity.definition()
    return _call(quantity) if definition is None else _printed(definition)


def _condition(condition: sp.Basic) -> _Text:
    """Print a condition. The parser's Finite(...) == 1 and Possible(...) == 0 are put into words."""
    match condition:
        case sp.Eq(lhs=terms.Finite(term=term), rhs=sp.S.One):
            return _Text(f"a finite {_printed(term).inside(_Precedence.PRODUCT)}", _Precedence.COMPARISON)
        case sp.Eq(lhs=terms.Possible(event=event), rhs=sp.S.Zero):
            return _Text(f"{_printed(~event).inside(_Precedence.COMPARISON)} on every draw", _Precedence.COMPARISON)
        case sp.Rel(lhs=left, rel_op=relation, rhs=right):
            return _Text(f"{text(left)} {relation} {text(right)}", _Precedence.COMPARISON)
        case sp.And(args=clauses):
            return _Text(" and ".join(_printed(clause).inside(_Precedence.AND) for clause in clauses), _Precedence.AND)
        case sp.Or(args=clauses):
            return _Text(
                " or ".join(_printed(clause).inside(_Precedence.COMPARISON) for clause in clauses), _Precedence.OR
            )
        case sp.Not(args=(clause,)):
            return _Text(f"not ({text(clause)})", _Precedence.AND)
    # The language has no words for true and false.
    return _Text("0 == 0" if condition else "0 == 1", _Precedence.COMPARISON)


def _sum(summands: Iterable[sp.Expr]) -> _Text:
    first, *others = _in_reading_order(summands)
    written = _printed(first).inside(_Precedence.SUM)
    for summand in others:
        coefficient, factors = _factors(summand)
        sign = "-" if coefficient < 0 else "+"
        written += f" {sign} {_product(abs(coefficient), factors).inside(_Precedence.PRODUCT)}"
    return _Text(written, _Precedence.SUM)


def _in_reading_order(summands: Iterable[sp.Expr]) -> list[sp.Expr]:
    """Put what is added before what is taken away, and a number last, as in n - k + 1.

    The number moves to the front if that spares a leading minus, as in 1 - tau. So does the 1 of 1 + x, unless x is
    whole, as in k + 1.
    """
    ordered = sorted(summands, key=_place_in_sum)
    first, last = ordered[0], ordered[-1]
    spares_a_leading_minus = _is_negative(first) and not _is_negative(last)
    is_one_plus_a_real = ordered[1:] == [1] and not first.is_integer
    if spares_a_leading_minus or is_one_plus_a_real:
        return [last, *ordered[:-1]]
    return ordered


def _is_negative(summand: sp.Expr) -> bool:
    """Whether the summand is printed with a minus sign."""
    coefficient, _ = _factors(summand)
    return bool(coefficient < 0)


def _place_in_sum(summand: sp.Expr) -> _PlaceInSum:
    coefficient, factors = _factors(summand)
    return _PlaceInSum(
        is_number=not factors,
        is_subtracted=bool(coefficient < 0),
        has_no_root=not any(factor.exponent == sp.S.Half for factor in factors),
        has_over_two_factors=len(factors) > 2,
        factors=sorted(map(_place_in_product, factors)),
    )


def _place_in_product(factor: _Factor) -> _PlaceInProduct:
    base = factor.base
    if base.is_number:
        kind = "(numbers)"
    elif base == terms.Q:
        kind = "Q"
    elif base.is_Symbol:
        kind = base.name if base.name in _FACTOR_ORDER else "(other symbols)"
    elif base.has(sp.Function):
        kind = "(functions)"
    else:
        kind = "(sums)"
    return _PlaceInProduct(_FACTOR_ORDER.index(kind), base.name if base.is_Symbol else "")


def _factors(expr: sp.Expr) -> tuple[sp.Rational, list[_Factor]]:
    """Return the rational coefficient of a product, and its other factors."""
    coefficient = sp.S.One
    factors = []
    for factor in sp.Mul.make_args(expr):
        if factor.is_Rational:
            coefficient *= factor
        elif factor.is_Pow and factor.exp.is_Rational:
            factors.append(_Factor(factor.base, factor.exp))
        else:
            factors.append(_Factor(factor, sp.S.One))
    return coefficient, factors


def _product(coefficient: sp.Rational, factors: Sequence[_Factor]) -> _Text:
    """Print a product as one fraction, with the negative powers below the line and the square roots joined last."""
    roots = _joinable_roots(factors)
    numerator: list[_Text] = []
    denominator: list[_Text] = []
    for factor in sorted(factors, key=_place_in_product):
        if factor in roots:
            continue
        if factor.base.is_Add and abs(factor.exponent) == 1:
            common_factor = _common_factor(factor.base)
            coefficient *= common_factor**factor.exponent
            written = _sum(summand / common_factor for summand in factor.base.args)
        else:
            written = _raised(factor.base, abs(factor.exponent))
        if factor.exponent < 0:
            denominator.append(written)
        else:
            numerator.append(written)
    if roots:
        numerator.append(_under_one_root(roots))
    return _fraction(coefficient, numerator, denominator)


def _fraction(coefficient: sp.Rational, numerator: list[_Text], denominator: list[_Text]) -> _Text:
    """Print the coefficient times the factors of the numerator, over those of the denominator."""
    numerator, denominator = _with_number(abs(coefficient), numerator, denominator)
    if len(numerator) == 1 and not denominator and coefficient >= 0:
        return numerator[0]

    written = _multiplied(numerator)
    if len(denominator) == 1:
        written += f"/{denominator[0].inside(_Precedence.POWER)}"
    elif denominator:
        written += f"/({_multiplied(denominator)})"

    if coefficient < 0:
        return _Text(f"-{written}", _Precedence.SUM)
    return _Text(written, _Precedence.PRODUCT)


def _multiplied(factors: Iterable[_Text]) -> str:
    return "*".join(factor.inside(_Precedence.PRODUCT) for factor in factors)


def _with_number(
    number: sp.Rational, numerator: list[_Text], denominator: list[_Text]
) -> tuple[list[_Text], list[_Text]]:
    """Return the factors above and below the line, with the digits of a number that is not negative put in front."""
    top, bottom = _digits(number, is_alone=not numerator and not denominator)
    starts_with_a_sum = bool(numerator) and numerator[0].precedence == _Precedence.SUM
    if top != "1" and bottom != "1" and starts_with_a_sum and not denominator:
        return [_Text(f"{top}/{bottom}"), *numerator], denominator  # as in 4/3*(a + b)
    if top != "1" or not numerator:
        numerator = [_Text(top), *numerator]
    if bottom != "1":
        denominator = [_Text(bottom), *denominator]
    return numerator, denominator


def _digits(number: sp.Rational, is_alone: bool) -> tuple[str, str]:
    """Return a numerator and a denominator that give the number exactly. A decimal has the denominator "1".

    `is_alone` says that it multiplies nothing. 1/20 is then printed as 0.05, though gamma/20 keeps its fraction.
    """
    only_divides = number.p == 1 and not is_alone
    has_simple_denominator = only_divides or number.q < _SIMPLE_DENOMINATORS_BELOW
    is_simple_fraction = has_simple_denominator and max(number.p, number.q) < _SIMPLE_INTEGERS_BELOW
    decimal = None if is_simple_fraction else _exact_decimal(number)
    if decimal is None:
        return str(number.p), str(number.q)
    return decimal, "1"


def _exact_decimal(number: sp.Rational) -> str | None:
    """Return a rational as a decimal, plain or scientific, whichever is shorter. None means that it never ends."""
    # A decimal that ends has q = 2^a·5^b, and so at most max(a, b) digits more than p. Bit lengths exceed both counts.
    enough_digits = number.p.bit_length() + number.q.bit_length()
    context = Context(prec=enough_digits, traps=[Inexact])
    try:
        decimal = context.normalize(context.divide(Decimal(number.p), Decimal(number.q)))
    except Inexact:
        return None
    plain = f"{decimal:f}"
    scientific = f"{decimal:e}".replace("e+", "e")
    return min(plain, scientific, key=len)


def _common_factor(total: sp.Add) -> sp.Rational:
    """Return the number that SymPy seems to have multiplied into a sum, such as the 2 of 2*(1 - c*x), or else 1."""
    coefficients = [coefficient for coefficient, _ in map(_factors, total.args)]
    numerator = math.gcd(*(coefficient.p for coefficient in coefficients))
    has_a_decimal = any(coefficient.q > _MAX_DENOMINATOR_IN_COMMON_FACTOR for coefficient in coefficients)
    if numerator == 1 or has_a_decimal:
        return sp.S.One
    denominator = math.gcd(*(coefficient.q for coefficient in coefficients))
    return sp.Rational(numerator, denominator)


def _joinable_roots(factors: Sequence[_Factor]) -> list[_Factor]:
    """Return the square roots among the factors if they should go under one sign, and else an empty list.

    They are not joined if two bases may be negative, since sqrt(a*b) is then defined where sqrt(a)*sqrt(b) is not.
    """
    roots = [factor for factor in factors if abs(factor.exponent) == sp.S.Half]
    are_all_below_the_line = all(root.exponent < 0 for root in roots)
    if len(roots) < 2 or are_all_below_the_line:
        return []
    possibly_negative = [root for root in roots if not root.base.is_nonnegative]
    return roots if len(possibly_negative) <= 1 else []


def _under_one_root(roots: Sequence[_Factor]) -> _Text:
    """Print a product of square roots and their reciprocals as one square root."""
    coefficient = sp.S.One
    factors = []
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
    return _Text(
        f"{_printed(base).inside(_Precedence.ATOM)}**{_printed(exponent).inside(_Precedence.ATOM)}", _Precedence.POWER
    )
