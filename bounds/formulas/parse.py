"""Read a formula or a condition that a user typed, such as `0.5 + x^2` or `1 < k < n`, into SymPy.

Python's own parser gives a syntax tree, and only a fixed list of its nodes, names and functions is accepted. The text
is never evaluated as Python, and decimals are read as exact fractions. Whatever is refused raises `InputError`, with
the position of the mistake.

SymPy computes as it builds, so `9**9**9` alone would never return. The size of a power is checked before SymPy
builds it, and the size of each result before it is used. The limits below decide which formulas are accepted, and bear
on no value.
"""

import ast
import operator
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import sympy as sp

from bounds.balls import accuracy, log10
from bounds.errors import InputError, quoted, unknown_name_error
from bounds.formulas.constant_values import enclosures
from bounds.numbers import MAX_EXPONENT, rational

MAX_CHARACTERS = 1000

MAX_NODES = 400
"""The most numbers, names and operations in one formula."""

MAX_DEPTH = 40
"""How deeply operations may be nested."""

MAX_POWER = 100
"""The largest size of the rational part of an exponent."""

_MAX_BITS = 4000
"""The longest numerator or denominator in a formula."""

UNARY: dict[str, Callable[[sp.Expr], sp.Expr]] = {
    "sqrt": sp.sqrt,
    "exp": sp.exp,
    "log": sp.log,
    "sin": sp.sin,
    "cos": sp.cos,
    "sinh": sp.sinh,
    "cosh": sp.cosh,
    "tanh": sp.tanh,
    "atan": sp.atan,
    "erf": sp.erf,
    "erfc": sp.erfc,
    "floor": sp.floor,
    "ln": sp.log,
    "abs": sp.Abs,
    "ceil": sp.ceiling,
    "log1p": lambda value: sp.log(1 + value),
    "expm1": lambda value: sp.exp(value) - 1,
}
"""The functions of one argument that can be typed."""

_VARIADIC = {"min": sp.Min, "max": sp.Max}
_CONSTANTS = {"pi": sp.pi, "e": sp.E}
_OPERATORS: dict[type, Callable[[sp.Expr, sp.Expr], sp.Expr]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_COMPARISONS = {ast.Lt: sp.Lt, ast.LtE: sp.Le, ast.Gt: sp.Gt, ast.GtE: sp.Ge, ast.Eq: sp.Eq, ast.NotEq: sp.Ne}
_TYPOGRAPHY = str.maketrans({"^": "**", "−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">="})


def normalised(text: str) -> str:
    """Put the text on one line, with typographic operators in ASCII."""
    return " ".join(text.translate(_TYPOGRAPHY).split())


class Reader:
    """Parses one text, and builds SymPy expressions from the nodes of its syntax tree.

    SymPy turns (k - 2)/(k - 2) into 1 while it is being built, and so forgets both k and that k must not be 2. The
    reader keeps both, in `mentioned` and `needs`. `verify.claims` extends it, by overriding its methods, to the
    language in which the inequalities to be checked are written.

    Args:
        text: The formula or the condition.
        symbols: The names that it may mention, besides `pi` and `e`.
        opaque: Only check the text. Every comparison is then true, and `a if condition else b` is an unknown number.
            This is for callers that do not trust SymPy's analysis of conditions, and use the syntax tree instead.

    Attributes:
        root: The top node of the syntax tree.
        needs: The conditions under which each division, power and logarithm that was read is defined.
        mentioned: Every symbol that was read.
    """

    def __init__(self, text: str, symbols: Mapping[str, sp.Expr], opaque: bool = False) -> None:
        self.needs: list[sp.Basic] = []
        self.mentioned: set[sp.Expr] = set()
        self._opaque = opaque
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"the formula has {len(text):,} characters: shorten it to {MAX_CHARACTERS:,}")
        self._typed = text
        self._text = normalised(text)
        self._symbols = {**_CONSTANTS, **symbols}
        self.root = self._syntax_tree()
        expression_nodes = [node for node in ast.walk(self.root) if isinstance(node, ast.expr)]
        if len(expression_nodes) > MAX_NODES:
            raise self._error(f"is too large: keep it to {MAX_NODES} numbers, names and operations")

    def _syntax_tree(self) -> ast.expr:
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(self._text, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError) as cause:
            error = self._error("is not a formula: check its brackets, and write products with * and equality with ==")
            column = getattr(cause, "offset", 0) or len(self._text)  # counted from 1. If Python names none, the end.
            error.position = self._position(column - 1)
            raise error from None

    @contextmanager
    def at(self, node: ast.expr) -> Iterator[None]:
        """A scope in which an `InputError` that has no position yet gets that of the node."""
        try:
            yield
        except InputError as error:
            if error.position is None:
                text_before = self._text.encode()[: node.col_offset].decode()  # `col_offset` counts bytes
                error.position = self._position(len(text_before))
            raise

    def _position(self, offset: int) -> int:
        """Convert an offset into the normalised text, from 0, to a position in the text as typed, from 1."""
        for position in range(1, len(self._typed) + 1):
            if len(normalised(self._typed[:position])) > offset:
                return position
        return max(len(self._typed), 1)

    def source(self, node: ast.AST) -> str:
        """The text of one node."""
        return ast.get_source_segment(self._text, node) or ""

    def number(self, node: ast.Constant) -> Fraction:
        """Read a literal exactly, from its text and not from the float that Python made of it."""
        return rational(self.source(node).replace("_", ""), "a number in a formula")

    def expression(self, node: ast.expr, depth: int = 0) -> sp.Expr:
        """Build the real-valued formula at `node`, which lies `depth` levels down."""
        with self.at(node):
            if depth > MAX_DEPTH:
                raise self._error(f"is nested too deeply: keep it to {MAX_DEPTH} levels")
            result = self._build(node, depth + 1)
            if result.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I) or result.is_extended_real is False:
                raise self._error(f"is not a finite real number at {quoted(self.source(node))}: correct that part")
            has_long_rational = _longest_rational_bits(result) > _MAX_BITS
            if has_long_rational or (result.is_number and not _is_moderate(result)):
                raise self._error(f"holds a number that is not real or lies beyond 1e±{MAX_EXPONENT}: scale it down")
        return result

    def condition(self, node: ast.expr, depth: int = 0, negated: bool = False) -> sp.Basic:
        """Build the comparison at `node`, or an `and`, `or` or `not` of comparisons. With `negated`, its negation.

        Where a side is undefined, neither a comparison nor its negation is true. So a negation is pushed down to the
        comparisons by De Morgan's laws, and each comparison is joined to the conditions under which it is defined.
        """
        match node:
            case ast.BoolOp(op=op, values=values):
                is_conjunction = isinstance(op, ast.Or) if negated else isinstance(op, ast.And)
                parts = [self.condition(value, depth + 1, negated) for value in values]
                return sp.And(*parts) if is_conjunction else sp.Or(*parts)
            case ast.UnaryOp(op=ast.Not(), operand=operand) if depth <= MAX_DEPTH:
                return self.condition(operand, depth + 1, not negated)
            case ast.Compare(ops=ops) if all(type(op) in _COMPARISONS for op in ops):
                return self._chain_of_comparisons(node, depth, negated)
        with self.at(node):
            raise self._error("is not a condition: write a comparison such as k < n, and join them with and, or, not")

    def _chain_of_comparisons(self, node: ast.Compare, depth: int, negated: bool) -> sp.Basic:
        """Build `a < b`, or a chain such as `a < b <= c`."""
        earlier_needs = len(self.needs)
        sides = [self.expression(side, depth) for side in (node.left, *node.comparators)]
        links = [
            self._typed_comparison(_COMPARISONS[type(op)], left, right)
            for op, (left, right) in zip(node.ops, pairwise(sides), strict=True)
        ]
        chain = sp.And(*links)
        sides_are_defined = self._absorbed(earlier_needs)
        if negated:
            chain = sp.to_nnf(~chain, simplify=False)
        return sp.And(*sides_are_defined, chain)

    def _typed_comparison(self, relation: type, left: sp.Expr, right: sp.Expr) -> sp.Basic:
        """Build a comparison that the text makes, as opposed to one in `needs`. A subclass may watch these."""
        return self._compared(relation, left, right)

    def _absorbed(self, known: int) -> list[sp.Basic]:
        """Remove and return all but the first `known` of `needs`, which the caller makes part of a comparison."""
        later_needs = self.needs[known:]
        del self.needs[known:]
        return later_needs

    def _build(self, node: ast.expr, depth: int) -> sp.Expr:
        """Build one node. These cases are the whole grammar of a formula."""
        match node:
            case ast.Constant(value=int() | float()):
                return sp.Rational(self.number(node))
            case ast.Name(id=name) if name in self._symbols:
                self.mentioned.add(self._symbols[name])
                return self._symbols[name]
            case ast.Name(id=name) if name.lower() in ("nan", "inf"):
                raise self._error(f"holds {name}: give a finite number")
            case ast.Name(id=name):
                raise unknown_name_error("symbol", name, self._symbols)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return self.expression(operand, depth) * (-1 if isinstance(sign, ast.USub) else 1)
            case ast.BinOp(op=ast.Pow(), left=left, right=right):
                return self._power(self.expression(left, depth), self.expression(right, depth))
            case ast.BinOp(op=op, left=left, right=right) if type(op) in _OPERATORS:
                return self._operation(op, self.expression(left, depth), self.expression(right, depth))
            case ast.IfExp(test=test, body=body, orelse=orelse):
                condition = self.condition(test, depth)
                if_true = self._branch(body, depth, condition)
                if_false = self._branch(orelse, depth, ~condition)
                return sp.Dummy() if self._opaque else sp.Piecewise((if_true, condition), (if_false, True))
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]):
                return self._call(name, args, depth)
        raise self._error("is not a formula: use numbers, symbols, + - * / ** and functions such as sqrt")

    def _operation(self, op: ast.operator, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        """Build a sum, a difference, a product or a quotient."""
        if isinstance(op, ast.Div):
            self.needs.append(self._compared(sp.Ne, second, 0))
        return _OPERATORS[type(op)](first, second)

    def _branch(self, node: ast.expr, depth: int, taken: sp.Basic) -> sp.Expr:
        """Build one branch of an `if`. It need be defined only where the condition `taken` holds."""
        earlier_needs = len(self.needs)
        result = self.expression(node, depth)
        # Each condition of this branch becomes "if the branch is taken, then the condition".
        self.needs[earlier_needs:] = [need | ~taken for need in self.needs[earlier_needs:]]
        return result

    def _call(self, name: str, nodes: list[ast.expr], depth: int) -> sp.Expr:
        """Build a call of the function `name` on these arguments."""
        if name not in UNARY and name not in _VARIADIC:
            raise unknown_name_error("function", name, [*UNARY, *_VARIADIC])
        arguments = [self.expression(node, depth) for node in nodes]
        if name in _VARIADIC:
            if len(arguments) < 2:
                raise self._error(f"gives {name} {len(arguments)} arguments: give two")
            extreme = _VARIADIC[name]  # SymPy may choose only between two numbers
            return reduce(lambda a, b: extreme(a, b, evaluate=a.is_number and b.is_number), arguments)
        if len(arguments) != 1:
            raise self._error(f"gives {name} {len(arguments)} arguments: give one")
        (argument,) = arguments
        match name:
            case "sqrt":
                return self._power(argument, sp.S.Half)
            case "exp" | "expm1":
                self._check_exponential(argument)
            case "log" | "ln":
                self.needs.append(self._compared(sp.Gt, argument, 0))
            case "log1p":
                self.needs.append(self._compared(sp.Gt, argument, -1))
        return UNARY[name](argument)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        """Build a power. A negative base needs a whole exponent, and a base of 0 needs one that is not negative."""
        if base.is_zero:  # such as min(0, gamma) for gamma >= 0. A plain 0 makes a division by it fail at once
            base = sp.S.Zero
        self._check_size_of_power(base, exponent)
        if exponent.is_integer is None:
            is_whole = self._compared(sp.Eq, sp.floor(exponent), exponent)
        else:
            is_whole = sp.S(bool(exponent.is_integer))
        # The two rules of the docstring, in that order.
        self.needs.append(self._compared(sp.Ge, base, 0) | is_whole)
        self.needs.append(self._compared(sp.Ne, base, 0) | self._compared(sp.Ge, exponent, 0))
        return base**exponent

    def _check_size_of_power(self, base: sp.Expr, exponent: sp.Expr) -> None:
        """Refuse base**exponent if any of the forms that SymPy may give it holds a huge number."""
        if base is sp.E or isinstance(base, sp.exp) or exponent.has(sp.log):
            self._check_exponential(exponent * sp.log(base))
        if base is not sp.E:
            rational_part, _ = exponent.as_coeff_Add()
            self._check_rational_power(base, rational_part)
        for factor in sp.Mul.make_args(base):
            if factor.is_Pow and factor.base.is_number:  # SymPy multiplies the two exponents, and symbols may cancel
                rational_part, _ = (factor.exp * exponent).as_coeff_Add()
                self._check_rational_power(factor.base, rational_part)

    def _check_exponential(self, exponent: sp.Expr) -> None:
        """Refuse exp(exponent) if it hides a huge power. SymPy turns exp(c*log(a)) into a**c, and multiplies it out."""
        for term in sp.Add.make_args(exponent):
            products = term.atoms(sp.Mul)
            has_other_factor = any(not (factor.is_number or factor.has(sp.log)) for factor in sp.Mul.make_args(term))
            if has_other_factor:  # SymPy leaves exp(c*x*log(a)) as it is, but still looks at the products inside it
                products = products - {term}
            for product in products:
                if any(_may_become_a_logarithm(factor) for factor in product.args):
                    coefficient, _ = product.as_coeff_Mul()
                    self._check_rational_power(product, coefficient)

    def _check_rational_power(self, base: sp.Expr, exponent: sp.Rational) -> None:
        """Refuse the power if its exponent is too large, or would make a rational in the base too long."""
        if abs(exponent) > MAX_POWER or _longest_rational_bits(base) * abs(exponent) > _MAX_BITS:
            advice = f"keep exponents within ±{MAX_POWER}, and write a power of ten as in 1e300"
            raise self._error(f"holds a power that is too large: {advice}")

    def _compared(self, relation: type, left: sp.Expr, right: sp.Expr) -> sp.Basic:
        """Build `relation(left, right)`. SymPy raises `TypeError` if a side is not real."""
        try:
            return sp.true if self._opaque else relation(left, right)
        except TypeError:
            raise self._error("holds a value that is not real: correct its roots and logarithms") from None

    def _error(self, problem: str) -> InputError:
        return InputError(f"{quoted(self._text)} {problem}")


def _may_become_a_logarithm(factor: sp.Expr) -> bool:
    """Whether the factor is a logarithm, or a sum with logarithms in it that SymPy may combine."""
    return isinstance(factor, sp.log | sp.Add) and factor.has(sp.log)


def _longest_rational_bits(expr: sp.Expr) -> int:
    """The length in bits of the longest numerator or denominator in `expr`."""
    lengths = (max(abs(number.p), number.q).bit_length() for number in expr.atoms(sp.Rational))
    return max(lengths, default=1)


def _is_moderate(constant: sp.Expr) -> bool:
    """Whether the constant is shown to be real and not too large, and is not shown to be too close to 0."""
    for ball in enclosures(constant):
        with accuracy():
            # The ball is an interval of Arb around the constant, and `log10` takes its largest absolute value.
            exponent = log10(ball)
        if ball.is_finite() and exponent <= MAX_EXPONENT + 1:
            return bool(ball.contains(0)) or exponent >= -MAX_EXPONENT - 1
    return False


def parse_formula(text: str, symbols: Mapping[str, sp.Expr]) -> sp.Expr:
    """Read the formula in `text`, which may mention these symbols.

    >>> parse_formula("0.5 + x^2", {"x": sp.Symbol("x")})
    x**2 + 1/2
    """
    reader = Reader(text, symbols)
    return reader.expression(reader.root)


def parse_condition(text: str, symbols: Mapping[str, sp.Expr]) -> sp.Basic:
    """Read the condition in `text`, such as `1 < k < n`, which may mention these symbols."""
    reader = Reader(text, symbols)
    return reader.condition(reader.root)
