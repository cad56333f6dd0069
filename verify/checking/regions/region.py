"""The points at which a part is claimed, and how to get into that set, or onto its edge, by moving one parameter."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, exact, fraction, fractions_around
from bounds.errors import InputError, UndefinedTerm
from bounds.estimators import RANKS
from bounds.formulas.program import evaluate
from bounds.numbers import MAX_N, MIN_LEVEL, rounded
from bounds.symbols import b_upper, h_q, k, n, tau
from verify.checking.domains import domain_of
from verify.checking.models.base import HOLDING_B
from verify.checking.regions.roots import Root
from verify.checking.request import MAX_PARAMETER, Params, Request
from verify.claims import Claim, Levels, Part, Ranks
from verify.claims.definitions import unfolded
from verify.claims.quantities import Quantity
from verify.claims.terms import Finite, Functional, LawDeviation, LawMean, OfLaw, Possible, Q_hat, Random, harmonic

_ROUGH = Request(trials=0)
_MOST_MOVES = 14
_MOST_COSTLY_MOVES = 2

_LONGEST_DENOMINATOR = 10**15
_PLAIN_TERMS = (Functional, OfLaw, LawMean, LawDeviation, harmonic, Finite, Root)
"""Those whose arguments show all that they depend on."""

_TRUE_AT = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}

Excess = Callable[[Fraction], Real | None]

_RANK_EXISTS, _LEVEL_HAS_A_RANK = k <= n, n * (1 - tau) >= 1


@lru_cache(maxsize=256)
def _joined(where: sp.Basic, defined: sp.Basic, limits: tuple[sp.Basic, ...]) -> sp.Basic:
    """All the clauses as one condition. SymPy is slow to join them, and a sweep asks again for each law."""
    clauses = [clause for clause in sp.And.make_args(defined) if not clause.has(Possible, Finite)]
    return sp.And(where, *clauses, *limits)


class Region:
    """`names` are the parameters that may move. All work is in floats, or exact where the condition is rational."""

    def __init__(self, claim: Claim, part: Part, fixed: frozenset[str] = frozenset()) -> None:
        setting, self.domain = claim.setting, domain_of(claim.setting)
        shape, limits, self._ranks = [], [], {}
        if isinstance(setting, Ranks):
            shape, limits = ["n", "k"][: 1 + (setting.focus is None)], [_RANK_EXISTS] * (setting.focus is None)
        elif isinstance(setting, Levels):
            shape, self._ranks = ["tau", "n"][: 1 + bool(setting.sizes)], {k: RANKS[setting.estimator]}
            limits = [_LEVEL_HAS_A_RANK] if setting.estimator == "paper" and setting.sizes else []
        self.condition = _joined(part.condition, part.defined, tuple(limits)).xreplace(self._ranks)
        self._free = {symbol.name: symbol for symbol in part.ranges}
        self.parameters = [*shape, *self._free]
        self.names = [name for name in self.parameters if name not in fixed]
        self.whole = {"n", "k", *part.whole}
        self._most = setting.most if isinstance(setting, Ranks) else MAX_N
        self.is_about_law = not self.is_plain(self.condition)

    def in_parameters(self, expr: sp.Expr) -> sp.Expr:
        """With an estimator's rank written out."""
        return expr.xreplace(self._ranks)

    def is_plain(self, expr: sp.Basic) -> bool:
        """Whether it depends on the parameters alone, and so on no law."""
        return _is_plain(expr, frozenset(self.parameters))

    def limits(self, name: str) -> tuple[Fraction, Fraction]:
        if name in ("n", "k", "tau"):
            return (MIN_LEVEL, 1 - MIN_LEVEL) if name == "tau" else (Fraction(1), Fraction(self._most))
        symbol, most = self._free[name], Fraction(MAX_N if name in self.whole else MAX_PARAMETER)
        return 1 / most if symbol.is_positive else Fraction(0) if symbol.is_nonnegative else -most, most

    def value(self, expr: sp.Expr, population: Any, params: Params) -> Real | None:
        """None where it is not a number."""
        try:
            if _is_plain(expr, frozenset(params)):
                found = evaluate(expr, lambda name: exact(params[name]))
            else:
                model = self.domain.model(population, params, _ROUGH, rough=True)
                found = model.at_b_met(_symbols(expr) & HOLDING_B).value(expr)
        except (InputError, UndefinedTerm, ZeroDivisionError):
            return None
        return None if isinstance(found, arb) and (found.is_nan() or not found.rad().is_finite()) else found

    def failing(self, population: Any, params: Params, rng: np.random.Generator | None = None) -> sp.Basic | None:
        """A comparison that must change for the point to be inside, or None if it is."""

        def search(condition: sp.Basic) -> sp.Basic | None:
            if isinstance(condition, sp.And):
                return next((found for found in map(search, _in_order(condition)) if found is not None), None)
            if isinstance(condition, sp.Or):
                found = list(map(search, condition.args))
                return None if any(each is None for each in found) else found[rng.integers(len(found)) if rng else 0]
            if not condition.is_Relational:
                return None if condition is sp.true else condition
            return (
                None
                if _sign(self.value(_excess(condition), population, params)) in _TRUE_AT[condition.rel_op]
                else condition
            )

        return search(self.condition)

    def entered(self, population: Any, params: Params, rng: np.random.Generator, keep: str = "") -> Params | None:
        """A point inside, close to this one. `keep` is moved only if nothing else will do."""
        costly_moves = 0
        for turn in range(_MOST_MOVES):
            if (clause := self.failing(population, params, rng)) is None:
                return params
            costly_moves += is_costly(clause)
            if costly_moves > _MOST_COSTLY_MOVES or is_about_existence(clause):
                return None
            if not (names := self.names_in(clause)):
                if not self.condition.has(sp.Or):
                    return None
                continue
            others = [name for name in names if name != keep] if turn < _MOST_MOVES / 2 else []
            name = str(rng.choice(others or names))
            moved = self._onto(clause, name, population, params, rng)
            params, keep = (self._shaken(clause, name, params, rng), name) if moved is None else (moved, name)
        return None

    @property
    def asks_for_whole_values(self) -> bool:
        """Whether an equality rounds a real parameter, as floor(a + d) == a + d does. A grid meets few such points."""
        steps = (step for equality in self.condition.atoms(sp.Eq) for step in equality.atoms(sp.floor, sp.ceiling))
        real = self._free.keys() & set(self.names) - self.whole
        return any(symbol.name in real for step in steps for symbol in step.free_symbols)

    def names_in(self, expr: sp.Basic) -> list[str]:
        """The parameters that may change it."""
        needed = _depends_on(expr)
        return [name for name in self.names if name in needed]

    def root(self, expr: sp.Expr, name: str, population: Any, params: Params) -> Fraction | None:
        """A value of the parameter at which the formula is 0 or has just changed its sign."""
        found = self._bracket(
            lambda value: self.value(expr, population, params | {name: value}), name, params[name], None
        )
        return found and found[1]

    def _onto(
        self, clause: sp.Basic, name: str, population: Any, params: Params, rng: np.random.Generator
    ) -> Params | None:
        def excess(value: Fraction) -> Real | None:
            return self.value(_excess(clause), population, params | {name: value})

        wanted, (low, high) = _TRUE_AT[clause.rel_op], self.limits(name)
        if clause.rel_op == "==" and name not in self.whole and name != "tau":
            options = [v for v in self._making_whole(clause, name, population, params) if low <= v <= high]
            moved = [params | {name: value} for value in options if excess(value) == 0]
            if moved:
                return next((point for point in moved if self.failing(population, point) is None), moved[0])
        if clause.rel_op in ("==", "!=") and (clause.has(sp.floor, sp.ceiling) or clause.rel_op == "!="):
            for value in self._aligned(clause, name, params):
                if low <= value <= high and _sign(excess(value)) in wanted:
                    return params | {name: value}
        if (found := self._bracket(excess, name, params[name], None if wanted == (0,) else wanted)) is None:
            return None
        outside, edge = found
        on_edge = _sign(excess(edge)) in wanted
        if wanted == (0,):
            near = (edge, *(edge.limit_denominator(10**digits) for digits in (1, 2, 4, 6) if name not in self.whole))
            return next((params | {name: value} for value in near if low <= value <= high and excess(value) == 0), None)
        if on_edge and (0 in wanted or name in self.whole) and rng.random() < 0.3:
            return params | {name: edge}
        size = min(edge, 1 - edge) if name == "tau" else abs(edge) or abs(outside)
        step, inward = size * Fraction(rng.uniform(0.1, 1) * 10 ** -rng.exponential(0.5)), 1 if edge > outside else -1
        for _ in range(16):  # as far in as the whole condition allows
            value = self._tidied(name, edge + inward * step, step)
            if low <= value <= high and self.failing(population, params | {name: value}) is None:
                return params | {name: value}
            if (step := step / 10) < (0.5 if name in self.whole else 0):
                break
        return params | {name: edge if on_edge else edge + inward * (1 if name in self.whole else step)}

    def _tidied(self, name: str, value: Fraction, step: Fraction) -> Fraction:
        unit = Fraction(10) ** math.floor(math.log10(step) - 1.5) if step > 1e-200 else Fraction(1)
        return Fraction(round(value)) if name in self.whole else round(value / unit) * unit

    def _bracket(
        self, excess: Excess, name: str, start: Fraction, wanted: Sequence[int] | None
    ) -> tuple[Fraction, Fraction] | None:
        """Two close values, of which only the second has a sign that is `wanted`: by default, any but the start's."""
        first = excess(start)
        if wanted is None:
            wanted = [sign for sign in (-1, 0, 1) if sign != _sign(first)] if _sign(first) is not None else [0]
        if (
            found := next(((v, e) for v in self._outward(name, start) if _sign(e := excess(v)) in wanted), None)
        ) is None:
            return None
        (bad, good), whole = (start, found[0]), name in self.whole
        if isinstance(first, fmpq) and isinstance(found[1], fmpq) and first != found[1]:
            guess = bad + (good - bad) * fraction(first / (first - found[1]))  # the very root, if the formula is linear
            if min(bad, good) <= guess <= max(bad, good) and excess(guess) == 0:
                step = math.ceil if good > bad else math.floor
                return bad, Fraction(step(guess)) if whole else guess
        for _ in range(80 if whole else 44):
            apart = 0 < 4 * min(bad, good) < max(bad, good)
            middle = rounded(math.sqrt(bad * good), 2) if apart else (bad + good) / 2
            middle = Fraction(math.floor(middle)) if whole else rounded(middle, 14)
            if middle in (bad, good):
                break
            if (sign := _sign(excess(middle))) == 0 and 0 in wanted and not whole:
                return bad, middle
            bad, good = (bad, middle) if sign in wanted else (middle, good)
        return bad, good

    def _outward(self, name: str, start: Fraction) -> Iterator[Fraction]:
        low, high = self.limits(name)
        size = abs(start) or Fraction(1)
        for ratio in (Fraction(11, 10), *(Fraction(2) ** power for power in (1, 2, 4, 7, 11, 16, 24, 34, 48, 80))):
            if name == "tau":
                options = [rounded(1 / (1 + (1 / start - 1) * r), 12) for r in (ratio, 1 / ratio)]
            else:
                options = [start + size * (ratio - 1), start / ratio, start - size * (ratio - 1)]
            for value in options:
                value = (
                    Fraction(math.ceil(value) if value > start else math.floor(value)) if name in self.whole else value
                )
                if low <= value <= high or (name in ("n", "k", "tau") and ratio.denominator == 1):
                    yield min(max(value, low), high)

    def _making_whole(self, clause: sp.Basic, name: str, population: Any, params: Params) -> Iterator[Fraction]:
        """Close values of a real parameter at which the argument of a floor or a ceiling may be whole."""
        for step in sp.ordered(clause.atoms(sp.floor, sp.ceiling)):
            (inner,) = step.args
            now = self.value(inner, population, params) if name in self.names_in(inner) else None
            ends = None if now is None else fractions_around(now)
            if ends is None:
                continue
            for shift in (0, 1, -1):
                if (root := self.root(inner - (round(ends[0]) + shift), name, population, params)) is not None:
                    yield from dict.fromkeys(root.limit_denominator(most) for most in (10**4, _LONGEST_DENOMINATOR))

    def _aligned(self, clause: sp.Basic, name: str, params: Params) -> Iterator[Fraction]:
        """Close values at which something in the comparison may become whole."""
        value, numbers = params[name], _numbers(clause) | {params[other].denominator for other in self.names_in(clause)}
        if name == "tau":
            sizes = [int(params["n"]) + step for step in (0, -1, 1)] if "n" in params else []
            yield from (
                Fraction(min(max(round(value * size), 1), size - 1), size) for size in (*sizes, *numbers) if size > 1
            )
            return
        yield from (round(value) + Fraction(step) for step in (0, 1, -1, 2, -2, 3, 4, 5, 6))
        for number in sorted(numbers | {math.lcm(*numbers)}):
            yield from (Fraction(max(round(value / number), 1) * number + step) for step in (0, 1, -1))

    def _shaken(self, clause: sp.Basic, name: str, params: Params, rng: np.random.Generator) -> Params:
        """After a move has failed: a multiple of a number in the comparison, or else another size altogether."""
        (low, high), value = self.limits(name), params[name]
        if name in self.whole and clause.rel_op == "==" and rng.random() < 0.6:
            options = list(self._aligned(clause, name, params))
            value = options[rng.integers(len(options))]
        elif name == "tau":
            value = Fraction(int(rng.integers(1, 20)), 20)
        else:
            value = rounded(10 ** rng.uniform(0 if name in self.whole else -3, 3), 1)
        return params | {name: min(max(value, low), high)}


def is_costly(condition: sp.Basic) -> bool:
    """Whether a move into it takes many values of the law's terms: it has an equality in them, solved or not."""
    equalities = condition.atoms(sp.Eq)
    return condition.has(Root) or any(each.has(Functional, OfLaw) and not each.has(sp.floor) for each in equalities)


def is_about_existence(clause: sp.Basic) -> bool:
    """Whether it says that an equality has a solution. Where that fails, nothing shows which way to move."""
    return isinstance(clause, sp.Eq) and isinstance(clause.lhs, Finite)


def _sign(value: Real | None) -> int | None:
    """A value that floats cannot tell from 0 is taken for 0, and the judge has the last word."""
    return None if value is None else bool(value > 0) - bool(value < 0)


@lru_cache(maxsize=4096)
def _excess(clause: sp.Basic) -> sp.Expr:
    return clause.lhs - clause.rhs


@lru_cache(maxsize=4096)
def _symbols(expr: sp.Basic) -> frozenset[sp.Symbol]:
    return frozenset(expr.free_symbols)


@lru_cache(maxsize=4096)
def _depends_on(expr: sp.Basic) -> frozenset[str]:
    """The names that a formula's value depends on, whether or not they are written in it."""
    plain = unfolded(expr)
    names = {symbol.name for symbol in plain.free_symbols}
    if plain.has(Random):
        names.add("n")
    if plain.has(h_q):
        names.add("tau")
    is_opaque = any(not isinstance(term, _PLAIN_TERMS) for term in plain.atoms(Quantity))
    if is_opaque or plain.has(Q_hat, k, b_upper, *HOLDING_B):  # k may stand for an estimator's rank
        names |= {"n", "k", "tau"}
    return frozenset(names)


@lru_cache(maxsize=4096)
def _is_plain(expr: sp.Basic, names: frozenset[str]) -> bool:
    return not expr.has(Quantity) and all(symbol.name in names for symbol in _symbols(expr))


@lru_cache(maxsize=1024)
def _in_order(condition: sp.And) -> list[sp.Basic]:
    """Clauses about the law come last, as they may need the others in order to be evaluated. Of those, one
    that says that a root exists comes first."""
    return sorted(sp.ordered(condition.args), key=lambda each: (each.has(Quantity), not is_about_existence(each)))


@lru_cache(maxsize=1024)
def _numbers(clause: sp.Basic) -> frozenset[int]:
    parts = {abs(part) for number in clause.atoms(sp.Rational) for part in (number.p, number.q)}
    return frozenset({1, *(part for part in parts if 0 < part < MAX_N)})
