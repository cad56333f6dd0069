"""Read the typed formulas of a claim as SymPy terms.

The text goes through Python's own parser, and the syntax tree is then walked against the whitelist in
`verify.claims.vocabulary`. It is never run. `bounds.formulas.parse.Reader` does the walk for plain arithmetic, and
`TermReader` adds the probabilistic terms: X(r), the r-th largest of n draws; the gap S(r) = X(r) - X(r + 1); the
empirical quantile Q_hat; and P, E and Var of these.

A user gives a claim as *keys*, which are named texts. `statement` is the inequality, `where` is the condition under
which it is claimed, and `let` has abbreviations, each a name for a formula or an event.

SymPy simplifies a formula while it builds it, as if every term were a finite real number. So (k - 2)/(k - 2) becomes
1, and E(X(1)) - E(X(1)) becomes 0 even for a law with no mean. A claim is made only where it is defined *as typed*.
The readers therefore record each condition that the text needs, called a *need*, at the moment that they meet it,
before SymPy can cancel its cause. A `Scope` holds these records for all the formulas of one claim. Some needs are left
to `verify.claims.user.assembly`, which finds them from the `Scope`: those of the paper's constants, and that the law's
`mean` and `sd` are finite.

>>> scope = Scope(let={"d": "k - 2"})
>>> scope.statement("E(X(k)) <= d/d")
Inequality(left=E(X(k)), relation='<=', right=1)
>>> scope.needs
[Ne(k - 2, 0)]
"""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

from bounds.errors import InputError, nearest_name, quoted
from bounds.formulas.parse import Reader
from bounds.symbols import L, L_or_zero, b, c_r, h_q, k, n, tau, v_l, v_r, w_n
from verify.claims import terms
from verify.claims.base import Quantity
from verify.claims.bodies import body_of, draws_in
from verify.claims.random_conditions import almost_surely
from verify.claims.vocabulary import ELEMENTARY, FUNCTIONS, GREEK, SYMBOLS

MAX_NODES = 2000
"""The most numbers, names and operations in one claim. A name of `let` counts in full wherever it is used."""

MAX_NESTING = 3
"""How deeply P, E and Var may stand inside one another. Like `MAX_NODES`, it limits the work that a text can cause."""

_LANGUAGE_IN_BRIEF = (
    "the language has P(event), E(term) and Var(term) of X(r), S(r) and Q_hat; Q, quantile(p), F(x), f(x), h(x), mean, "
    "sd and harmonic(m); + - * / ** and functions such as sqrt, exp, log, abs, min and max"
)
_RELATIONS = {ast.LtE: "<=", ast.GtE: ">=", ast.Lt: "<", ast.Gt: ">", ast.Eq: "=="}
_CONSTANTS_OF_THE_LAW = (L, L_or_zero, b, w_n, v_r, v_l, c_r, h_q)

_LAMBDA_AS_A_NAME = re.compile(r"\blambda\b(?![^(),]*:)")
"""The word lambda, unless a colon follows it as in Python's `lambda x: ...`."""


class KeyedError(InputError):
    """A refusal that already names its key and its position, and so is passed on unchanged."""


class Inequality(NamedTuple):
    """A statement as it was typed. `relation` is <=, >=, <, > or ==."""

    left: sp.Expr
    relation: str
    right: sp.Expr


@dataclass
class Scope:
    """What the formulas of one claim share: the names that they may use, and a record of what reading them has shown.

    The first three fields are given. The readers fill in the rest.
    """

    estimator: str = "paper"
    """Which estimate Q_hat is."""
    symbols: Mapping[str, sp.Expr] = field(default_factory=dict)
    """Names that add to the standard `SYMBOLS` or take their place, such as the claim's own parameters."""
    let: Mapping[str, str] = field(default_factory=dict)
    """The text that each name of `let` stands for. It is read afresh wherever the name is used."""

    needs: list[sp.Basic] = field(default_factory=list)
    """The conditions under which the formulas are defined, such as that a divisor is not 0."""
    mentioned: set[sp.Expr] = field(default_factory=set)
    """The symbols that were typed, whether or not SymPy kept them."""
    terms: set[sp.Expr] = field(default_factory=set)
    """Each P, E and Var that was typed, and what each name that is not a symbol stands for, such as Q_hat or mean."""
    ranks: list[sp.Expr] = field(default_factory=list)
    """The r of each X(r) and S(r)."""
    rank_needs: list[sp.Basic] = field(default_factory=list)
    """The conditions under which those ranks exist in a sample of n."""
    unbounded: list[sp.Expr] = field(default_factory=list)
    """The terms read so far that may be infinite or undefined, such as E(X(1)), less those that SymPy has cancelled.

    One that stays in the formula shows an infinity when it is evaluated. One that cancels leaves a need to be finite.
    """
    nodes: int = 0
    """How many nodes have been read, to be held against `MAX_NODES`."""
    nesting: int = 0
    """How many of P, E and Var enclose the node that is being read."""
    open_names: list[str] = field(default_factory=list)
    """The names of `let` whose texts are being read, from the outermost. To meet one of them again is a circle."""

    @contextmanager
    def reader(self, key: str, text: str) -> Iterator["TermReader"]:
        """Give a reader of the text of one key. Any refusal inside the block is made to name the key and position."""
        try:
            yield TermReader(text, self)
        except KeyedError:
            raise
        except InputError as error:
            position = f" (at position {error.position})" if error.position else ""
            raise KeyedError(f"key {key!r}: {error}{position}") from None

    def number(self, key: str, text: str) -> sp.Expr:
        """Read a formula that is not random. `key` is what a refusal calls it."""
        with self.reader(key, text) as reader:
            return reader.number_at(reader.root)

    def condition(self, key: str, text: str) -> sp.Basic:
        """Read a condition that is not random. `key` is what a refusal calls it."""
        with self.reader(key, text) as reader, reader.at(reader.root):
            condition = reader.condition(reader.root)
            _refuse_if_random(condition)
            return condition

    def statement(self, text: str) -> Inequality:
        """Read two sides that are joined by one relation."""
        with self.reader("statement", text) as reader, reader.at(reader.root):
            match reader.root:
                case ast.Compare(left=left, ops=[relation], comparators=[right]) if type(relation) in _RELATIONS:
                    return Inequality(reader.number_at(left), _RELATIONS[type(relation)], reader.number_at(right))
            if not isinstance(reader.root, ast.Compare | ast.BoolOp):
                reader.expression(reader.root)  # a fault inside the formula makes a more useful message
            raise InputError(
                f"{quoted(text)} is not two sides joined by one of <=, >=, <, > and ==: give each inequality a "
                "claim of its own, and put conditions in `where`"
            )


class TermReader(Reader):
    """A reader of one text of a claim, which writes what it learns into the claim's `Scope`.

    In every method, `depth` is how deeply the node lies in the formula, which the base class limits.
    """

    def __init__(self, text: str, scope: Scope) -> None:
        # `lambda` is a keyword to Python's parser. The padding keeps each position as it was typed.
        super().__init__(_LAMBDA_AS_A_NAME.sub("lam   ", text), {**SYMBOLS, **scope.symbols})
        self._scope = scope
        # The base class adds to these two in place, and so writes straight into the scope.
        self.needs = scope.needs
        self.mentioned = scope.mentioned

    def number_at(self, node: ast.expr) -> sp.Expr:
        """Read the formula at `node`. If it is random, refuse it at its first draw outside every P, E and Var."""
        formula = self.expression(node)
        with self.at(next(_bare_draws(node), node)):
            _refuse_if_random(formula)
        return formula

    # Each of the next four methods watches for one kind of step in which an infinite term can go unnoticed.

    def expression(self, node: ast.expr, depth: int = 0) -> sp.Expr:
        """Read the formula at `node`. A term that has vanished from it, as in 0*E(X(1)), needs to be finite."""
        unbounded = self._scope.unbounded
        count_before = len(unbounded)
        formula = super().expression(node, depth)
        read_here = unbounded[count_before:]
        self._need_finite(term for term in read_here if not formula.has(term))
        unbounded[count_before:] = [term for term in read_here if formula.has(term)]
        return formula

    def _typed_comparison(self, relation: type, left: sp.Expr, right: sp.Expr) -> sp.Basic:
        """Build a comparison. SymPy takes exp(-quantile(1)) > 0 to be simply true, which needs a finite quantile."""
        comparison = super()._typed_comparison(relation, left, right)
        sides = sp.Tuple(left, right)
        self._need_finite(term for term in self._scope.unbounded if sides.has(term) and not comparison.has(term))
        return comparison

    def _operation(self, op: ast.operator, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        """Build a sum, difference, product or quotient. A term that cancels in part needs to be finite too.

        SymPy turns both 2*E(U) - E(U) and E(U)**2/E(U) into E(U). As typed they may be ∞ − ∞ and ∞/∞.
        """
        result = super()._operation(op, first, second)
        cancelling = sp.Tuple(*_parts_that_cancel(op, first, second))
        self._need_finite(term for term in self._scope.unbounded if cancelling.has(term))
        return result

    def _call(self, name: str, nodes: list[ast.expr], depth: int) -> sp.Expr:
        """Build an elementary function. The sine and the cosine have no limit at infinity, so need a finite term."""
        result = super()._call(name, nodes, depth)
        if name in ("sin", "cos"):
            self._need_finite(term for term in self._scope.unbounded if result.has(term))
        return result

    def _need_finite(self, unbounded_terms: Iterable[sp.Expr]) -> None:
        self.needs.extend(sp.Eq(terms.Finite(term), 1) for term in unbounded_terms)

    def is_condition(self, node: ast.expr) -> bool:
        """Whether the node is a comparison, or an `and`, an `or` or a `not`."""
        is_negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        return is_negation or isinstance(node, ast.Compare | ast.BoolOp)

    def condition(self, node: ast.expr, depth: int = 0, negated: bool = False) -> sp.Basic:
        """Read the condition or the event at `node`, which may be a name of `let`."""
        match node:
            case ast.Name(id=name) if name in self._scope.let:
                with self._reader_of_let(name) as reader:
                    return reader.condition(reader.root, depth + 1, negated)
            case ast.BinOp(op=ast.BitOr() | ast.BitAnd()):
                self.expression(node)  # this refuses it, with the advice to write `and` and `or`
        return super().condition(node, depth, negated)

    def _absorbed(self, known: int) -> list[sp.Basic]:
        """Take out of `needs`, and return, those that the base class is to join by `and` to the comparison just read.

        The first `known` needs were recorded before that comparison. In `where` all the later ones are taken, so an
        undefined comparison is false, and another branch of an `or` may still hold. Inside a P none is taken, because
        an undefined event leaves the whole claim undefined.
        """
        return [] if self._scope.nesting else super()._absorbed(known)

    @contextmanager
    def _reader_of_let(self, name: str) -> Iterator["TermReader"]:
        """Give a reader of the text that a name of `let` stands for."""
        scope = self._scope
        if name in scope.open_names:
            raise InputError(f"{name!r} is defined through itself: break the circle in `let`")
        scope.open_names.append(name)
        with scope.reader(f"let.{name}", scope.let[name]) as reader:
            yield reader
        scope.open_names.pop()

    def _build(self, node: ast.expr, depth: int) -> sp.Expr:
        """Return the formula at one node. This is the whitelist: a node that matches no case is refused."""
        self._scope.nodes += 1
        if self._scope.nodes > MAX_NODES:
            raise InputError(
                f"the claim has over {MAX_NODES:,} numbers, names and operations once `let` is written out"
            )
        match node:
            case ast.Name(id=name):
                return self._named(name, node, depth)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                if name in FUNCTIONS:
                    return self._term(name, arguments, depth)
                self._require_elementary_function(name)
                return super()._build(node, depth)
            case ast.Constant(value=value) if not isinstance(value, bool | str | bytes | complex | None):
                return super()._build(node, depth)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                return super()._build(node, depth)
            case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.Pow()):
                return super()._build(node, depth)
        raise InputError(self._why_not_a_formula(node))

    def _why_not_a_formula(self, node: ast.expr) -> str:
        """Return the message for a node outside the language, with advice if the mistake is a common one."""
        if isinstance(node, ast.IfExp):
            return "write cases with min and max, or as claims with `where`"
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr | ast.BitAnd):
            return "| and & are outside the language: join events with `and` and `or`, and divide to condition"
        typed = quoted(self.source(node))
        if self.is_condition(node):
            return f"{typed} is an event where a number belongs: write P(...) of it"
        if isinstance(node, ast.Subscript):
            return f"{typed} has square brackets: write E(...) and X(r), with round ones"
        return f"{typed} is not a formula: {_LANGUAGE_IN_BRIEF}"

    def _named(self, name: str, node: ast.expr, depth: int) -> sp.Expr:
        """Return what a name stands for where no brackets follow it."""
        scope = self._scope
        if name in scope.let:
            with self._reader_of_let(name) as reader:
                return reader.expression(reader.root, depth)
        spelled_out = name if name in self._symbols else GREEK.get(name, name)
        if spelled_out in self._symbols:
            meaning = self._symbols[spelled_out]
            if meaning.is_Symbol:
                scope.mentioned.add(meaning)
            else:
                scope.terms.add(meaning)
            return meaning
        if name in FUNCTIONS or name in ELEMENTARY:
            raise InputError(f"{name} is a function: write {name}(...)")
        if name.lower() in ("nan", "inf"):
            return super()._build(node, depth)  # it has a message of its own for these
        listed = ", ".join([*SYMBOLS, "pi", "e"])
        raise _unknown("symbol", name, [*self._symbols, *scope.let], f"use {listed}, or name it in `let` or `free`")

    def _require_elementary_function(self, name: str) -> None:
        """Refuse a name before brackets unless it is a function such as sqrt."""
        if name in self._symbols or name in self._scope.let:
            advice = "quantile(p) is the quantile at another level" if name == "Q" else "write a product with *"
            raise InputError(f"{name} takes no argument: {advice}")
        if name not in ELEMENTARY:
            raise _unknown("function", name, [*FUNCTIONS, *ELEMENTARY], _LANGUAGE_IN_BRIEF)

    def _term(self, name: str, nodes: list[ast.expr], depth: int) -> sp.Expr:
        """Return one of the claim language's own `FUNCTIONS` of these arguments, and record what it needs."""
        kind = FUNCTIONS[name]
        allowed_counts = (1, 2) if kind is terms.harmonic else (1,)
        if len(nodes) not in allowed_counts:
            advice = "join events with `and`" if name == "P" else "give one"
            raise InputError(f"{name} is given {len(nodes)} arguments: {advice}")
        if issubclass(kind, terms.Functional):
            return self._functional(kind, nodes[0], depth)

        arguments = [self.expression(node, depth) for node in nodes]
        first = arguments[0]
        if kind is terms.quantile:
            self.needs.append(self._compared(sp.Ge, first, 0) & self._compared(sp.Le, first, 1))
        elif kind is terms.harmonic:
            _refuse_if_random(sp.Tuple(*arguments))
            self.needs.append(self._compared(sp.Ge, first, 0))
        elif issubclass(kind, terms.Random):
            with self.at(nodes[0]):
                self._record_rank(first, is_spacing=kind is terms.S)

        term = kind(*arguments)
        if _is_unbounded_value_of_law(term):
            self._scope.unbounded.append(term)
        return term

    def _record_rank(self, rank: sp.Expr, is_spacing: bool) -> None:
        """Record that the r of an X(r) or S(r) must be a rank of the sample. Refuse one that never can be."""
        if rank.has(Quantity, terms.Random, *_CONSTANTS_OF_THE_LAW):
            raise InputError(f"the rank {rank} depends on the law: write it in n, k, tau and free parameters")
        if rank.is_number and not (rank.is_Integer and rank >= 1):
            raise InputError(f"there is no rank {rank}: ranks are whole, and count from X(1), the largest")
        self._scope.ranks.append(rank)

        is_whole = sp.true if rank.is_integer else sp.Eq(sp.floor(rank), rank)
        last_rank = rank + 1 if is_spacing else rank
        is_within_sample = sp.true if last_rank == k else sp.Le(last_rank, n)  # every setting has k <= n already
        self._scope.rank_needs += [is_whole, sp.Ge(rank, 1), is_within_sample]

    def _functional(self, kind: type[terms.Functional], node: ast.expr, depth: int) -> sp.Expr:
        """Return the P, E or Var of the body at `node`. What the body needs must hold with probability 1."""
        scope = self._scope
        is_probability = kind is terms.P
        needs_before = len(self.needs)

        scope.nesting += 1
        if scope.nesting > MAX_NESTING:
            raise InputError(f"P, E and Var are nested too deeply: keep them to {MAX_NESTING} levels")
        body = self.condition(node, depth) if is_probability else self.expression(node, depth)
        scope.nesting -= 1

        # The integrators take one order statistic, or two of neighbouring ranks. This call refuses any other body.
        body_of(body, scope.estimator)
        self.needs[needs_before:] = [almost_surely(need, scope.estimator) for need in self.needs[needs_before:]]

        if not draws_in(body):
            if kind is terms.E:
                return body
            if kind is terms.Var:
                return sp.S.Zero
            if not body.args:  # the event is plainly true or false. One such as n > 3 stays inside its P.
                return sp.S.One if body else sp.S.Zero

        term = kind(body)
        scope.terms.add(term)
        if not is_probability:
            scope.unbounded.append(term)
        return term


def _refuse_if_random(formula: sp.Basic) -> None:
    """Refuse a random variable where a number belongs."""
    draws = draws_in(formula)
    if draws:
        first_draw = next(sp.ordered(draws))
        raise InputError(f"{first_draw} is random: put it inside P(...), E(...) or Var(...)")


def _bare_draws(node: ast.AST) -> Iterator[ast.expr]:
    """Yield the names of the random variables that stand outside every P, E and Var, from the left."""
    match node:
        case ast.Name(id="X" | "S" | "Q_hat"):
            yield node
        case ast.Call(func=ast.Name(id="P" | "E" | "Var")):
            return
        case _:
            for child in ast.iter_child_nodes(node):
                yield from _bare_draws(child)


def _is_unbounded_value_of_law(term: sp.Expr) -> bool:
    """Whether the term is a quantile, a density or a hazard, at a fixed argument where it may not be finite."""
    if not isinstance(term, terms.quantile | terms.f | terms.h) or draws_in(term.argument):
        return False
    if isinstance(term, terms.quantile):
        level = term.level
        is_strictly_inside = level == tau or (level.is_Rational and 0 < level < 1)
        return not is_strictly_inside
    return True


def _parts_that_cancel(op: ast.operator, first: sp.Expr, second: sp.Expr) -> list[sp.Expr]:
    """Return the summands, or the factors, that `first op second` takes from its two operands with opposite signs.

    The weight of a summand is its coefficient, and that of a factor is its exponent.
    """
    weights_of = sp.Expr.as_coefficients_dict if isinstance(op, ast.Add | ast.Sub) else _exponents_in
    sign_of_second = -1 if isinstance(op, ast.Sub | ast.Div) else 1
    in_first, in_second = weights_of(first), weights_of(second)
    shared = [part for part in in_first if part in in_second]
    return [part for part in shared if (sign_of_second * in_first[part] * in_second[part]).is_negative]


def _exponents_in(product: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Return the exponent of each base in a product."""
    return {base: sp.S(exponent) for base, exponent in product.as_powers_dict().items()}


def _unknown(kind: str, name: str, known: list[str], general_advice: str) -> InputError:
    """Return the refusal of an unknown symbol or function. It suggests a known name, if one is spelled much alike."""
    similar_name = nearest_name(name, known)
    advice = f"did you mean {similar_name!r}?" if similar_name else general_advice
    return InputError(f"unknown {kind} {quoted(name)}: {advice}")
