"""The terms and formulas of the proof kernel, and substitution in them. This file is trusted.

The kernel is the small core that checks every proof, and *trusted* means that a bug here could let it prove something
false.

A *term* stands for a real number, and is a SymPy expression. A *formula* is true or false, and is a `Formula`. Both are
immutable trees, whose children are in `args` and also have names, such as `If.premise`.

Every term has a real value: 1/0 is 0, and a logarithm, a root or a mean that does not exist is some number of which
nothing is known. SymPy would cancel x/x, so it is shown a division, a root or a logarithm only where the signs of its
symbols make it defined. Elsewhere `Inverse`, `Root`, `Power` and `Log` stand in, and SymPy leaves those alone.

A random term depends on a hidden variable, `OUTCOME`: the point of the probability space. The probability P, the mean E
(both in `theory/terms.py`) and `Surely` bind it, as a quantifier binds its variable.

The functions on these trees are:

    formal(expr)                a SymPy expression or condition, as a term or a formula
    conjuncts(formula)          the parts of a conjunction
    variables(expr)             the free variables
    substituted(expr, values)   substitution that captures no variable
    defined(expr)               the condition under which each division, root and logarithm has its usual meaning

The constructors here check little. `kernel/syntax.py` decides whether a tree is well formed.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean
from sympy.printing.printer import Printer

from bounds.formulas.constant_values import is_constant

OUTCOME = sp.Symbol("outcome")
"""The hidden variable on which every random term and every event depends."""

_MAX_POWER_OF_A_ROOT = 1000
"""x**(p/q) is written as the p-th power of a root only up to this |p|, because SymPy would multiply it out.

Both forms have the same value wherever they are defined, so no fact's truth depends on it.
"""

TermLike: TypeAlias = sp.Expr | int
"""A term, or an integer that `formal` turns into one."""

Expression: TypeAlias = sp.Basic | int
"""Anything that `formal` reads: a term, a formula, a function or a finite family."""

_Child = TypeVar("_Child")


class Refused(Exception):
    """The kernel does not accept an expression or a step. The message says why."""


class Field(Generic[_Child]):
    """A read-only attribute that gives a name to the child at one position of a node's `args`."""

    def __init__(self, position: int) -> None:
        self._position = position

    def __get__(self, node: sp.Basic, owner: type | None = None) -> _Child:
        if node is None:
            raise AttributeError("a field belongs to a node, and not to its class")
        return node.args[self._position]

    def __set__(self, node: sp.Basic, value: _Child) -> None:
        raise AttributeError("a term or a formula cannot be changed")


# The kinds of node


class Formula(sp.Basic):
    """Something true or false. Join formulas with & (and), | (or) and ~ (not)."""

    def __new__(cls, *args: Expression) -> "Formula":
        return super().__new__(cls, *map(formal, args))

    def __and__(self, other: "FormulaLike") -> "Formula":
        return Both(self, other)

    def __or__(self, other: "FormulaLike") -> "Formula":
        return Either(self, other)

    def __invert__(self) -> "Formula":
        return Not(self)

    __rand__ = __and__
    __ror__ = __or__


FormulaLike: TypeAlias = Formula | Boolean | bool
"""A formula, or a condition of SymPy's such as `x <= y`, which `formal` turns into one."""


class Definition(NamedTuple):
    """What a defined name stands for: its `body`, with the name's arguments put for the `parameters`."""

    parameters: tuple[sp.Symbol, ...]
    body: sp.Basic


class Named:
    """A function or a predicate applied to arguments. Each subclass is one name, which these attributes describe."""

    is_random: ClassVar[bool] = False
    """Whether it depends on `OUTCOME` even if its arguments do not."""

    binds_outcome: ClassVar[bool] = False
    """Whether it does not depend on `OUTCOME` even if its arguments do, as a probability does not."""

    is_variable: ClassVar[bool] = False
    """Whether the name stands for any function or event, so that another can be substituted for it."""

    about: ClassVar[tuple["Variable", ...]] = ()
    """The variables that it depends on besides its arguments."""

    meaning: ClassVar[Definition | None] = None
    """Its definition, if it has one. This copy is for tactics and printing: the kernel keeps its own."""

    def _sympystr(self: sp.Basic, printer: Printer) -> str:
        return f"{type(self).__name__}({', '.join(map(printer._print, self.args))})"


Variable: TypeAlias = sp.Symbol | type[Named]
"""What can be substituted for: a symbol, or a name that stands for any function, random variable or event."""


class Term(Named, sp.Function):
    """A named function with a real value."""

    is_real = True
    is_number = False
    is_commutative = True

    def _eval_evalf(self, prec: int) -> None:
        """Give no numerical value. By default SymPy would call the function of the same name in mpmath."""


class Predicate(Named, Formula):
    """A named property of its arguments."""


# Logic


class Compare(Formula):
    """A comparison of two terms."""

    left = Field[sp.Expr](0)
    right = Field[sp.Expr](1)


class AtMost(Compare):
    """left ≤ right."""


class Less(Compare):
    """left < right."""


class Equal(Compare):
    """left = right."""


class Not(Formula):
    """The negation of a formula."""

    operand = Field[Formula](0)


class Either(Formula):
    """The disjunction of any number of formulas. `Either()` is false."""


class If(Formula):
    """The implication "if the premise, then the conclusion"."""

    premise = Field[Formula](0)
    conclusion = Field[Formula](1)


class Both(Formula):
    """The conjunction of any number of formulas. `Both()` is true.

    Nested conjunctions are flattened and repeats are dropped. The conjunction of one formula is that formula.
    """

    def __new__(cls, *args: FormulaLike) -> Formula:
        parts = dict.fromkeys(part for arg in args for part in conjuncts(formal(arg)))
        if len(parts) == 1:
            (only_part,) = parts
            return only_part
        return sp.Basic.__new__(cls, *parts)


class ForAll(Formula):
    """A condition holds at every real number, or at every integer if its variable is an integer.

    "For some x, A" has no node of its own, and is written as "not (for all x, not A)".
    """

    condition = Field["Fn"](0)


class Surely(Predicate):
    """An event happens on every outcome."""

    binds_outcome = True
    event = Field[Formula](0)


# Functions and finite families


class Bound(sp.Symbol):
    """The variable of a `Fn`. Its name is #d, where d is how deep functions nest in that `Fn`, counting itself.

    Every function inside has a smaller d, so none can capture this variable. Two functions that differ only in the
    names of their variables are the same tree.
    """


class Fn(sp.Basic):
    """The function variable ↦ body, on every real number, or on every integer if the variable is an integer.

    Any sign that the given symbol assumes is ignored. The body may be a term, a formula or another function.

    >>> x, y = sp.symbols("x y", real=True)
    >>> Fn(x, x + 1) == Fn(y, y + 1), Fn(x, x + 1)(2)
    (True, 3)
    """

    variable = Field[Bound](0)
    body = Field[sp.Basic](1)

    def __new__(cls, variable: sp.Symbol, body: Expression) -> "Fn":
        body = formal(body)
        bound = Bound(f"#{_nesting_depth(body) + 1}", real=True, integer=variable.is_integer or None)
        return super().__new__(cls, bound, _substituted(body, {variable: bound}))

    def __call__(self, first: Expression, *others: Expression) -> sp.Basic:
        """Return the body at an argument. Further arguments go to the body, which must then be a function itself."""
        value = _substituted(self.body, {self.variable: formal(first)})
        return value(*others) if others else value


class Each(sp.Basic):
    """A finite family: value(i), for each integer i from `first` to `last` at which condition(i) is true."""

    value = Field[Fn](0)
    condition = Field[Fn](1)
    first = Field[sp.Expr](2)
    last = Field[sp.Expr](3)


# Operations that may be undefined. SymPy calls `eval` as a node is built, and keeps the node if that returns None.


class Inverse(Term):
    """1/argument, and 0 if the argument is 0.

    With that convention 1/(xy) = (1/x)(1/y) and 1/(1/x) = x hold everywhere, so `eval` may use them.
    """

    argument = Field[sp.Expr](0)

    @classmethod
    def eval(cls, argument: sp.Expr) -> sp.Expr | None:
        if argument.is_Mul:
            return sp.Mul(*map(cls, argument.args))
        if argument.is_Pow and argument.exp.is_Integer and argument.exp > 0:
            return cls(argument.base) ** argument.exp
        if isinstance(argument, cls):
            return argument.argument
        if argument.is_positive or argument.is_negative:
            return 1 / argument
        return None


class Root(Term):
    """The root of some degree, which is never negative. If the radicand is negative, no more is known of it."""

    is_nonnegative = True
    radicand = Field[sp.Expr](0)
    degree = Field[sp.Integer](1)

    @classmethod
    def eval(cls, radicand: sp.Expr, degree: sp.Integer) -> sp.Expr | None:
        if not (degree.is_Integer and degree >= 1):
            raise Refused(f"there is no root of order {degree}")
        return radicand ** (1 / degree) if radicand.is_nonnegative else None


class Log(Term):
    """The natural logarithm. If the argument is not positive, nothing is known of it."""

    argument = Field[sp.Expr](0)

    @classmethod
    def eval(cls, argument: sp.Expr) -> sp.Expr | None:
        return sp.log(argument) if argument.is_positive else None


class When(Term):
    """The term that is `then` if the condition is true, and `otherwise` if it is false."""

    condition = Field[Formula](0)
    then = Field[sp.Expr](1)
    otherwise = Field[sp.Expr](2)

    def __new__(cls, condition: FormulaLike, then: TermLike, otherwise: TermLike) -> sp.Expr:
        condition, then, otherwise = map(formal, (condition, then, otherwise))
        if condition == Both():
            return then
        return super().__new__(cls, condition, then, otherwise)


class Power(Term):
    """base**exponent. Unlike a `Root`, it may be negative: (-1)**n is negative at every odd n."""

    base = Field[sp.Expr](0)
    exponent = Field[sp.Expr](1)

    @classmethod
    def eval(cls, base: sp.Expr, exponent: sp.Expr) -> sp.Expr | None:
        if not exponent.is_Rational:
            return sp.exp(exponent * sp.log(base)) if base.is_positive else None
        numerator, denominator = exponent.p, exponent.q
        if denominator > 1 and abs(numerator) > _MAX_POWER_OF_A_ROOT:
            return base**exponent if base.is_positive else None
        root = base if denominator == 1 else Root(base, denominator)
        return root**numerator if exponent >= 0 else Inverse(root) ** -numerator


# From SymPy's expressions to the kernel's

CONSTRUCTORS: dict[type, Callable[..., sp.Basic]] = {
    # These are defined for all real arguments, so SymPy's own nodes will do.
    **{operation: operation for operation in (sp.Add, sp.Mul, sp.exp, sp.Abs, sp.Min, sp.Max, sp.floor, sp.ceiling)},
    sp.Pow: Power,
    sp.log: Log,
    type(sp.true): Both,
    type(sp.false): Either,
    sp.And: Both,
    sp.Or: Either,
    sp.Not: Not,
    sp.Eq: Equal,
    sp.Ne: lambda left, right: Not(Equal(left, right)),
    sp.Le: AtMost,
    sp.Lt: Less,
    sp.Ge: lambda left, right: AtMost(right, left),
    sp.Gt: lambda left, right: Less(right, left),
}
"""For each kind of SymPy node that the kernel reads, what builds the kernel's version from the same arguments."""


def formal(expr: Expression) -> sp.Basic:
    """Return a SymPy expression or condition as a term or a formula of the kernel, or raise `Refused`.

    >>> x = sp.Symbol("x", real=True)
    >>> formal(1 / x), formal(1 / (1 + x**2))
    (Inverse(x), 1/(x**2 + 1))
    """
    if isinstance(expr, Formula | Fn):
        return expr
    return _formal(sp.sympify(expr, strict=True))


@lru_cache(maxsize=2**16, typed=True)
def _formal(expr: sp.Basic) -> sp.Basic:
    if expr.is_Rational or expr.is_NumberSymbol or (expr.is_Symbol and expr.is_real):
        return expr
    if isinstance(expr, Term | Each) or type(expr) in CONSTRUCTORS:
        return _constructor_of(expr)(*map(formal, expr.args))
    if is_constant(expr):
        return expr
    raise Refused(f"the kernel has no term for {expr.func.__name__}")


def _constructor_of(expr: sp.Basic) -> Callable[..., sp.Basic]:
    """Return what rebuilds this node with other arguments, without showing SymPy anything that may be undefined."""
    return CONSTRUCTORS.get(type(expr), expr.func)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    """Return the parts of a conjunction. Any other formula is its own only part."""
    return formula.args if isinstance(formula, Both) else (formula,)


# Variables and substitution


@lru_cache(maxsize=2**16)
def variables(expr: sp.Basic) -> frozenset[Variable]:
    """Return the free variables: symbols, names that stand for any function or event, and `OUTCOME` if it is random."""
    if expr.is_Symbol:
        return frozenset([expr])
    free: set[Variable] = set().union(*map(variables, expr.args))
    if isinstance(expr, Fn):
        free.discard(expr.variable)
    elif isinstance(expr, Named):
        free.update(expr.about)
        if expr.is_variable:
            free.add(type(expr))
        if expr.is_random:
            free.add(OUTCOME)
        if expr.binds_outcome:
            free.discard(OUTCOME)
    return frozenset(free)


def name_of(variable: Variable) -> str:
    """Return the name with which a variable was made."""
    return variable.__name__ if isinstance(variable, type) else variable.name


@lru_cache(maxsize=2**16)
def _nesting_depth(expr: sp.Basic) -> int:
    """Return how deep functions nest in an expression. A function has this number in the name of its variable."""
    if isinstance(expr, Fn):
        return int(expr.variable.name[1:])
    return max(map(_nesting_depth, expr.args), default=0)


def substituted(expr: Expression, values: Mapping[Variable, Expression]) -> sp.Basic:
    """Return `expr` with all of the values put for their variables at once.

    A symbol takes a term. A name that stands for any function takes a `Fn`, and one that stands for any random variable
    or event takes a term or a formula. It raises `Refused` if the substitution would change what a name means.

    >>> x, y = sp.symbols("x y", real=True)
    >>> substituted(x - 2 * y, {x: y, y: 1})
    y - 2
    """
    return _substituted(formal(expr), {variable: formal(value) for variable, value in values.items()})


def _substituted(expr: sp.Basic, values: Mapping[Variable, sp.Basic]) -> sp.Basic:
    values = {variable: value for variable, value in values.items() if variable in variables(expr)}
    if not values or expr.is_Symbol:
        return values.get(expr, expr)
    if isinstance(expr, Fn):
        fresh = sp.Dummy(real=True, integer=expr.variable.is_integer)  # no value mentions it, so none is captured
        return Fn(fresh, _substituted(expr.body, {**values, expr.variable: fresh}))
    if isinstance(expr, Named) and _would_change_meaning(expr, values):
        raise Refused(f"this substitution would change the meaning of {type(expr).__name__}")

    arguments = [_substituted(argument, values) for argument in expr.args]
    name = type(expr)
    if name not in values:
        return _constructor_of(expr)(*arguments)
    replacement = values[name](*arguments) if arguments else values[name]
    expected_kind = Formula if isinstance(expr, Formula) else sp.Expr
    if not isinstance(replacement, expected_kind):
        raise Refused(f"{name.__name__} is given a value of the wrong kind")
    return replacement


def _would_change_meaning(expr: Named, values: Mapping[Variable, sp.Basic]) -> bool:
    """Whether substituting in the arguments of `expr` would not be the same as substituting in what it stands for.

    That is so if it depends on one of the variables other than through its arguments. It is also so if it would capture
    `OUTCOME`: E[c·U] = c·E[U] for a number c, but not with a random term in the place of c.
    """
    if values.keys() & expr.about:
        return True
    if not expr.binds_outcome:
        return False
    return any(OUTCOME in variables(value) for variable, value in values.items() if not _is_random(variable))


def _is_random(variable: Variable) -> bool:
    """Whether the variable stands for any random variable or any event."""
    return isinstance(variable, type) and issubclass(variable, Named) and variable.is_random


# Where terms are defined


@lru_cache(maxsize=2**14)
def defined(expr: sp.Basic) -> Formula:
    """Return the formula that says each division, root, power and logarithm in `expr` is defined where it matters.

    The conclusion of an implication matters only if its premise is true, and a branch of a `When` only if it is taken.
    The premise and the condition of the `When` are not themselves required to be defined, and the body of a `Fn` is not
    looked at. Every term has a value, so no fact's truth depends on those omissions.

    >>> defined(Log(sp.Symbol("x", real=True)))
    Less(0, x)
    """
    if isinstance(expr, Fn):
        return Both()
    in_arguments = Both(*map(defined, expr.args))
    match expr:
        case Inverse(argument=divisor):
            return in_arguments & Not(Equal(divisor, 0))
        case Log(argument=argument):
            return in_arguments & Less(0, argument)
        case Root(radicand=radicand):
            return in_arguments & AtMost(0, radicand)
        case Power(base=base, exponent=exponent):
            is_whole = Both() if exponent.is_integer else Equal(sp.floor(exponent), exponent)
            is_real = Either(AtMost(0, base), is_whole)
            is_finite = Either(Not(Equal(base, 0)), AtMost(0, exponent))
            return in_arguments & is_real & is_finite
        case If(premise=premise, conclusion=conclusion) if in_arguments != Both():
            return If(premise, defined(conclusion))
        case When(condition=condition, then=then, otherwise=otherwise) if in_arguments != Both():
            return If(condition, defined(then)) & (condition | defined(otherwise))
    return in_arguments
