"""Random texts from the grammar of claims, and their values in plain mpmath.

tests/verify/claims/test_parsing.py checks that the product, which parses a text into SymPy and simplifies it, gives the
same value as `value` here. The texts lean toward what fools a simplifier: constants next to a whole number or to each
other, powers of either sign, nested minima and maxima, and parameters at the ends of their ranges.

`value` uses neither the product nor SymPy, and simplifies nothing. It walks Python's syntax tree of the text, in exact
fractions for as long as it can and then at 700 digits. Where even those digits cannot settle a comparison, it raises
`CannotTell` and does not guess.
"""

import ast
import operator
from fractions import Fraction
from functools import lru_cache

import mpmath as mp
from hypothesis import strategies as st

DIGITS = 700
"""The working precision. It is well beyond the closest of `NEAR_TIES`: erf(30) is within about 1e-393 of 1."""

_TIE = mp.mpf(10) ** -(DIGITS - 100)
"""Inexact numbers closer than this are not compared. The last 100 digits are left for rounding error."""

_MAX_ARGUMENT = 1000
_MAX_ERF_ARGUMENT = 35
_MIN_MAGNITUDE, _MAX_MAGNITUDE = 1e-290, 1e200
"""Beyond these limits `value` raises `CannotTell`. They decide which examples are used, and change no value."""

# Generating texts

SYMBOLS = ("n", "k", "tau", "gamma", "epsilon", "lam", "a", "d")
NUMBERS = ("0", "1", "2", "3", "5", "(-1)", "(1/2)", "(1/3)", "(3/2)", "0.1", "0.00099", "1e13", "1e-30", "pi", "e")
NEAR_TIES = (
    "erf(30)",
    "tanh(400)",
    "(1 - exp(-300))",
    "(1 + erfc(25))",
    "cos(1e-100)",
    "(log(1 + exp(-40)) - exp(-41))",
    "(log1p(1e-60) - 1e-60)",
    "(expm1(1e-50)*1e50)",
    "(sqrt(1e80 + 1) - 1e40)",
    "(2*atan(1e90)/pi)",
    "(sin(1e-70)*1e70)",
    "(exp(pi*sqrt(163)) - 262537412640768744)",
    "(log(8)/log(2))",
    "(sqrt(1e240) - 1e120)",
    "(1e-240**(1/3)*1e80)",
    "(1/(n*k) - 1/2)",
    "(1e13 - n)",
    "erf(30*n)",
    "(log(1 + exp(-40*k)) - exp(-41*k))",
)
SMOOTH = ("sqrt", "exp", "log", "ln", "log1p", "expm1", "sin", "cos", "sinh", "cosh", "tanh", "atan", "erf", "erfc")
EXPONENTS = ("2", "3", "(-1)", "(-2)", "0.5", "(-0.5)", "(1/3)", "0.123456789", "n", "k", "(n - k)", "a", "gamma")
RELATIONS = ("<", "<=", ">", ">=", "==", "!=")


def _formula(rng, depth):
    """Return the text of a formula whose operations nest at most this deep."""
    if depth == 0:
        leaves = rng.choice((SYMBOLS, SYMBOLS, NUMBERS, NEAR_TIES))
        return rng.choice(leaves)
    first = _formula(rng, depth - 1)
    second = _formula(rng, rng.randrange(depth))
    if rng.random() < 0.1:  # the same term twice, which invites cancelling
        second = first
    extreme = rng.choice(("min", "max"))
    candidates = (  # one that is listed twice is twice as likely
        *(f"({first} {sign} {second})" for sign in "+--*/"),
        f"(-{first})",
        f"({first})**{rng.choice(EXPONENTS)}",
        f"({first} - {rng.choice(NUMBERS)})**{rng.choice(EXPONENTS)}",
        f"{rng.choice(SMOOTH)}({first})",
        f"{rng.choice(SMOOTH)}({first})",
        *(f"{name}({first})" for name in ("abs", "floor", "ceil")),
        f"{extreme}({first}, {second})",
        f"{extreme}(0, {first})",
        f"{extreme}({rng.choice(NUMBERS)}, {first}, {second})",
    )
    return rng.choice(candidates)


def _condition(rng, depth):
    """Return the text of a comparison, or of a logical combination of two."""

    def comparison():
        return f"{_formula(rng, depth)} {rng.choice(RELATIONS)} {_formula(rng, rng.randrange(2))}"

    first, second = comparison(), comparison()
    return rng.choice(
        (first, first, f"not {first}", f"{first} and {second}", f"{first} or {second}", f"not ({first} or {second})")
    )


def _nearly_true_claim(rng):
    """Return a statement of a shape that is often true, and its `where` or None."""
    term = _formula(rng, rng.randint(1, 3))
    bound = _formula(rng, rng.randint(0, 1))
    statements = (
        f"{term} >= 0",
        f"{term} > 0",
        f"min(0, {term}) >= 0",
        f"floor({term}) == {term}",
        f"{term} <= {bound}",
    )
    statement = rng.choice(statements)
    where = rng.choice((None, _condition(rng, 1)))
    return statement, where


def _point(rng):
    """Return a value for each of `SYMBOLS`, often at an end of its range."""
    n = rng.choice((1, 2, 3, 4, 7, 8, 30))
    point = {"n": n, "k": rng.choice((1, n, rng.randint(1, n))), "tau": rng.choice(("1/2", "1/10", "99/100"))}
    point |= {name: rng.choice((0, 0, 1, 2, "1/2", "7/3")) for name in ("gamma", "epsilon", "lam")}
    point |= {name: rng.choice((0, 1, -1, 2, -3, "1/2", "-1/2", "5/3")) for name in ("a", "d")}
    return {name: Fraction(value) for name, value in point.items()}


_RANDOM = st.randoms(use_true_random=True)
formulas = _RANDOM.map(lambda rng: _formula(rng, rng.randint(1, 4)))
conditions = _RANDOM.map(lambda rng: _condition(rng, rng.randint(0, 2)))
nearly_true_claims = _RANDOM.map(_nearly_true_claim)
points = _RANDOM.map(lambda rng: [_point(rng) for _ in range(6)])


# Evaluating texts. A number is a Fraction if it is known exactly, and otherwise one of mpmath's.


class Undefined(Exception):
    """The text has no real value at the point."""


class CannotTell(Exception):
    """A branch hangs on a tie in floating point, or a number is too large for mpmath."""


def real(number):
    """Return a number as one of mpmath's."""
    return mp.mpf(number.numerator) / number.denominator if isinstance(number, Fraction) else number


def _are_exact(*numbers):
    return all(isinstance(number, Fraction) for number in numbers)


def _sign(number, minus=Fraction(0)):
    """Return the sign of `number - minus`. It is 0 only for equal fractions."""
    if not _are_exact(number, minus):
        number, minus = real(number), real(minus)
        if abs(number - minus) <= _TIE * max(1, abs(number), abs(minus)):
            raise CannotTell
    if number == minus:
        return 0
    return 1 if number > minus else -1


def _floor(number):
    if _are_exact(number):
        return Fraction(number.numerator // number.denominator)
    nearest = Fraction(int(mp.nint(number)))
    return nearest - 1 if _sign(number, nearest) < 0 else nearest


def _rational_root(base, degree):
    """Return the root of a positive fraction, or None if it is not found to be a fraction."""
    numerator, denominator = (int(mp.nint(mp.root(part, degree))) for part in base.as_integer_ratio())
    root = Fraction(numerator, denominator)
    return root if root**degree == base else None


def _power(base, exponent):
    is_whole = _floor(exponent) == exponent
    sign_of_base = _sign(base)
    is_complex = sign_of_base < 0 and not is_whole
    divides_by_zero = sign_of_base == 0 and _sign(exponent) < 0
    if is_complex or divides_by_zero:
        raise Undefined
    if abs(real(exponent)) > _MAX_ARGUMENT:
        raise CannotTell
    if is_whole:
        return base ** int(exponent)
    if sign_of_base == 0:
        return base
    if _are_exact(base, exponent) and exponent.denominator <= 3:
        root = _rational_root(base, exponent.denominator)
        if root is not None:
            return root**exponent.numerator
    return real(base) ** real(exponent)


def _extreme(direction, best, *others):
    """Return the maximum if the direction is 1, and the minimum if it is -1."""
    for other in others:
        if _sign(other, best) == direction:
            best = other
    return best


@lru_cache(maxsize=4096, typed=True)
def _call(name, argument, *others):
    """Return the value of one of the language's functions."""
    match name:
        case "min":
            return _extreme(-1, argument, *others)
        case "max":
            return _extreme(1, argument, *others)
        case "abs":
            return abs(argument)
        case "floor":
            return _floor(argument)
        case "ceil":
            return -_floor(-argument)
        case "sqrt":
            return _power(argument, Fraction(1, 2))
        case "log" | "ln" | "log1p":
            singularity = Fraction(-1 if name == "log1p" else 0)
            if _sign(argument, singularity) <= 0:
                raise Undefined
        case "atan":
            pass  # any argument will do
        case _:
            limit = _MAX_ERF_ARGUMENT if name in ("erf", "erfc") else _MAX_ARGUMENT
            if abs(real(argument)) > limit:
                raise CannotTell
    return getattr(mp, name)(real(argument))


_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}

_SIGNS = {ast.Lt: {-1}, ast.LtE: {-1, 0}, ast.Gt: {1}, ast.GtE: {0, 1}, ast.Eq: {0}, ast.NotEq: {-1, 1}}
"""The signs of left - right at which each relation holds."""


def _arithmetic(op, left, right):
    if isinstance(op, ast.Pow):
        return _power(left, right)
    if isinstance(op, ast.Div) and _sign(right) == 0:
        raise Undefined
    if not _are_exact(left, right):
        left, right = real(left), real(right)
    return _OPERATORS[type(op)](left, right)


def value(text, point):
    """Return the value of a formula or the truth of a condition, at a point that maps symbols to fractions.

    Both sides of `and` and `or` are evaluated, so a condition is `Undefined` if any part of it is.
    """

    def evaluate(node):
        result = evaluate_at_any_magnitude(node)
        is_nonzero_number = not isinstance(result, bool) and result != 0
        if is_nonzero_number and not _MIN_MAGNITUDE < abs(real(result)) < _MAX_MAGNITUDE:
            raise CannotTell
        return result

    def evaluate_at_any_magnitude(node):
        match node:
            case ast.Constant():  # read from the text, because Python has rounded it to a float
                return Fraction(ast.get_source_segment(text, node))
            case ast.Name(id=name):  # the plus sign evaluates pi or e at the working precision
                return point[name] if name in point else +getattr(mp, name)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return not evaluate(operand)
            case ast.UnaryOp(operand=operand):
                return -evaluate(operand)
            case ast.BinOp(op=op, left=left, right=right):
                return _arithmetic(op, evaluate(left), evaluate(right))
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return _call(name, *map(evaluate, arguments))
            case ast.Compare(left=left, ops=[op], comparators=[right]):
                return _sign(evaluate(left), evaluate(right)) in _SIGNS[type(op)]
            case ast.BoolOp(op=op, values=operands):
                truths = [evaluate(operand) for operand in operands]
                return all(truths) if isinstance(op, ast.And) else any(truths)

    with mp.workdps(DIGITS):
        return evaluate(ast.parse(text, mode="eval").body)
