"""Text to terms of the claim language. As everywhere, the text is parsed against a whitelist and never run."""

import ast
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import sympy as sp

from bounds.errors import InputError, nearest, quoted
from bounds.formulas.parse import UNARY, Reader
from bounds.symbols import L, L_or_zero, b, c_r, epsilon_or_zero, gamma, h_q, k, lam, n, tau, v_l, v_r, w_n
from verify.claims import terms
from verify.claims.bodies import body_of, draws_in

MAX_NODES = 2000
"""In one claim, with each name of `let` counted wherever it is used."""

MAX_NESTING = 3

SYMBOLS: Mapping[str, sp.Expr] = {
    **{symbol.name: symbol for symbol in (n, k, tau, gamma, epsilon_or_zero)},
    "lam": lam,
    **{symbol.name: symbol for symbol in (L, b, w_n, v_r, v_l, c_r, h_q)},
    **{name: getattr(terms, name) for name in ("Q_hat", "Q", "mean", "sd")},
}
BEYOND_ASSUMPTION_1: Mapping[str, sp.Expr] = {L.name: L_or_zero, h_q.name: terms.h(terms.Q)}
"""What two of the names mean for a wider class of laws, whose hazard may be 0."""

FUNCTIONS = {name: getattr(terms, name) for name in ("P", "E", "Var", "X", "S", "quantile", "F", "f", "h", "harmonic")}
ELEMENTARY = (*UNARY, "min", "max")
GREEK = {"τ": "tau", "γ": "gamma", "ε": "epsilon", "λ": "lam"}
INSIDE = (
    "the language has P(event), E(term) and Var(term) of X(r), S(r) and Q_hat; Q, quantile(p), F(x), f(x), h(x), mean, "
    "sd and harmonic(m); + - * / ** and functions such as sqrt, exp, log, abs, min and max"
)
_RELATIONS = {ast.LtE: "<=", ast.GtE: ">=", ast.Lt: "<", ast.Gt: ">", ast.Eq: "=="}


class KeyedError(InputError):
    """A refusal that already names its key and position."""


@dataclass
class Scope:
    """What the formulas of one claim share: their names, and a record of what reading them turned up."""

    estimator: str = "paper"
    symbols: Mapping[str, sp.Expr] = field(default_factory=dict)
    let: Mapping[str, str] = field(default_factory=dict)
    needs: list[sp.Basic] = field(default_factory=list)
    mentioned: set[sp.Expr] = field(default_factory=set)
    terms: set[sp.Expr] = field(default_factory=set)
    ranks: list[sp.Expr] = field(default_factory=list)
    rank_needs: list[sp.Basic] = field(default_factory=list)
    unbounded: list[sp.Expr] = field(default_factory=list)
    """The terms read so far that may be infinite or undefined, less those that SymPy has cancelled."""
    nodes: int = 0
    nesting: int = 0
    open_names: list[str] = field(default_factory=list)

    @contextmanager
    def reader(self, key: str, text: str) -> Iterator["TermReader"]:
        """A reader of one key's text. A refusal names the key and the position."""
        try:
            yield TermReader(text, self)
        except KeyedError:
            raise
        except InputError as error:
            raise KeyedError(
                f"key {key!r}: {error}" + f" (at position {error.position})" * bool(error.position)
            ) from None

    def number(self, key: str, text: str) -> sp.Expr:
        """A formula that is not random."""
        with self.reader(key, text) as reader:
            return reader.number_at(reader.root)

    def condition(self, key: str, text: str) -> sp.Basic:
        with self.reader(key, text) as reader, reader.at(reader.root):
            return reader.fixed(reader.condition(reader.root))

    def statement(self, text: str) -> tuple[sp.Expr, str, sp.Expr]:
        """The two sides, and the relation between them."""
        with self.reader("statement", text) as reader, reader.at(root := reader.root):
            if not (isinstance(root, ast.Compare) and len(root.ops) == 1 and type(root.ops[0]) in _RELATIONS):
                if not isinstance(root, ast.Compare | ast.BoolOp):
                    reader.expression(root)
                raise InputError(
                    f"{quoted(text)} is not two sides joined by one of <=, >=, <, > and ==: give each inequality a "
                    "claim of its own, and put conditions in `where`"
                )
            return reader.number_at(root.left), _RELATIONS[type(root.ops[0])], reader.number_at(root.comparators[0])


class TermReader(Reader):
    def __init__(self, text: str, scope: Scope) -> None:
        # `lambda` is a keyword to the parser. The padding keeps each position as it was typed.
        super().__init__(re.sub(r"\blambda\b(?![^(),]*:)", "lam   ", text), {**SYMBOLS, **scope.symbols})
        self._scope, self.needs, self.mentioned = scope, scope.needs, scope.mentioned

    def number_at(self, node: ast.expr) -> sp.Expr:
        found = self.expression(node)
        with self.at(next(_outer_draws(node), node)):
            return self.fixed(found)

    def fixed(self, found: sp.Basic) -> sp.Basic:
        """Refuse a random variable where a number belongs."""
        for draw in sp.ordered(draws_in(found)):
            raise InputError(f"{draw} is random: put it inside P(...), E(...) or Var(...)")
        return found

    def expression(self, node: ast.expr, depth: int = 0) -> sp.Expr:
        known = len(self._scope.unbounded)
        result = super().expression(node, depth)
        inside = self._scope.unbounded[known:]
        self._need_finite(term for term in inside if not result.has(term))
        self._scope.unbounded[known:] = [term for term in inside if result.has(term)]
        return result

    def _typed_comparison(self, relation: type, left: sp.Expr, right: sp.Expr) -> sp.Basic:
        result, sides = super()._typed_comparison(relation, left, right), sp.Tuple(left, right)
        self._need_finite(term for term in self._scope.unbounded if sides.has(term) and not result.has(term))
        return result

    def _operation(self, op: ast.operator, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        """SymPy turns 2*E(U) - E(U) and E(U)**2/E(U) into E(U). As typed they may be ∞ − ∞ and ∞/∞."""
        result = super()._operation(op, first, second)
        split = sp.Expr.as_coefficients_dict if isinstance(op, ast.Add | ast.Sub) else _powers_in
        sign = -1 if isinstance(op, ast.Sub | ast.Div) else 1
        before, added = split(first), split(second)
        opposed = sp.Tuple(
            *(part for part in before if part in added and (sign * before[part] * added[part]).is_negative)
        )
        self._need_finite(term for term in self._scope.unbounded if opposed.has(term))
        return result

    def _call(self, name: str, nodes: list[ast.expr], depth: int) -> sp.Expr:
        result = super()._call(name, nodes, depth)
        if name in ("sin", "cos"):  # they have no limit at infinity
            self._need_finite(term for term in self._scope.unbounded if result.has(term))
        return result

    def _need_finite(self, cancelled: Iterable[sp.Expr]) -> None:
        """SymPy simplifies as if each term were a real number: exp(-quantile(1)) > 0 is simply true to it."""
        self.needs += [sp.Eq(terms.Finite(term), 1) for term in cancelled]

    def is_condition(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Compare | ast.BoolOp) or isinstance(getattr(node, "op", None), ast.Not)

    def condition(self, node: ast.expr, depth: int = 0, negated: bool = False) -> sp.Basic:
        if isinstance(node, ast.Name) and node.id in self._scope.let:
            with self._inside(node.id) as reader:
                return reader.condition(reader.root, depth + 1, negated)
        if isinstance(node, ast.BinOp) and _is_bitwise(node):
            self.expression(node)
        return super().condition(node, depth, negated)

    def _absorbed(self, known: int) -> list[sp.Basic]:
        """An event that is not defined leaves the claim undefined. It does not just fail to happen."""
        return [] if self._scope.nesting else super()._absorbed(known)

    @contextmanager
    def _inside(self, name: str) -> Iterator["TermReader"]:
        scope = self._scope
        if name in scope.open_names:
            raise InputError(f"{name!r} is defined through itself: break the circle in `let`")
        scope.open_names.append(name)
        with scope.reader(f"let.{name}", scope.let[name]) as reader:
            yield reader
        scope.open_names.pop()

    def _build(self, node: ast.expr, depth: int) -> sp.Expr:
        scope = self._scope
        scope.nodes += 1
        if scope.nodes > MAX_NODES:
            raise InputError(
                f"the claim has over {MAX_NODES:,} numbers, names and operations once `let` is written out"
            )
        match node:
            case ast.Name(id=name) if name in scope.let:
                with self._inside(name) as reader:
                    return reader.expression(reader.root, depth)
            case ast.Name(id=name) if name in self._symbols or GREEK.get(name) in self._symbols:
                found = self._symbols[name if name in self._symbols else GREEK[name]]
                (scope.mentioned if found.is_Symbol else scope.terms).add(found)
                return found
            case ast.Name(id=name) if name in FUNCTIONS or name in ELEMENTARY:
                raise InputError(f"{name} is a function: write {name}(...)")
            case ast.Name(id=name) if name.lower() not in ("nan", "inf"):
                listed = ", ".join([*SYMBOLS, "pi", "e"])
                raise _unknown(
                    "symbol", name, [*self._symbols, *scope.let], f"use {listed}, or name it in `let` or `free`"
                )
            case ast.IfExp():
                raise InputError("write cases with min and max, or as claims with `where`")
            case _ if self.is_condition(node):
                raise InputError(f"{quoted(self.source(node))} is an event where a number belongs: write P(...) of it")
            case ast.Subscript():
                raise InputError(
                    f"{quoted(self.source(node))} has square brackets: write E(...) and X(r), with round ones"
                )
            case ast.BinOp() if _is_bitwise(node):
                raise InputError(
                    "| and & are outside the language: join events with `and` and `or`, and divide to condition"
                )
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if name in FUNCTIONS:
                return self._term(name, args, depth)
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name in self._symbols or name in scope.let:
                advice = "quantile(p) is the quantile at another level" if name == "Q" else "write a product with *"
                raise InputError(f"{name} takes no argument: {advice}")
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name not in ELEMENTARY:
                raise _unknown("function", name, [*FUNCTIONS, *ELEMENTARY], INSIDE)
            case ast.Constant(value=bool() | str() | complex() | None | bytes()):
                pass
            case ast.Constant() | ast.Name() | ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                return super()._build(node, depth)
            case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div() | ast.Pow()):
                return super()._build(node, depth)
            case ast.Call(func=ast.Name(), keywords=[]):
                return super()._build(node, depth)
        raise InputError(f"{quoted(self.source(node))} is not a formula: {INSIDE}")

    def _term(self, name: str, nodes: list[ast.expr], depth: int) -> sp.Expr:
        kind = FUNCTIONS[name]
        if len(nodes) != 1 and not (name == "harmonic" and len(nodes) == 2):
            advice = ": join events with `and`" if name == "P" else ": give one"
            raise InputError(f"{name} is given {len(nodes)} arguments{advice}")
        if issubclass(kind, terms.Functional):
            return self._functional(kind, nodes[0], depth)
        first, *_ = args = [self.expression(node, depth) for node in nodes]
        if kind is terms.quantile:
            self.needs.append(self._compared(sp.Ge, first, 0) & self._compared(sp.Le, first, 1))
        elif kind is terms.harmonic:
            self.fixed(sp.Tuple(*args))
            self.needs.append(self._compared(sp.Ge, first, 0))
        elif issubclass(kind, terms.Random):
            with self.at(nodes[0]):
                self._check_rank(first, int(kind is terms.S))
        term = kind(*args)
        is_inner_quantile = kind is terms.quantile and (first == tau or (first.is_Rational and 0 < first < 1))
        if kind in (terms.quantile, terms.f, terms.h) and not draws_in(first) and not is_inner_quantile:
            self._scope.unbounded.append(term)
        return term

    def _check_rank(self, rank: sp.Expr, spacing: int) -> None:
        if rank.has(terms.Quantity, terms.Random, L, L_or_zero, b, w_n, v_r, v_l, c_r, h_q):
            raise InputError(f"the rank {rank} depends on the law: write it in n, k, tau and free parameters")
        if rank.is_number and not (rank.is_Integer and rank >= 1):
            raise InputError(f"there is no rank {rank}: ranks are whole, and count from X(1), the largest")
        self._scope.ranks.append(rank)
        whole = sp.true if rank.is_integer else sp.Eq(sp.floor(rank), rank)
        lowest = rank + spacing
        self._scope.rank_needs += [whole, sp.Ge(rank, 1), sp.true if lowest == k else sp.Le(lowest, n)]

    def _functional(self, kind: type, node: ast.expr, depth: int) -> sp.Expr:
        scope, known = self._scope, len(self.needs)
        scope.nesting += 1
        if scope.nesting > MAX_NESTING:
            raise InputError(f"P, E and Var are nested too deeply: keep them to {MAX_NESTING} levels")
        inner = self.condition(node, depth) if kind is terms.P else self.expression(node, depth)
        scope.nesting -= 1
        body_of(inner, scope.estimator)
        self.needs[known:] = [_surely(need, scope.estimator) for need in self.needs[known:]]
        if not draws_in(inner) and (kind is not terms.P or not inner.args):
            return sp.Integer(bool(inner)) if kind is terms.P else inner if kind is terms.E else sp.S.Zero
        term = kind(inner)
        scope.terms.add(term)
        if kind is not terms.P:
            scope.unbounded.append(term)
        return term


def _powers_in(product: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """Each base with its exponent."""
    return {base: sp.S(exponent) for base, exponent in product.as_powers_dict().items()}


def _surely(need: sp.Basic, estimator: str) -> sp.Basic:
    """That a need of a random formula is met on almost every draw."""
    if not draws_in(need):
        return need
    need = need.replace(
        lambda part: isinstance(part, sp.Ne) and _is_seldom_zero(part.lhs - part.rhs), lambda _: sp.true
    )
    need = need.replace(
        lambda part: isinstance(part, sp.Gt) and part.rhs == 0 and _inner_value(part.lhs), lambda _: sp.true
    )
    if draws_in(need):
        body_of(need, estimator)
    return sp.Eq(terms.Possible(sp.to_nnf(~need, simplify=False)), 0) if draws_in(need) else need


def _is_seldom_zero(term: sp.Expr) -> bool:
    """Whether a random term is 0 with chance 0. An analytic one is, but one with a flat stretch need not be."""
    if not draws_in(term):
        return bool(term.is_zero is False)
    if term.is_Mul:
        return all(map(_is_seldom_zero, term.args))
    if term.is_Pow or isinstance(term, sp.Abs):
        return _is_seldom_zero(term.args[0])
    if _inner_value(term):
        return True
    piecewise = term.atoms(sp.Abs, sp.Min, sp.Max, sp.floor, sp.ceiling, terms.OfLaw)
    rising = {part for part in term.atoms(terms.F) if isinstance(part.args[0], terms.X)}
    return not any(draws_in(part) for part in piecewise - rising)


def _inner_value(expr: sp.Expr) -> bool:
    """Whether it is positive because a draw lies inside the support."""
    inside = {
        part: sp.Dummy(positive=True) for part in expr.atoms(terms.f, terms.h) if isinstance(part.args[0], terms.X)
    }
    return bool(inside and expr.xreplace(inside).is_positive)


def _outer_draws(node: ast.AST) -> Iterator[ast.expr]:
    """The names of random variables that stand outside every P, E and Var."""
    if isinstance(node, ast.Name) and node.id in ("X", "S", "Q_hat"):
        yield node
    elif getattr(getattr(node, "func", None), "id", None) not in ("P", "E", "Var"):
        yield from (name for child in ast.iter_child_nodes(node) for name in _outer_draws(child))


def _is_bitwise(node: ast.BinOp) -> bool:
    return isinstance(node.op, ast.BitOr | ast.BitAnd)


def _unknown(kind: str, name: str, known: list[str], otherwise: str) -> InputError:
    close = nearest(name, known)
    return InputError(f"unknown {kind} {quoted(name)}: " + (f"did you mean {close!r}?" if close else otherwise))
