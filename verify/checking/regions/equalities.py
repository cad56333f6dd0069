"""Solving the equalities in `where` that fix a real parameter.

`where` is the condition under which a *part* (one inequality of a claim) is claimed, and its *region* is the set of
points that meet it. No grid meets γ == log(20), and a rounded γ could decide the part wrongly where its two sides are
exactly equal. So the solution is kept as a formula, and is written into the part in the place of the parameter. The
result is a *variant* of the part, whose `fixed` records the solution. Where there is no closed form, the formula is a
`Root`, a term that is enclosed numerically at each point.

Each variant's region lies inside the part's, so a violation of a variant is a violation of the part. The variants may
miss some solutions, unless `finds_every_solution` says that they do not (with the exceptions that it lists).

Symbols: F, f and h are the law's distribution function, density and hazard. Q is its τ-quantile, h_q the hazard there,
and Q_hat the estimate of Q.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import sympy as sp

from bounds.constants import expanded
from bounds.estimators import RANKS
from bounds.formulas.arithmetic.operations import BALL
from bounds.formulas.program import Program
from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.time_limits import Unfinished, cache_with_time_limits, within
from bounds.symbols import h_q, n, tau
from verify.checking.models.base import SYMBOLS_WITH_B
from verify.checking.models.continuity import continuity, is_monotone
from verify.checking.models.roots import Root
from verify.claims import Levels, Part, Setting
from verify.claims.base import Probability
from verify.claims.definitions import unfolded
from verify.claims.quantities import Quantity
from verify.claims.terms import F, Finite, Q, Q_hat, f, h, quantile

_MOST_VARIANTS = 12
"""Further variants are dropped, and their points are not checked. `finds_every_solution` does not allow for that."""

_SECONDS_TO_SOLVE = 5
"""SymPy's time for one equality. Past it the solution is a `Root`, whose enclosure cannot show two sides equal."""


class _Equation(NamedTuple):
    """An equality in `where`, with a real parameter that it could be solved for."""

    equality: sp.Eq
    unknown: sp.Symbol

    @property
    def difference(self) -> sp.Expr:
        return self.equality.lhs - self.equality.rhs


@cache_with_time_limits(maxsize=256)
def variants(part: Part, setting: Setting, given: frozenset[str] = frozenset()) -> tuple[Part, ...]:
    """Return the part at each solution of its equalities, or the part itself if there is none to solve.

    Parameters that are `given` are not solved for.
    """
    solved = tuple(islice(_variants(part, given), _MOST_VARIANTS)) or (part,)
    if isinstance(setting, Levels) and tau.name not in given:
        return tuple(_with_irrational_level(variant, setting) for variant in solved)
    return solved


def finds_every_solution(part: Part, given: frozenset[str] = frozenset()) -> bool:
    """Whether the `variants` are known to cover the whole region, so that it is empty if each of theirs is.

    A monotone equation has one zero or one interval of zeros, and `_variants` keeps the part itself for the usual
    intervals. Three kinds of missed solution go unnoticed:

    - variants past `_MOST_VARIANTS`;
    - an interval on which F is constant strictly between 0 and 1, in a gap of the support;
    - the other solutions for τ, where `_with_irrational_level` keeps one of several.
    """
    return all(is_monotone(equation.difference, equation.unknown) for equation in _equations(part, given))


def comparisons(condition: sp.Basic) -> list[sp.Basic]:
    """Return the comparisons that `and`, `or` and `not` join. The events inside a `P` are not among them."""
    if isinstance(condition, sp.And | sp.Or | sp.Not):
        return [comparison for clause in sp.ordered(condition.args) for comparison in comparisons(clause)]
    return [condition] if condition.is_Relational else []


# Free parameters


def _equations(part: Part, given: frozenset[str]) -> list[_Equation]:
    # `part.ranges` has the part's free parameters, and `part.whole` names those that are integers.
    unknowns = [symbol for symbol in part.ranges if symbol.name not in given | part.whole]
    equalities = sp.ordered([clause for clause in comparisons(expanded(part.where)) if isinstance(clause, sp.Eq)])
    return [_Equation(equality, unknown) for equality in equalities for unknown in unknowns if equality.has(unknown)]


def _variants(part: Part, given: frozenset[str]) -> Iterator[Part]:
    """Split on one equality, which is either true or false, and go on to the others in each half."""
    solved = _first_solved(part, given)
    if solved is None:
        yield part
        return
    equation, solutions = solved
    where = expanded(part.where)
    for solution in solutions:
        # The equality can be dropped because the solution is a true zero wherever `_needs_of` is met. A closed form is
        # exact, and a `Root` has a value only where a zero is enclosed, by a change of sign of a continuous formula.
        variant = _substituted(part, where.xreplace({equation.equality: sp.true}), equation.unknown, solution)
        if variant is not None:
            yield from _variants(variant, given)
    # The parser pushes each `not` down into the comparisons, so the equality stands only under `and` and `or`. Making
    # it false can therefore only shrink the region, and loses no point at which it is false.
    where_false = where.xreplace({equation.equality: sp.false})
    if where_false is not sp.false:  # the equality is one alternative of an `or`
        yield from _variants(replace(part, where=where_false), given)
    if _may_hold_on_an_interval(equation):
        yield part


def _may_hold_on_an_interval(equation: _Equation) -> bool:
    """Whether the equality may be like h(x) == 1, max(x, 1) == 1 or F(x) == 0, for which roots are not enough."""
    equality, unknown = equation
    has_flat_term = any(term.has(unknown) for term in equality.atoms(f, h, sp.Min, sp.Max, sp.Abs))
    sides = (equality.lhs, equality.rhs)
    is_about_probability = any(isinstance(side, F | Probability) for side in sides)
    return has_flat_term or (is_about_probability and (0 in sides or 1 in sides))


def _first_solved(part: Part, given: frozenset[str]) -> tuple[_Equation, list[sp.Expr]] | None:
    """Return an equation and its solutions, in closed form if any equation has them. None if none can be solved."""
    equations = _equations(part, given)
    for equation in equations:
        if solutions := _closed_form_zeros(equation.difference, equation.unknown):
            return equation, solutions
    for equation in equations:
        if continuity(equation.difference, equation.unknown) is not None:
            return equation, _roots(part, equation)
    return None


def _roots(part: Part, equation: _Equation) -> list[sp.Expr]:
    """Return the first and the last root that meet the rest of `where`, or the one root of a monotone equation."""
    equality, unknown = equation
    rest_of_where = expanded(part.where).xreplace({equality: sp.true})
    condition = sp.And(*(clause for clause in sp.And.make_args(rest_of_where) if clause.has(unknown)))
    first, last = 0, 1
    ends = (first,) if is_monotone(equation.difference, unknown) else (first, last)
    return [Root(sp.Lambda(unknown, equation.difference), sp.Lambda(unknown, condition), end) for end in ends]


def _substituted(part: Part, where: sp.Basic, unknown: sp.Symbol, solution: sp.Expr) -> Part | None:
    """Return the part with this `where`, and the solution in place of the unknown. None if it is nowhere valid."""
    try:
        conditions = _needs_of(solution, unknown, part)
        left, right, where, defined = (
            formula.xreplace({unknown: solution}) for formula in (part.left, part.right, where, part.defined)
        )
    except (TypeError, ValueError):  # SymPy refuses to compare a value that is not real
        return None
    # A condition from inside a root's equation may be about that root's own variable, which has no value out here.
    bound_variables = {root.unknown for root in solution.atoms(Root)}
    where = sp.And(where, *(clause for clause in conditions if bound_variables.isdisjoint(clause.free_symbols)))
    if where is sp.false or sp.Tuple(left, right).has(sp.zoo, sp.nan, sp.I, sp.oo, -sp.oo):
        return None
    earlier = ((name, formula.xreplace({unknown: solution})) for name, formula in part.fixed)
    return replace(
        part, left=left, right=right, where=where, defined=defined, fixed=(*earlier, (unknown.name, solution))
    )


def _needs_of(solution: sp.Expr, unknown: sp.Symbol, part: Part) -> list[sp.Basic]:
    """Return the conditions under which the solution exists, and has the sign that the unknown must have."""
    conditions = []
    if unknown.is_positive:
        conditions.append(solution > 0)
    elif unknown.is_nonnegative:
        conditions.append(solution >= 0)
    if isinstance(solution, Root):
        # A `Root` is NaN where no zero is found, and `Finite` is 1 only where it has a value.
        return [*conditions, sp.Eq(Finite(solution), 1)]

    for power in solution.atoms(sp.Pow):
        if not power.exp.is_integer:
            conditions.append(power.base >= 0)
        if power.exp.is_negative:
            conditions.append(sp.Ne(power.base, 0))
    for logarithm in solution.atoms(sp.log):
        (argument,) = logarithm.args
        conditions.append(argument > 0)
    for term in solution.atoms(quantile):
        if not part.where.has(term):  # `where` already guards the argument of a quantile that the user typed
            conditions.append((term.level > 0) & (term.level < 1))
    return conditions


# The level τ of the quantile Q


def _with_irrational_level(part: Part, setting: Levels) -> Part:
    """Return the part with τ written in, if `where` fixes it at an irrational value, and else the part itself.

    A point's τ is rational, so it can be moved onto a rational value, which needs no variant. Of several solutions,
    only the first irrational one that is not plainly ruled out is kept. The others, rational ones included, are then
    not checked.
    """
    if part.symbols & SYMBOLS_WITH_B:  # the bias constant b is computed at the point's own rational τ
        return part
    for equality in sp.And.make_args(expanded(part.where)):
        if not isinstance(equality, sp.Eq):
            continue
        difference = equality.lhs - equality.rhs
        fixes_level = difference.has(tau) and difference.free_symbols <= {n, tau} and not difference.has(Quantity)
        if not fixes_level:
            continue
        for level in _closed_form_zeros(difference, tau):
            if not _is_rational_in_n(level) and (variant := _at_level(part, setting, equality, level)) is not None:
                return variant
    return part


def _is_rational_in_n(formula: sp.Expr) -> bool:
    has_only_whole_powers = all(power.exp.is_Integer for power in formula.atoms(sp.Pow))
    return has_only_whole_powers and not formula.has(sp.Function, sp.NumberSymbol)


def _at_level(part: Part, setting: Levels, equality: sp.Eq, level: sp.Expr) -> Part | None:
    """Return the part with this level for τ, or None if its region is then plainly empty.

    A point still has a rational τ, which now only has to give the estimator the same rank as the level does.
    """
    # Q_hat, h_q and the named quantities depend on τ without showing it. They are written out, so that τ can be
    # replaced.
    with_tau_showing = {Q_hat: Q_hat.definition(setting.estimator), h_q: h(Q)}
    left, right, where = (
        unfolded(formula).xreplace(with_tau_showing) for formula in (part.left, part.right, expanded(part.where))
    )
    where = where.xreplace({equality: sp.true, tau: level}) & (level > 0) & (level < 1)
    if setting.sizes:
        rank = RANKS[setting.estimator]
        where &= sp.Eq(rank, rank.xreplace({tau: level}))
    left, right, defined = (formula.xreplace({tau: level}) for formula in (left, right, part.defined))
    if where is sp.false:
        return None
    return replace(part, left=left, right=right, where=where, defined=defined, fixed=(*part.fixed, ("tau", level)))


# Closed forms


def _closed_form_zeros(formula: sp.Expr, unknown: sp.Symbol) -> list[sp.Expr]:
    """Return the zeros of the formula that have a closed form. It may have others."""
    terms_with_unknown = [term for term in formula.atoms(Quantity) if term.has(unknown)]
    match terms_with_unknown:
        case [F() as term]:
            return _zeros_by_quantile(formula, term, unknown)
    is_rounded = any(rounding.has(unknown) for rounding in formula.atoms(sp.floor, sp.ceiling))
    if terms_with_unknown or is_rounded:
        return []

    dummies = {term: sp.Dummy(real=True) for term in formula.atoms(Quantity)}
    zeros = _elementary_zeros(formula.xreplace(dummies), unknown)
    return [zero.xreplace({dummy: term for term, dummy in dummies.items()}) for zero in zeros]


def _zeros_by_quantile(formula: sp.Expr, term: F, unknown: sp.Symbol) -> list[sp.Expr]:
    """Solve a formula in which the unknown occurs only inside F(g): first for p = F(g), and then g = quantile(p)."""
    probability = sp.Dummy(real=True)
    in_probability = formula.xreplace({term: probability})
    if in_probability.has(unknown):
        return []
    # Every law has a density, so F is continuous, and F(quantile(p)) = p for 0 < p < 1.
    probabilities = _closed_form_zeros(in_probability, probability)
    return [zero for p in probabilities for zero in _closed_form_zeros(term.argument - quantile(p), unknown)]


def _elementary_zeros(formula: sp.Expr, unknown: sp.Symbol) -> list[sp.Expr]:
    """Solve a formula with no terms of the law: directly if it is linear, and else by SymPy under a time limit."""
    slope = formula.diff(unknown)
    if not slope.has(unknown):
        return [-formula.xreplace({unknown: sp.S.Zero}) / slope] if slope != 0 else []
    try:
        return within(_SECONDS_TO_SOLVE, _checked_zeros, formula, unknown, task="solving an equality in `where`")
    except Unfinished:
        return []


def _checked_zeros(formula: sp.Expr, unknown: sp.Symbol) -> list[sp.Expr]:
    """Return those of SymPy's solutions that are real, can be computed in balls, and are shown to give 0."""
    real = (zero for zero in sp.solve(formula, unknown, simplify=False) if not zero.has(sp.I, sp.Piecewise))
    computable = (zero for zero in real if Program([zero]).operations <= BALL.keys())
    return [zero for zero in computable if vanishes(formula.xreplace({unknown: zero}))]
