"""The set of points at which a part (one inequality of a claim) is claimed, and how to move a point into it.

A region is a condition on the parameters, and perhaps on the law: the condition `where` that the part states, what its
sides need in order to be defined, and what the setting needs (k <= n, say). `Region.failing` tests a point, and
`Region.entered` repairs one by local search, in the manner of WalkSAT:

1. Pick a comparison that fails, and at random a parameter that it depends on.
2. Move that parameter alone until the comparison is true (`axes`, `divisibility`).
3. If that cannot be done, give the parameter a random value. Then repeat.

All of this is in floats, or exact where the condition is rational. It only proposes points, and `verify.checking.judge`
tests `where` again at each. So no outcome's truth depends on this file or its constants.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

import numpy as np
import sympy as sp
from flint import arb

from bounds.balls import Real, exact, fractions_around
from bounds.errors import InputError, UndefinedTerm
from bounds.estimators import RANKS
from bounds.formulas.program import evaluate
from bounds.numbers import MAX_N, MIN_LEVEL, rounded
from bounds.symbols import k, n, tau
from verify.checking.domains import domain_of
from verify.checking.models.base import SYMBOLS_WITH_B
from verify.checking.populations import Population
from verify.checking.regions.axes import Axis, Bracket, Function, sign_of
from verify.checking.regions.clauses import (
    dependencies_of,
    depends_only_on,
    difference_of,
    in_order_of_testing,
    is_about_existence,
    is_costly,
    symbols_of,
)
from verify.checking.regions.divisibility import divisible_values
from verify.checking.request import MAX_PARAMETER, Params, Request
from verify.claims import Claim, Levels, Part, Ranks, Setting
from verify.claims.terms import Finite, Possible

_DEFAULT_REQUEST = Request(trials=0)

_MOST_MOVES = 14
_MOST_COSTLY_MOVES = 2
"""How many moves one repair may take, and how many of them may solve an equality in the law's terms."""

_STAY_ON_EDGE = 0.3
"""The probability that a move ends on the very edge of a comparison, if that is allowed. Claims often fail there."""

_MOST_SHORTENINGS = 16
"""How many times a step inward from the edge is cut to a tenth, in search of a point that meets the whole condition."""

_JUMP_TO_A_MULTIPLE = 0.6
"""The probability that a whole parameter which could not meet an equality is next given a guess from `divisibility`."""

_DENOMINATORS_OF_A_ROOT = (10**4, 10**15)
"""The largest denominators with which a root from bisection is rounded to a fraction, in the hope that it is exact."""

_SIGNS_WHERE_TRUE = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}
"""For each relation, the signs of the left side minus the right at which it is true."""

_RANK_EXISTS = k <= n
_LEVEL_HAS_A_RANK = n * (1 - tau) >= 1


class Region:
    """The region of one part. The parameters that are `fixed` never move."""

    condition: sp.Basic
    parameters: list[str]
    """The names of all the parameters of a point: those of its setting (n and k, say), and then the free ones."""
    names: list[str]
    """The parameters that may move."""
    whole: set[str]
    """The parameters that are whole numbers."""
    is_about_law: bool
    """Whether the condition depends on the law, and not on the parameters alone."""

    def __init__(self, claim: Claim, part: Part, fixed: frozenset[str] = frozenset()) -> None:
        setting = claim.setting
        self.domain = domain_of(setting)
        shape, needs_of_setting = _shape_and_its_needs(setting)
        self._estimators_rank = {k: RANKS[setting.estimator]} if isinstance(setting, Levels) else {}
        self._free_symbols = {symbol.name: symbol for symbol in part.ranges}
        self._largest_n = setting.most if isinstance(setting, Ranks) else MAX_N

        self.condition = self.in_parameters(_conjunction(part.condition, part.defined, needs_of_setting))
        self.parameters = [*shape, *self._free_symbols]
        self.names = [name for name in self.parameters if name not in fixed]
        self.whole = {"n", "k", *part.whole}
        self.is_about_law = not self.is_plain(self.condition)

    # What the region and its parameters are like

    def in_parameters(self, expr: sp.Expr) -> sp.Expr:
        """Return the formula with k written in n and τ, if k is an estimator's rank and no parameter."""
        return expr.xreplace(self._estimators_rank)

    def is_plain(self, expr: sp.Basic) -> bool:
        """Whether the formula depends on the parameters alone, and so on no law."""
        return depends_only_on(expr, frozenset(self.parameters))

    def names_in(self, expr: sp.Basic) -> list[str]:
        """Return the parameters that may move and may change the formula."""
        dependencies = dependencies_of(expr)
        return [name for name in self.names if name in dependencies]

    def limits(self, name: str) -> tuple[Fraction, Fraction]:
        """Return the least and the greatest value that a parameter may have, whatever the condition says."""
        if name == "tau":
            return MIN_LEVEL, 1 - MIN_LEVEL
        if name in ("n", "k"):
            return Fraction(1), Fraction(self._largest_n)
        symbol = self._free_symbols[name]
        largest = Fraction(MAX_N if name in self.whole else MAX_PARAMETER)
        if symbol.is_positive:
            return 1 / largest, largest
        return Fraction(0) if symbol.is_nonnegative else -largest, largest

    @property
    def asks_for_whole_values(self) -> bool:
        """Whether an equality rounds a real parameter, as floor(a + d) == a + d does. A grid meets few such points."""
        real_names = {name for name in self.names if name in self._free_symbols and name not in self.whole}
        equalities = self.condition.atoms(sp.Eq)
        roundings = (rounding for equality in equalities for rounding in equality.atoms(sp.floor, sp.ceiling))
        return any(symbol.name in real_names for rounding in roundings for symbol in rounding.free_symbols)

    # Testing a point

    def value(self, expr: sp.Expr, population: Population, params: Params) -> Real | None:
        """Return the value of a formula at a point, exactly or in floats. None if it has no value there."""
        try:
            if depends_only_on(expr, frozenset(params)):
                value = evaluate(expr, lambda name: exact(params[name]))
            else:
                model = self.domain.model(population, params, _DEFAULT_REQUEST, rough=True)
                value = model.at_b_met(symbols_of(expr) & SYMBOLS_WITH_B).value(expr)
        except (InputError, UndefinedTerm, ZeroDivisionError):
            return None
        is_unknown = isinstance(value, arb) and (value.is_nan() or not value.rad().is_finite())
        return None if is_unknown else value

    def failing(
        self, population: Population, params: Params, rng: np.random.Generator | None = None
    ) -> sp.Basic | None:
        """Return a clause that must change for the point to be inside, or None if it is inside.

        Of the alternatives of an `or` that all fail, `rng` picks one. Without it the first is taken.
        """

        def failing_in(condition: sp.Basic) -> sp.Basic | None:
            if isinstance(condition, sp.And):
                failures = map(failing_in, in_order_of_testing(condition))
                return next((failure for failure in failures if failure is not None), None)
            if isinstance(condition, sp.Or):
                alternatives = list(map(failing_in, condition.args))
                if any(failure is None for failure in alternatives):
                    return None
                return alternatives[rng.integers(len(alternatives)) if rng else 0]
            if not condition.is_Relational:
                return None if condition is sp.true else condition
            sign = sign_of(self.value(difference_of(condition), population, params))
            return None if sign in _SIGNS_WHERE_TRUE[condition.rel_op] else condition

        return failing_in(self.condition)

    # Moving a point

    def root(self, expr: sp.Expr, name: str, population: Population, params: Params) -> Fraction | None:
        """Return a value of the parameter at which the formula is 0 or has just changed its sign, or else None."""
        bracket = self._axis(name).bracket(self._along(expr, name, population, params), params[name])
        return bracket.inside if bracket else None

    def entered(
        self, population: Population, params: Params, rng: np.random.Generator, keep: str = ""
    ) -> Params | None:
        """Return a point inside the region that is close to this one, or None if none is found.

        The first move avoids the parameter named `keep` if it has a choice. Later moves may change it.
        """
        costly_moves = 0
        for move in range(_MOST_MOVES):
            clause = self.failing(population, params, rng)
            if clause is None:
                return params
            # A costly clause is slow to evaluate. One about existence says that an equality has a solution, and where
            # it fails nothing shows which way to move.
            if is_costly(clause):
                costly_moves += 1
            if costly_moves > _MOST_COSTLY_MOVES or is_about_existence(clause):
                return None
            names = self.names_in(clause)
            if not names:
                if self.condition.has(sp.Or):  # the next pick may be an alternative that can be changed
                    continue
                return None

            # At first, avoid the parameter that moved last, so that one move does not undo another.
            preferred = [name for name in names if name != keep] if move < _MOST_MOVES / 2 else []
            axis = self._axis(str(rng.choice(preferred or names)))
            value = self._value_that_meets(clause, axis, population, params, rng)
            if value is None:
                value = self._random_value(clause, axis, params, rng)
            params = params | {axis.name: value}
            keep = axis.name
        return None

    def _axis(self, name: str) -> Axis:
        return Axis(name, *self.limits(name), is_whole=name in self.whole)

    def _along(self, expr: sp.Expr, name: str, population: Population, params: Params) -> Function:
        """Return the formula as a function of one parameter, with the others held."""
        return lambda value: self.value(expr, population, params | {name: value})

    def _is_inside_at(self, axis: Axis, value: Fraction, population: Population, params: Params) -> bool:
        return self.failing(population, params | {axis.name: value}) is None

    def _value_that_meets(
        self, comparison: sp.Rel, axis: Axis, population: Population, params: Params, rng: np.random.Generator
    ) -> Fraction | None:
        """Return a nearby value of one parameter at which the comparison is true, or None if none is found."""
        difference = self._along(difference_of(comparison), axis.name, population, params)
        wanted = _SIGNS_WHERE_TRUE[comparison.rel_op]
        is_equality = comparison.rel_op == "=="

        # An equality with a floor or a ceiling in it may be true only where the argument of that is whole.
        if is_equality and not axis.is_whole and axis.name != "tau":
            guesses = list(filter(axis.allows, self._making_arguments_whole(comparison, axis.name, population, params)))
            if solutions := [value for value in guesses if difference(value) == 0]:
                inside = (value for value in solutions if self._is_inside_at(axis, value, population, params))
                return next(inside, solutions[0])
        may_be_about_divisibility = comparison.rel_op == "!=" or (is_equality and comparison.has(sp.floor, sp.ceiling))
        if may_be_about_divisibility:
            for value in divisible_values(comparison, axis.name, params, self.names_in(comparison)):
                if axis.allows(value) and sign_of(difference(value)) in wanted:
                    return value

        # Otherwise follow the sign of the difference to the edge of the comparison. A bracket is two values at that
        # edge: `outside`, on the side of the present value, and `inside`, where the sign is the one sought. Bisection
        # seldom lands on a zero, so for an equality any change of sign is sought, and then an exact zero close to it.
        bracket = axis.bracket(difference, params[axis.name], None if is_equality else wanted)
        if bracket is None:
            return None
        edge = bracket.inside
        is_true_at_edge = sign_of(difference(edge)) in wanted
        if is_equality:
            return _exact_zero_near(edge, difference, axis)
        # The edge itself is a natural point only if the comparison is not strict, or if the values are whole.
        may_stay_on_edge = is_true_at_edge and (0 in wanted or axis.is_whole)
        if may_stay_on_edge and rng.random() < _STAY_ON_EDGE:
            return edge
        return self._stepped_inward(axis, bracket, is_true_at_edge, population, params, rng)

    def _stepped_inward(
        self,
        axis: Axis,
        bracket: Bracket,
        is_true_at_edge: bool,
        population: Population,
        params: Params,
        rng: np.random.Generator,
    ) -> Fraction:
        """Return a value a random distance past the edge, or as much of that distance as the whole condition allows.

        If it allows none, return the value closest to the edge that meets the one comparison.
        """
        outside, edge = bracket
        inward = 1 if edge > outside else -1
        scale = min(edge, 1 - edge) if axis.name == "tau" else abs(edge) or abs(outside)
        # A random share of the scale, now and then a very small one, to probe near the edge.
        step = scale * Fraction(rng.uniform(0.1, 1) * 10 ** -rng.exponential(0.5))
        for _ in range(_MOST_SHORTENINGS):
            value = axis.shortened(edge + inward * step, step)
            if axis.allows(value) and self._is_inside_at(axis, value, population, params):
                return value
            step /= 10
            if step < (0.5 if axis.is_whole else 0):
                break
        if is_true_at_edge:
            return edge
        return edge + inward * (1 if axis.is_whole else step)

    def _making_arguments_whole(
        self, comparison: sp.Rel, name: str, population: Population, params: Params
    ) -> Iterator[Fraction]:
        """Yield nearby values of a real parameter at which the argument of a floor or a ceiling may be whole."""
        for rounding in sp.ordered(comparison.atoms(sp.floor, sp.ceiling)):
            (argument,) = rounding.args
            present = self.value(argument, population, params) if name in self.names_in(argument) else None
            ends = None if present is None else fractions_around(present)
            if ends is None:
                continue
            nearest_integer = round(min(ends))
            for offset in (0, 1, -1):
                root = self.root(argument - (nearest_integer + offset), name, population, params)
                if root is not None:
                    yield from dict.fromkeys(map(root.limit_denominator, _DENOMINATORS_OF_A_ROOT))

    def _random_value(self, comparison: sp.Rel, axis: Axis, params: Params, rng: np.random.Generator) -> Fraction:
        """Return a value to go on from after a move has failed: a guess at divisibility, or another size altogether."""
        if axis.is_whole and comparison.rel_op == "==" and rng.random() < _JUMP_TO_A_MULTIPLE:
            guesses = list(divisible_values(comparison, axis.name, params, self.names_in(comparison)))
            value = guesses[rng.integers(len(guesses))]
        elif axis.name == "tau":
            value = Fraction(int(rng.integers(1, 20)), 20)
        else:
            least_exponent = 0 if axis.is_whole else -3
            value = rounded(10 ** rng.uniform(least_exponent, 3), 1)
        return axis.clamped(value)


def _exact_zero_near(edge: Fraction, function: Function, axis: Axis) -> Fraction | None:
    """Return the edge of a bracket, or a simple fraction close to it, if the function is exactly 0 there."""
    simpler = [] if axis.is_whole else [edge.limit_denominator(10**digits) for digits in (1, 2, 4, 6)]
    return next((value for value in (edge, *simpler) if axis.allows(value) and function(value) == 0), None)


def _shape_and_its_needs(setting: Setting) -> tuple[list[str], tuple[sp.Basic, ...]]:
    """Return the shape parameters that can be moved in this setting, and the conditions that they must always meet."""
    if isinstance(setting, Ranks):
        has_parameter_k = setting.focus is None
        return (["n", "k"], (_RANK_EXISTS,)) if has_parameter_k else (["n"], ())
    if isinstance(setting, Levels):
        if not setting.sizes:
            return ["tau"], ()
        return ["tau", "n"], (_LEVEL_HAS_A_RANK,) if setting.estimator == "paper" else ()
    return [], ()


@lru_cache(maxsize=256)
def _conjunction(where: sp.Basic, defined: sp.Basic, needs_of_setting: tuple[sp.Basic, ...]) -> sp.Basic:
    """Join all the clauses into one condition. SymPy is slow to join them, and a sweep asks again for each law.

    That a term is finite, or an event possible, is left to the judge: no move could be aimed at it.
    """
    clauses = [clause for clause in sp.And.make_args(defined) if not clause.has(Possible, Finite)]
    return sp.And(where, *clauses, *needs_of_setting)
