"""Deciding one step: establish it for all values, or refute it with a witness, or admit it was only sampled."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product

import sympy as sp

from bounds.balls import accuracy, exact
from bounds.constants import expanded
from bounds.formulas.program import holds
from bounds.formulas.symbolic.signs import nonnegative, positive, vanishes
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.numbers import spelled
from verify.proofs.audit.definitions import Point, completed, independent, ranges_of
from verify.proofs.audit.steps import Holds

SECONDS = 40
_MOST_POINTS = 1500
_SMOOTH = (sp.exp, sp.log, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.erf, sp.erfc)
_VALUES = tuple(map(Fraction, ("1", "2", "1/2", "3", "10", "1/10", "0", "-1", "9/10", "100")))


@dataclass(frozen=True)
class Decision:
    """`status` is `established`, `refuted`, `sampled` or `open`."""

    status: str
    by: str
    witness: dict[str, str] | None = None


_unfinished: set[Holds] = set()


@cache
def decide(step: Holds) -> Decision:
    """The decision, within `SECONDS`."""
    try:
        return within(SECONDS, _decide, step)
    except Unfinished as error:
        _unfinished.add(step)
        return Decision("open", str(error))


def was_cut_short(step: Holds) -> bool:
    """Whether `decide` has left the step open for a limit or a failure, so that another run might decide it."""
    return step in _unfinished


def _decide(step: Holds) -> Decision:
    from verify.proofs.audit.smt import follows

    statement = _worked_out(step.statement)
    goals = _goals(statement, step)
    instances, tried = _Instances(statement, step.given), 0
    for point in _points(instances.chosen):
        verdict = instances.truth_at(point)
        if verdict is False:
            return instances.refuted_at(point)
        tried += verdict is True
        if tried >= 150:
            break
    left = [goal for goal in goals if not _by_sympy(goal)]
    for goal in left:
        proved, lead = (False, None) if goal is sp.false else follows(goal, step.given)
        if not proved:
            if lead and instances.fails_at(lead):
                return instances.refuted_at(lead)
            return Decision("sampled", f"true at {tried} points") if tried else Decision("open", "no method applies")
    return Decision("established", "Z3" if left else "SymPy")


def _worked_out(statement: sp.Basic) -> sp.Basic:
    if not statement.is_Relational:
        return statement
    return statement.func(*(side.doit() for side in statement.args), evaluate=False)


def _goals(statement: sp.Basic, step: Holds) -> list[sp.Basic]:
    """What must follow from `given`: the statement or its stand-ins, and that each of its terms is defined."""
    if step.from_zero is None:
        return [statement, *_defined(statement)]
    (variable, order), room = step.from_zero, statement.gts - statement.lts
    if not (isinstance(statement, sp.Le | sp.Ge) and variable.is_nonnegative and _is_elementary(room)):
        return [sp.false]
    # The argument walks from 0 to the variable: `given` must stay true, and the statement smooth, all the way.
    path = [_stays_true(fact, variable) for fact in step.given if fact.has(variable)]
    smooth = [*_defined(statement, strictly=True)]
    smooth += [goal.func(*(side.subs(variable, 0) for side in goal.args), evaluate=False) for goal in smooth]
    sides = [*(room.diff(variable, r).subs(variable, 0) for r in range(order)), room.diff(variable, order)]
    return [*path, *smooth, *(sp.Le(0, side, evaluate=False) for side in sides)]


def _stays_true(fact: sp.Basic, variable: sp.Symbol) -> sp.Basic:
    """A goal that keeps `fact` true as the variable falls: a smooth strict inequality need only gain room."""
    if isinstance(fact, sp.Lt | sp.Gt) and _is_elementary(fact) and not any(g.has(variable) for g in _defined(fact)):
        return sp.Le(0, (fact.lts - fact.gts).diff(variable), evaluate=False)
    return fact.xreplace({variable: variable / (1 + sp.Dummy("later", positive=True))})


def _is_elementary(expr: sp.Expr) -> bool:
    """Whether the only singularities of `expr` are those that `_defined` rules out."""
    return all(isinstance(call, _SMOOTH) for call in expr.atoms(sp.Function, sp.Min, sp.Max, sp.Integral))


def _defined(statement: sp.Basic, strictly: bool = False) -> Iterator[sp.Basic]:
    """What each division, root and logarithm needs. With `strictly`, roots must be differentiable too."""
    for term in sorted(statement.atoms(sp.Pow, sp.log), key=sp.default_sort_key):
        inner, power = term.args[0], term.exp if term.is_Pow else None
        if power is None or not power.is_integer:
            closed = power is not None and power.is_positive and not strictly
            yield (sp.Ge if closed else sp.Gt)(inner, 0, evaluate=False)
        elif not power.is_nonnegative:
            yield sp.Ne(inner, 0, evaluate=False)


def _by_sympy(goal: sp.Basic) -> bool:
    if isinstance(goal, sp.Ne | sp.Gt) and goal.rhs == 0:
        return positive(goal.lhs) or (isinstance(goal, sp.Ne) and positive(-goal.lhs))
    if isinstance(goal, sp.Eq):
        return vanishes(goal.lhs - goal.rhs)
    return isinstance(goal, sp.Le | sp.Ge) and nonnegative(goal.gts - goal.lts)


def _allows(symbol: sp.Symbol, value: Fraction) -> bool:
    signed = value > 0 if symbol.is_positive else value >= 0 or not symbol.is_nonnegative
    return signed and (value.denominator == 1 or not symbol.is_integer)


def _points(symbols: set[sp.Symbol]) -> Iterator[Point]:
    """Round values, the simplest first, so that a witness is easy to check by hand."""
    ordered = sorted(symbols, key=lambda symbol: symbol.name)
    names = [symbol.name for symbol in ordered]
    axes = [[value for value in _VALUES if _allows(symbol, value)] for symbol in ordered]
    rng = random.Random(0)
    simple = product(*(axis[:3] for axis in axes))
    for index in range(_MOST_POINTS):
        values = (next(simple, None) if index < _MOST_POINTS // 2 else None) or map(rng.choice, axes)
        yield dict(zip(names, values, strict=True))


class _Instances:
    """A statement at single points. Only the `chosen` symbols are given values, and the definitions fix the rest."""

    def __init__(self, statement: sp.Basic, given: tuple[sp.Basic, ...]) -> None:
        self._statement, *facts = map(expanded, (statement, *given))
        self._symbols = sp.Tuple(self._statement, *facts).free_symbols
        self.chosen = independent(self._symbols)
        self._given = [*ranges_of(self.chosen), *facts]

    def truth_at(self, point: Point) -> bool | None:
        """The statement's truth, in balls; None if the point is outside the hypotheses or too close to call."""
        if (whole := completed(point, self._symbols)) is None:
            return None
        lookup = {name: exact(value) for name, value in whole.items()}.__getitem__
        with accuracy():
            try:
                return holds(self._statement, lookup) if all(holds(fact, lookup) for fact in self._given) else None
            except KeyError:  # an integral that SymPy left undone
                return None

    def fails_at(self, point: Point) -> bool:
        """Whether the symbols may take these values, and the statement is false there."""
        allowed = all(symbol.name in point and _allows(symbol, point[symbol.name]) for symbol in self.chosen)
        return allowed and self.truth_at(point) is False

    def refuted_at(self, point: Point) -> Decision:
        """The decision, with each value of the witness made as plain as it can be."""
        names = sorted(symbol.name for symbol in self.chosen)
        point = {name: point[name] for name in names}
        for name in [*names, *names]:
            trials = ({**point, name: value} for value in _VALUES)
            point = next((trial for trial in trials if self.fails_at(trial)), point)
        whole = completed(point, self._symbols) or point
        return Decision("refuted", "a certified witness", {name: spelled(whole[name]) for name in sorted(whole)})
