"""Equalities in `where` that fix a real parameter. Its value may be irrational, so it is kept as a formula."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import sympy as sp

from bounds.constants import expanded
from bounds.estimators import RANKS
from bounds.formulas.arithmetic.operations import BALL
from bounds.formulas.program import Program
from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.time_limits import Unfinished, cache_with_time_limits, within
from bounds.symbols import h_q, n, tau
from verify.checking.models.base import HOLDING_B
from verify.checking.regions.continuity import continuity, is_monotone
from verify.checking.regions.roots import Root
from verify.claims import Levels, Part, Setting
from verify.claims.base import Probability
from verify.claims.definitions import unfolded
from verify.claims.quantities import Quantity
from verify.claims.terms import F, Finite, Q, Q_hat, f, h, quantile

_MOST_VARIANTS = 12


@cache_with_time_limits(maxsize=256)
def variants(part: Part, setting: Setting, given: frozenset[str] = frozenset()) -> tuple[Part, ...]:
    """The part at each solution, with `fixed` saying which. Parameters that are `given` are not solved for."""
    found = tuple(islice(_variants(part, given), _MOST_VARIANTS)) or (part,)
    if isinstance(setting, Levels) and tau.name not in given:
        return tuple(_at_its_level(each, setting) for each in found)
    return found


def _at_its_level(part: Part, setting: Levels) -> Part:
    """With an irrational tau written in. A case still has a rational one, which then only has to give the same rank."""
    for equality in sp.And.make_args(expanded(part.where)):
        excess = equality.lhs - equality.rhs if isinstance(equality, sp.Eq) else sp.S.Zero
        if not excess.has(tau) or excess.free_symbols - {n, tau} or excess.has(Quantity) or part.symbols & HOLDING_B:
            continue
        for value in _solutions(excess, tau):
            if not value.has(sp.Function, sp.NumberSymbol) and all(p.exp.is_Integer for p in value.atoms(sp.Pow)):
                continue
            written = {Q_hat: Q_hat.definition(setting.estimator), h_q: h(Q)}
            left, right, where = (unfolded(e).xreplace(written) for e in (part.left, part.right, expanded(part.where)))
            rank = RANKS[setting.estimator]
            where = where.xreplace({equality: sp.true, tau: value}) & (value > 0) & (value < 1)
            where &= sp.Eq(rank, rank.xreplace({tau: value})) if setting.sizes else sp.true
            left, right, defined = (e.xreplace({tau: value}) for e in (left, right, part.defined))
            if where is not sp.false:
                return replace(
                    part, left=left, right=right, where=where, defined=defined, fixed=(*part.fixed, ("tau", value))
                )
    return part


def comparisons(condition: sp.Basic) -> list[sp.Basic]:
    """Those that `and`, `or` and `not` join. The events inside a `P` are not among them."""
    if isinstance(condition, sp.And | sp.Or | sp.Not):
        return [each for clause in sp.ordered(condition.args) for each in comparisons(clause)]
    return [condition] if condition.is_Relational else []


def finds_every_solution(part: Part, given: frozenset[str] = frozenset()) -> bool:
    """Whether the `variants` are known to cover the whole region, so that it is empty if each of theirs is."""
    equations = _equations(part, given)
    return all(is_monotone(equality.lhs - equality.rhs, symbol) for equality, symbol in equations)


def _equations(part: Part, given: frozenset[str]) -> list[tuple[sp.Eq, sp.Symbol]]:
    """Each equality in `where`, with each real parameter that it could be solved for."""
    free = [symbol for symbol in part.ranges if symbol.name not in given | part.whole]
    equalities = [each for each in comparisons(expanded(part.where)) if isinstance(each, sp.Eq)]
    return [(equality, symbol) for equality in sp.ordered(equalities) for symbol in free if equality.has(symbol)]


def _variants(part: Part, given: frozenset[str]) -> Iterator[Part]:
    if (solved := _first_solved(part, given)) is None:
        yield part
        return
    equality, symbol, values = solved
    where = expanded(part.where)
    for value in values:
        if (variant := _at(part, where.xreplace({equality: sp.true}), symbol, value)) is not None:
            yield from _variants(variant, given)
    if (rest := where.xreplace({equality: sp.false})) is not sp.false:
        yield from _variants(replace(part, where=rest), given)
    if _may_hold_on_a_stretch(equality, symbol):
        yield part


def _may_hold_on_a_stretch(equality: sp.Eq, symbol: sp.Symbol) -> bool:
    """As h(x) == 1, max(x, 1) == 1 and F(x) == 0 can. Then its roots are not enough, and any point may be inside."""
    has_flat_term = any(term.has(symbol) for term in equality.atoms(f, h, sp.Min, sp.Max, sp.Abs))
    sides = equality.args
    is_sure_or_impossible = any(isinstance(side, F | Probability) for side in sides) and (0 in sides or 1 in sides)
    return has_flat_term or is_sure_or_impossible


def _first_solved(part: Part, given: frozenset[str]) -> tuple[sp.Eq, sp.Symbol, list[sp.Expr]] | None:
    """An equality, a parameter, and its values. Closed forms are preferred."""
    equations = _equations(part, given)
    for equality, symbol in equations:
        if values := _solutions(equality.lhs - equality.rhs, symbol):
            return equality, symbol, values
    for equality, symbol in equations:
        if continuity(excess := equality.lhs - equality.rhs, symbol) is not None:
            rest = expanded(part.where).xreplace({equality: sp.true})
            condition = sp.And(*(clause for clause in sp.And.make_args(rest) if clause.has(symbol)))
            ends = (0,) if is_monotone(excess, symbol) else (0, 1)
            roots = [Root(sp.Lambda(symbol, excess), sp.Lambda(symbol, condition), end) for end in ends]
            return equality, symbol, roots
    return None


def _at(part: Part, where: sp.Basic, symbol: sp.Symbol, value: sp.Expr) -> Part | None:
    try:
        needs = [value > 0 if symbol.is_positive else value >= 0 if symbol.is_nonnegative else sp.true]
        needs += [sp.Eq(Finite(value), 1)] if isinstance(value, Root) else []
        inner = sp.S.One if isinstance(value, Root) else value
        needs += [power.base >= 0 for power in inner.atoms(sp.Pow) if not power.exp.is_integer]
        needs += [sp.Ne(power.base, 0) for power in inner.atoms(sp.Pow) if power.exp.is_negative]
        needs += [log.args[0] > 0 for log in inner.atoms(sp.log)]
        needs += [
            (level.args[0] > 0) & (level.args[0] < 1) for level in inner.atoms(quantile) if not part.where.has(level)
        ]
        left, right, where, defined = (
            e.xreplace({symbol: value}) for e in (part.left, part.right, where, part.defined)
        )
    except (TypeError, ValueError):
        return None
    bound = {root.args[0].variables[0] for root in value.atoms(Root)}
    needs = [need for need in needs if bound.isdisjoint(need.free_symbols)]  # not those on a root's variable
    if (where := sp.And(where, *needs)) is sp.false or sp.Tuple(left, right).has(sp.zoo, sp.nan, sp.I, sp.oo, -sp.oo):
        return None
    fixed = (*((name, formula.xreplace({symbol: value})) for name, formula in part.fixed), (symbol.name, value))
    return replace(part, left=left, right=right, where=where, defined=defined, fixed=fixed)


def _solutions(excess: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr]:
    """The zeros that have a closed form."""
    holding = [term for term in excess.atoms(Quantity) if term.has(symbol)]
    if len(holding) == 1 and isinstance(holding[0], F):
        rest = excess.xreplace({holding[0]: (level := sp.Dummy(real=True))})
        levels = [] if rest.has(symbol) else _solutions(rest, level)
        return [value for p in levels for value in _solutions(holding[0].args[0] - quantile(p), symbol)]
    if holding or any(step.has(symbol) for step in excess.atoms(sp.floor, sp.ceiling)):
        return []
    names = {term: sp.Dummy(real=True) for term in excess.atoms(Quantity)}
    plain = excess.xreplace(names)
    if not (slope := plain.diff(symbol)).has(symbol):
        found = [-plain.xreplace({symbol: sp.S.Zero}) / slope] if slope != 0 else []
    else:
        try:
            found = within(5, _checked_solutions, plain, symbol, task="solving an equality in `where`")
        except Unfinished:
            found = []
    return [value.xreplace({name: term for term, name in names.items()}) for value in found]


def _checked_solutions(excess: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr]:
    found = (value for value in sp.solve(excess, symbol, simplify=False) if not value.has(sp.I, sp.Piecewise))
    usable = (value for value in found if Program([value]).operations <= BALL.keys())
    return [value for value in usable if vanishes(excess.xreplace({symbol: value}))]
