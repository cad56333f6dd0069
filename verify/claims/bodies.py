"""Put the body of a P, E or Var, which is what stands inside its brackets, into the form that the integrators take.

A body is written in X(r), the r-th largest of n draws, the spacing S(r) = X(r) - X(r + 1), and the empirical quantile
Q_hat. `bounds.order.means` integrates over one order statistic or two neighbours, and wants a formula in its own
symbols:

    u            the only draw, or the smaller of two, X(r + 1)
    v            the larger of two, X(r)
    s            their spacing, v - u
    c0, c1, ...  constants, whose values are passed beside the formula

`body_of` renames the draws, and replaces each part that is not random by a constant. Both are substitutions, so the
value is unchanged. The result has no parameter in it, and so one formula, analysed once, serves every point at which
the claim is checked.

>>> from bounds.symbols import epsilon, k
>>> from verify.claims.terms import E
>>> body_of(X(k) - E(X(k)) >= epsilon, "paper")
Body(rank=k, expr=c0 + u >= 0, constants=(-epsilon - E(X(k)),))
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import BooleanAtom

from bounds.errors import InputError
from bounds.order.integrand import formula
from verify.claims.terms import EmpiricalQuantile, F, Functional, OfLaw, Random, S, X, f, h, survival


class Body(NamedTuple):
    """The body of a P, E or Var, in the integrators' symbols."""

    rank: sp.Expr
    """The least rank in it, which is that of its larger draw. It is 1 if nothing in the body is random."""
    expr: sp.Basic
    """The formula or the event, in u, v, s and c0, c1, ..."""
    constants: tuple[sp.Expr, ...]
    """What c0, c1, ... stand for, in the claim's own terms."""


def draws_in(expr: sp.Basic) -> set[Random]:
    """Return the random variables of `expr`, less those that a P, E or Var inside it has turned into a number."""
    if isinstance(expr, Random):
        return {expr}
    if isinstance(expr, Functional):
        return set()
    return set().union(*map(draws_in, expr.args))


@lru_cache(maxsize=512)
def body_of(inner: sp.Basic, estimator: str) -> Body:
    """Return `inner`, the body of a P, E or Var, in the integrators' symbols. `estimator` says what Q_hat is.

    Raises `InputError` unless it is about one order statistic or two neighbours.
    """
    definitions = {
        draw: draw.definition(estimator) if isinstance(draw, EmpiricalQuantile) else draw for draw in draws_in(inner)
    }
    ranks = _ranks_in(definitions.values())
    least_rank = _least_of_neighbours(ranks)
    rank_of_v = least_rank if len(ranks) > 1 else None

    translator = _Translator(definitions, rank_of_v, is_written_out=_is_random)
    expr = translator.translated(inner)
    if _may_tie_with_a_constant(expr):
        translator = _Translator(definitions, rank_of_v, is_written_out=_is_random_or_value_of_law)
        expr = translator.translated(inner)

    if isinstance(expr, sp.Expr):  # in an event, each comparison has been through this already
        expr = formula.written_in_spacing(expr)
    return Body(least_rank or sp.S.One, expr, tuple(translator.constants))


def _ranks_in(random_formulas: Iterable[sp.Expr]) -> set[sp.Expr]:
    """Return the ranks of the order statistics in some formulas in X and S. A spacing has two."""
    ranks = set()
    for random_formula in random_formulas:
        for draw in draws_in(random_formula):
            ranks.add(sp.expand(draw.rank))
            if isinstance(draw, S):
                ranks.add(sp.expand(draw.rank + 1))
    return ranks


def _least_of_neighbours(ranks: set[sp.Expr]) -> sp.Expr | None:
    """Return r if the ranks are r alone or r and r + 1, and None if there are none. Any others are refused."""
    if not ranks:
        return None
    for rank in ranks:
        offsets = {sp.expand(other - rank) for other in ranks}
        if offsets <= {0, 1}:
            return rank
    listed = ", ".join(f"X({rank})" for rank in sp.ordered(ranks))
    raise InputError(
        f"one term joins {listed}: P, E and Var take one order statistic or two neighbours, X(r) and X(r+1), "
        "so write a mean of a sum as a sum of means"
    )


@dataclass
class _Translator:
    """Rewrites one body in the integrators' symbols, and collects its constants as it goes."""

    definitions: Mapping[Random, sp.Expr]
    """Each random variable of the body, in terms of X and S."""
    rank_of_v: sp.Expr | None
    """The rank of the larger of two draws, or None if there is only one."""
    is_written_out: Callable[[sp.Basic], bool]
    """Says which subexpressions stay formulas. Each of the others becomes one constant."""
    constants: dict[sp.Expr, sp.Symbol] = field(default_factory=dict)
    """The symbol of each constant met so far, in the order of their numbers."""

    def translated(self, node: sp.Basic) -> sp.Basic:
        """Return a formula or an event in the integrators' symbols. Each comparison is made one against 0."""
        if isinstance(node, sp.Not):
            return self.translated(sp.to_nnf(node, simplify=False))
        if isinstance(node, BooleanAtom):
            return node
        if isinstance(node, sp.And | sp.Or):
            return node.func(*map(self.translated, node.args), evaluate=False)
        if isinstance(node, sp.Rel):
            difference = formula.written_in_spacing(self.translated(node.lhs - node.rhs))
            return node.func(difference, 0, evaluate=False)
        if isinstance(node, Random):
            return self._draw(node)
        if not self.is_written_out(node):
            return self._constant(node)
        if node.is_Add or node.is_Mul:
            return self._sum_or_product(node)
        if isinstance(node, sp.Min | sp.Max):
            return node.func(*map(self.translated, _flattened_arguments(node, type(node))), evaluate=False)
        if isinstance(node, OfLaw):
            integrators_function = getattr(formula, type(node).__name__)
            return integrators_function(self.translated(node.argument))
        return node.func(*map(self.translated, node.args))

    def _draw(self, draw: Random) -> sp.Expr:
        if isinstance(draw, X):
            is_larger_of_two = self.rank_of_v is not None and sp.expand(draw.rank) == self.rank_of_v
            return formula.v if is_larger_of_two else formula.u
        if isinstance(draw, S):
            return formula.s
        return self.translated(self.definitions[draw])

    def _constant(self, node: sp.Expr) -> sp.Expr:
        """Return the symbol that stands for `node`. A rational stays as it is, since it is exact."""
        if node.is_Rational:
            return node
        if node not in self.constants:
            self.constants[node] = sp.Symbol(f"c{len(self.constants)}", real=True)
        return self.constants[node]

    def _sum_or_product(self, node: sp.Add | sp.Mul) -> sp.Expr:
        """Translate a sum or a product. Its constant operands are joined into one, with any rational factor outside."""
        written_out, constant_operands = sp.sift(node.args, self.is_written_out, binary=True)
        coefficient, constant = node.func(*constant_operands).as_coeff_Mul()
        return node.func(coefficient * self.translated(constant), *map(self.translated, written_out))


def _flattened_arguments(node: sp.Basic, kind: type[sp.Basic]) -> list[sp.Basic]:
    """Return [a, b, c] for Min(a, Min(b, c)), if `kind` is `Min`. A node of any other kind is returned alone."""
    if not isinstance(node, kind):
        return [node]
    return [leaf for argument in node.args for leaf in _flattened_arguments(argument, kind)]


def _is_random(node: sp.Basic) -> bool:
    return bool(draws_in(node))


def _is_random_or_value_of_law(node: sp.Basic) -> bool:
    return _is_random(node) or _is_value_of_law(node)


def _is_value_of_law(node: sp.Basic) -> bool:
    """Whether the node is a value of the law's F, 1 - F, density f or hazard h, or a sum or a product with one."""
    if node.is_Add or node.is_Mul:
        return any(map(_is_value_of_law, node.args))
    return isinstance(node, F | survival | f | h)


def _may_tie_with_a_constant(expr: sp.Basic) -> bool:
    """Whether a translated event in one draw compares a function of the law that may be constant on an interval.

    F is the distribution function. F(2·u) can equal F(3/2) for a whole interval of u, where the law has no mass. The
    integrators can see such a tie only if F(3/2) reaches them as a formula, and not as a numerical enclosure. An event
    that depends on the draw only through F(u) is safe, because F(u) is an order statistic of the uniform law, and
    equals any constant with probability 0.
    """
    is_event_in_one_draw = not isinstance(expr, sp.Expr) and not formula.is_pair(expr)
    return is_event_in_one_draw and expr.has(formula.LawFunction) and formula.in_uniform_draws(expr) is None
