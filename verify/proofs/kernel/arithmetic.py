"""Whether some formulas entail another, as a question about polynomials over the reals.

Whatever is not a polynomial becomes an unknown that keeps a few true facts. That can lose a proof, and never makes one.
The question is SMT-LIB text, so another solver can be asked the very same thing.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, combinations_with_replacement
from math import prod
from typing import Any

import sympy as sp
import z3

from bounds.formulas import constant_values
from verify.proofs import formulas as f
from verify.proofs.formulas import AtMost, Both, Either, Equal, Formula, If, Less

Attempts = tuple[tuple[str, int, int], ...]

ATTEMPTS: Attempts = (("qfnra-nlsat", 300_000, 0), ("smt", 10_000, 0), ("qfnra-nlsat", 1_000_000, 1))
"""Z3's method, its limit in units of work, and its seed. No clock is involved."""

QUICK_ATTEMPTS = (("qfnra-nlsat", 100_000, 0),)
"""For trying one tactic after another, where most questions have the answer no."""

_attempts: ContextVar[Attempts] = ContextVar("attempts", default=ATTEMPTS)

_WORDS = {Both: "and", Either: "or", f.Not: "not", If: "=>", AtMost: "<=", Less: "<", Equal: "="}
_MOST_POWER = 64
_CONSTANT_SCALE = 10**9
"""Z3 is told between which neighbouring multiples of 1e-9 a constant lies."""


@lru_cache(maxsize=2**12)
def question(goal: Formula, given: tuple[Formula, ...]) -> str:
    """SMT-LIB that has no solution only if the goal follows."""
    script = _Script()
    asserted = [*map(script.formula, (*given, ~goal)), *map(script.formula, list(script.links())), *script.known]
    return "\n".join(["(set-logic QF_NRA)", *script.declared, *(f"(assert {a})" for a in asserted), "(check-sat)\n"])


@contextmanager
def quickly() -> Iterator[None]:
    """Z3 gets less work inside this block. That can lose a proof, and never makes one."""
    token = _attempts.set(QUICK_ATTEMPTS)
    try:
        yield
    finally:
        _attempts.reset(token)


def has_no_solution(script: str) -> bool:
    return _is_unsatisfiable(script, _attempts.get())


@lru_cache(maxsize=2**14)
def _is_unsatisfiable(script: str, attempts: Attempts) -> bool:
    for method, work, seed in attempts:
        solver = z3.Tactic(method, z3.Context()).solver()
        solver.set("rlimit", work, "random_seed" if method == "smt" else "seed", seed)
        solver.set("ctrl_c", False)  # or Z3 would take Ctrl-C for itself, and answer that it does not know
        solver.from_string(script)
        if (answer := solver.check()) != z3.unknown:
            return bool(answer == z3.unsat)
    return False


class _Unknown(sp.Symbol): ...


class _Script:
    def __init__(self) -> None:
        self.unknowns: dict[Any, _Unknown] = {}
        self.declared: list[str] = []
        self.known: dict[str, None] = {}
        self._positive: set[str] = set()
        self._on_exp: list[tuple[Formula, sp.Expr, sp.Expr]] = []

    def formula(self, formula: Formula) -> str:
        if not isinstance(formula, Formula):
            raise f.Refused(f"{formula} is neither true nor false")
        if type(formula) not in _WORDS:
            return self._unknown(formula, "Bool")
        if not isinstance(formula, f.Compare):
            word, parts = _WORDS[type(formula)], list(map(self.formula, formula.args))
            return f"(not {parts[0]})" if word == "not" else _joined(word, parts or [str(word == "and").lower()])
        difference, divisors = formula.args[0] - formula.args[1], dict[str, None]()
        top, bottom = self._ratio(difference, divisors)
        top = _joined("*", [top, *(name for name, power in bottom.items() if power % 2 and name not in self._positive)])
        if not bottom and all(side.is_integer for side in formula.args):
            self.known[f"(or (<= {top} (- 1)) (= {top} 0) (>= {top} 1))"] = None
        cleared = f"({_WORDS[type(formula)]} {top} 0)"
        if not divisors:
            return cleared
        return f"(ite {_joined('or', [f'(= {d} 0)' for d in divisors])} {self._unknown(formula, 'Bool')} {cleared})"

    def _ratio(self, term: sp.Expr, divisors: dict[str, None]) -> tuple[str, Counter[str]]:
        """A numerator and the factors of a denominator. They give the term unless one of `divisors` is 0."""
        if term.is_Rational:
            size = str(abs(term.p)) if term.q == 1 else f"(/ {abs(term.p)} {term.q})"
            return size if term.p >= 0 else f"(- {size})", Counter()
        if term.is_Add or term.is_Mul:
            parts, bottom = [self._ratio(arg, divisors) for arg in term.args], Counter[str]()
            for _, below in parts:
                bottom = bottom | below if term.is_Add else bottom + below
            tops = [_joined("*", [top, *(bottom - below).elements()]) if term.is_Add else top for top, below in parts]
            return _joined("+" if term.is_Add else "*", tops), bottom
        base, power = (term.args[0], -1) if isinstance(term, f.Inverse) else (term, 1)
        if term.is_Pow and term.exp.is_Rational and abs(term.exp.p) <= _MOST_POWER:
            base, power = sp.Pow(term.base, sp.Rational(1, term.exp.q), evaluate=term.exp.q == 1), term.exp.p
        if power == 1:
            return term.name if isinstance(term, _Unknown) else self._unknown(term, "Real"), Counter()
        top, bottom = self._ratio(base, divisors)
        if power > 0:
            return _joined("*", [top] * power), Counter([*bottom.elements()] * power)
        if base.is_positive and self._positive.issuperset(bottom):
            self._positive.add(top)
        else:
            divisors[top] = None
        return _joined("*", ["1", *[*bottom.elements()] * -power]), Counter({top: -power})

    def _unknown(self, expr: Any, sort: str) -> str:
        if expr not in self.unknowns:
            u = self.unknowns[expr] = _Unknown(f"x{len(self.unknowns)}", real=True)
            self.declared.append(f"(declare-const {u} {sort})")
            self.known |= dict.fromkeys(map(self.formula, self._facts_of(expr, u) if sort == "Real" else ()))
        return str(self.unknowns[expr].name)

    def _facts_of(self, term: sp.Expr, u: sp.Expr) -> Iterator[Formula]:
        if term.is_nonnegative:
            yield AtMost(1, u) if term.is_positive and term.is_integer else (Less if term.is_positive else AtMost)(0, u)
        if constant_values.is_constant(term) and not _is_small_root(term):
            steps = constant_values.floor(_CONSTANT_SCALE * term)
            if steps is not None:
                low, high = sp.Rational(steps, _CONSTANT_SCALE), sp.Rational(steps + 1, _CONSTANT_SCALE)
                yield AtMost(low, u) & AtMost(u, high)
        match term:
            case sp.exp(args=(x,)):
                self._on_exp.append((Both(), x, u))
                yield Less(1 + x, u) | (Equal(x, 0) & Equal(u, 1))
            case sp.log(args=(x,)) | f.Log(args=(x,)):
                self._on_exp.append((Less(0, x), u, x))
                yield If(Less(0, x), Less(1 + u, x) | (Equal(u, 0) & Equal(x, 1)))
            case f.Root(args=(x, q)) if q <= _MOST_POWER:
                yield If(AtMost(0, x), Equal(u**q, x))
            case sp.Pow(args=(x, sp.Rational(p=1, q=q))) if q <= _MOST_POWER:
                yield If(AtMost(0, x), Equal(u**q, x) & AtMost(0, u))
            case f.Power(args=(base, exponent)):
                yield If(Less(0, base), Equal(u, sp.exp(exponent * f.Log(base))))
                yield If(AtMost(0, base) & AtMost(0, exponent), AtMost(0, u))
            case sp.Abs(args=(x,)):
                yield AtMost(0, u) & (Equal(u, x) | Equal(u, -x))
            case sp.Min() | sp.Max():
                yield Either(*(Equal(u, x) for x in term.args))
                yield from (AtMost(u, x) if isinstance(term, sp.Min) else AtMost(x, u) for x in term.args)
            case sp.floor(args=(x,)) | sp.ceiling(args=(x,)):
                yield AtMost(u, x) & Less(x, u + 1) if isinstance(term, sp.floor) else AtMost(x, u) & Less(u - 1, x)
            case f.When(args=(condition, this, otherwise)):
                yield If(condition, Equal(u, this)) & (condition | Equal(u, otherwise))

    def links(self) -> Iterator[Formula]:
        """Equal arguments give equal values. The exponential rises, and turns a sum into a product."""
        named = [key for key in self.unknowns if isinstance(key, f.Named) and not key.binds_outcome]
        for a, b in combinations([key for key in named if not isinstance(key, f.Root | f.Log)], 2):
            pairs = [(x, y) for x, y in zip(_flat(a), _flat(b), strict=False) if x != y]
            numbers = all(isinstance(x, sp.Expr) and isinstance(y, sp.Expr) and not (x - y).is_number for x, y in pairs)
            if type(a) is type(b) and len(_flat(a)) == len(_flat(b)) and numbers:
                same = If(a, b) & If(b, a) if isinstance(a, Formula) else Equal(a, b)
                yield If(Both(*(Equal(x, y) for x, y in pairs)), same)
        points = [*self._on_exp, (Both(), sp.S.Zero, sp.S.One)]
        marks = {key: Fraction(pow(7919, i, 999983)) for i, both in enumerate(self.unknowns.items(), 3) for key in both}
        for (p, x, y), (q, u, v) in combinations(points, 2):
            yield If(p & q, Either(Less(x, u) & Less(y, v), Equal(x, u) & Equal(y, v), Less(u, x) & Less(v, y)))
        marked = {point: (_mark(point[1], marks), _mark(point[2], marks)) for point in points}
        sums, products = ({mark[side]: point for point, mark in marked.items()} for side in (0, 1))
        for one, other in combinations_with_replacement(points[:-1], 2):
            (p, x, y), (q, u, v), first, second = one, other, marked[one], marked[other]
            if third := sums.get(first[0] + second[0]) or products.get(first[1] * second[1]):
                added, multiplied = Equal(x + u, third[1]), Equal(y * v, third[2])
                yield If(Both(p, q, third[0]), If(added, multiplied) & If(multiplied, added))


def _is_small_root(term: sp.Expr) -> bool:
    """Whether Z3 is told its exact equation, and needs no enclosure."""
    return bool(term.is_Pow and term.exp.is_Rational and term.exp.p == 1 and term.exp.q <= _MOST_POWER)


def _joined(word: str, parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"({word} {' '.join(parts)})"


def _flat(term: Any) -> list[sp.Basic]:
    return [part for arg in term.args for part in (arg.args if isinstance(arg, f.Each) else [arg])]


def _mark(term: sp.Expr, marks: dict[sp.Expr, Fraction]) -> Any:
    """The value at an arbitrary point. It only picks the sums that are worth a link."""
    if term.is_Add or term.is_Mul:
        return (sum if term.is_Add else prod)(_mark(arg, marks) for arg in term.args)
    if isinstance(term, f.Inverse) or (term.is_Pow and term.exp.is_Integer and abs(term.exp) <= _MOST_POWER):
        return (_mark(term.args[0], marks) or 1) ** int(term.exp if term.is_Pow else -1)
    return Fraction(term.p, term.q) if term.is_Rational else marks.get(term, Fraction(7, 13))
