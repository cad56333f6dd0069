"""How a derivation is written: numbered lines, each of which the kernel makes from the lines and theorems it cites.

A citation is a line, a theorem, or an instance such as `MARKOV(U=..., c=...)`, which gets a line of its own. What is
supposed is in force without being cited. A line from a closed `suppose` block is read as "if that, then this".
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from verify.proofs.formulas import (
    Both,
    Compare,
    Fn,
    ForAll,
    Formula,
    If,
    Not,
    Refused,
    Surely,
    conjuncts,
    formal,
    substituted,
    variables,
)
from verify.proofs.kernel import facts as kernel
from verify.proofs.kernel.facts import Fact
from verify.proofs.tactics import logic
from verify.proofs.theory.rules import MEAN_VALUE, Rule, Theorem
from verify.proofs.theory.terms import law

SPELLED = {"lam": "lambda", "first": "i_0", "last": "i_1", "size": "N"}
SUPPOSED = ("given", "suppose")


class Stuck(Refused):
    """A derivation stops after these lines, at a formula that does not follow: a premise, if there is a `theorem`."""

    def __init__(self, lines: Sequence["Line"], formula: Formula, reason: str, theorem: Theorem | None = None) -> None:
        super().__init__(reason)
        self.lines, self.formula, self.theorem = tuple(lines), formula, theorem


@dataclass(frozen=True)
class Move:
    """A citation that is one move of the kernel, made on the fact of `line` if there is one."""

    by: str
    make: Callable[..., Fact]
    line: "Line | None" = None


@dataclass(frozen=True, eq=False)
class Line:
    """`under` holds the suppositions of the blocks that it stands in, and `values` what was put into a theorem."""

    number: int
    fact: Fact
    by: str
    uses: tuple["Line", ...] = ()
    theorem: Theorem | None = None
    under: tuple[Formula, ...] = ()
    values: Mapping[str, Any] = field(default_factory=dict)

    @property
    def formula(self) -> Formula:
        return self.fact.formula

    def __call__(self, **values: Any) -> Move:
        """The line with other terms for its free variables."""
        return Move("substitution", lambda fact: kernel.instantiate(fact, named(fact.formula, values)), self)

    def at(self, *values: Any, which: int = 0) -> Move:
        """What it says of all values, at these."""
        return Move("special case", lambda fact: logic.specialised(fact, values, which), self)

    def of(self, symbol: sp.Symbol) -> Formula:
        """What its "for some" says of the value that it speaks of, here called `symbol`."""
        for part in conjuncts(self.fact.formula):
            if isinstance(part, Not) and isinstance(part.args[0], ForAll):
                return Both(part.args[0].args[0](symbol).args[0])
        raise Refused("it does not say that something exists")

    def for_some(self, symbol: sp.Symbol) -> Move:
        """The line holds if any value of the symbol is as its block supposed."""
        return Move("any such value", lambda fact: logic.for_some(fact, symbol), self)


def named(formula: Formula, values: Mapping[str, Any]) -> dict[Any, Any]:
    """The values, keyed by the formula's variables in place of their names."""
    known = {getattr(one, "__name__", None) or one.name: one for one in variables(formula)}
    if missing := [name for name in values if SPELLED.get(name, name) not in known]:
        raise Refused(f"it has no variable {missing[0]}")
    return {known[SPELLED.get(name, name)]: value for name, value in values.items()}


def definition(term: Any) -> Move:
    return Move("definition", lambda: kernel.unfold(term))


def spelled_out(term: Any) -> Any:
    """What a named term or formula stands for."""
    return substituted(term.meaning[1], dict(zip(term.meaning[0], term.args, strict=True)))


def derivative(function: Fn, at: Any) -> Move:
    return Move("differentiation", lambda: kernel.differentiate(function, at))


def example(formula: Formula, *values: Any) -> Move:
    """Links a "for all" or a "for some" to what it says at these values."""
    return Move("logic", lambda: logic.instance_of(formula, values))


@dataclass
class Proof:
    """A derivation being written. The line numbered `without` is left out, to show that it is needed.

    A `draft` assumes the lemmas that it cites and does not check them. They stay hypotheses, so it derives nothing.
    """

    goal: Formula
    without: int | None = None
    draft: bool = False
    lines: list[Line] = field(default_factory=list)
    given: list[Line] = field(default_factory=list)
    defining: list[Any] = field(default_factory=list)
    """Citations that show the terms of the statement to be defined, where what is given does not."""

    _under: tuple[Formula, ...] = ()
    _known: dict[Formula, Line] = field(default_factory=dict)
    _supposed: list[Line] = field(default_factory=list)

    def take(self, *given: Formula) -> None:
        self.given += [self._add(kernel.assume(formula), "given") for formula in given]

    @contextmanager
    def suppose(self, *conditions: Any) -> Iterator[Line]:
        before = self._under, dict(self._known), list(self._supposed)
        self._under += (Both(*conditions),)
        try:
            yield self._add(kernel.assume(self._under[-1]), "suppose")
        finally:
            self._under, self._known, self._supposed = before

    def have(self, formula: Any, *cites: Any, over: Sequence[sp.Symbol] = ()) -> Line:
        """A formula that follows from what is cited by arithmetic. `over` names what a "for all" ranges over."""
        goal = formal(formula)
        cited = [self.cite(cite) for cite in cites]
        said = [self._known[part] for part in conjuncts(goal) if part in self._known]
        rest = Both(*(part for part in conjuncts(goal) if part not in self._known))
        used = self._with_context(rest, cited) if rest != Both() else []
        try:
            fact = logic.entail(rest, list(map(self._fact, used)), over)
            fact = kernel.arithmetic(goal, fact, *map(self._fact, said)) if said else fact
        except Refused as refusal:
            raise Stuck(self.lines, goal, str(refusal)) from None
        return self._add(fact, "arithmetic" if rest != Both() else "logic", [*used, *said])

    def qed(self, *cites: Any, over: Sequence[sp.Symbol] = ()) -> Line:
        """The goal. If it is just what one theorem gives, that line is the last."""
        lines = [self.cite(cite) for cite in cites]
        if lines and lines[-1] is self.lines[-1] and not lines[-1].under and lines[-1].fact.formula == self.goal:
            return lines[-1]
        return self.have(self.goal, *lines, over=over)

    def by(self, cite: Any, *cites: Any, over: Sequence[sp.Symbol] = ()) -> Line:
        """The conclusion of a theorem, whose premises all follow from the other citations."""
        return self._applied(cite, [self.cite(one) for one in cites], over, wholly=True)

    def rises(self, z: sp.Symbol, term: Any, low: Any, high: Any, *cites: Any) -> Line:
        """The term is no less at z = high than at z = low, as its derivative is not negative in between."""
        function = Fn(z, term)
        return self.by(MEAN_VALUE(g=function, u=low, v=high), derivative(function, z), *cites, over=[z])

    def induct(self, formula: Any, j: sp.Symbol, start: Any, step: int, *cites: Any) -> Line:
        """For each j from `start` on. The last citation takes it from j - step to j, the rest start it."""
        *first, passes = map(self.cite, cites)
        used = self._with_context(formal(formula), first)
        principle = kernel.induction(formula, j, start, step)
        *base, each = conjuncts(principle.formula.args[0])
        try:
            begun = logic.entail(Both(*base), list(map(self._fact, used)))
            shifted = kernel.instantiate(self._fact(passes), {j: j + step})
            carried = logic.entail(each, [shifted, *map(self._fact, self._with_context(each, []))], [j])
        except Refused as refusal:
            raise Stuck(self.lines, formal(formula), str(refusal)) from None
        return self._add(kernel.specialise(kernel.detach(principle, begun, carried), j), "induction", [*used, passes])

    def cite(self, cite: Any) -> Line:
        """A citation as a line."""
        return cite if isinstance(cite, Line) else self._applied(cite, [], (), wholly=False)

    def _applied(self, cite: Any, cited: list[Line], over: Sequence[sp.Symbol], wholly: bool) -> Line:
        """Unless `wholly`, premises that are not quantified may stay, as a condition of the line."""
        fact, by, used, theorem = self._made(cite)
        if isinstance(fact.formula, If):
            found = [self._known[part] for part in conjuncts(fact.formula.args[0]) if part in self._known]
            left = [part for part in conjuncts(fact.formula.args[0]) if part not in self._known]
            hard = [part for part in left if theorem and isinstance(part, ForAll | Surely)]
            met = list(map(self._fact, found))
            for premise in [*hard, *([Both(*easy)] if (easy := [p for p in left if p not in hard]) else [])]:
                lines = self._with_context(premise, cited)
                with suppress(Refused):
                    met.append(logic.entail(premise, list(map(self._fact, lines)), over))
                    found += lines
                    continue
                if wholly or premise in hard:
                    raise Stuck(self.lines, premise, "this premise is not met", theorem)
            fact, used = kernel.detach(fact, *met), [*used, *found]
        return self._add(fact, by, used, theorem, cite[1] if isinstance(cite, tuple) else {})

    def _made(self, cite: Any) -> tuple[Fact, str, list[Line], Theorem | None]:
        if isinstance(cite, Move):
            used = [cite.line] if cite.line else []
            return cite.make(*map(self._fact, used)), cite.by, used, None
        theorem, values = cite if isinstance(cite, tuple) else (cite, {})
        if self.draft and not isinstance(theorem, Rule):
            return logic.assumed(theorem.statement, named(theorem.statement, values)), theorem.name, [], theorem
        try:
            fact = kernel.rule(theorem.name) if isinstance(theorem, Rule) else theorem.fact
        except Refused:
            raise Refused(f"it rests on “{theorem.name}”, which is not derived") from None
        return kernel.instantiate(fact, named(fact.formula, values)), theorem.name, [], theorem

    def _with_context(self, goal: Formula, cited: Sequence[Line]) -> list[Line]:
        """With the lines that say part of the goal outright, and the suppositions that bear on it."""
        lines = [*cited, *(self._known[part] for part in conjuncts(goal) if part in self._known)]
        about = variables(goal).union(*(variables(line.fact.formula) for line in cited)) - {law}
        for _ in range(2):
            near = [line for line in self._supposed if variables(line.fact.formula) & about]
            about = about.union(*(variables(line.fact.formula) for line in near)) - {law}
        return list(dict.fromkeys([*lines, *near]))

    def _fact(self, line: Line) -> Fact:
        """What the line says here."""
        closed = [formula for formula in line.under if formula not in self._under]
        return kernel.discharge(line.fact, *closed) if closed else line.fact

    def _add(self, fact: Fact, by: str, used: Sequence[Line] = (), theorem: Any = None, values: Any = ()) -> Line:
        number = len(self.lines) + 1
        fact = kernel.arithmetic(Both()) if number == self.without else fact
        line = Line(number, fact, by, tuple(dict.fromkeys(used)), theorem, self._under, dict(values))
        self.lines.append(line)
        self._known |= dict.fromkeys(conjuncts(fact.formula), line)
        if by in SUPPOSED and _is_arithmetical(fact.formula):
            self._supposed.append(line)
        return line


def _is_arithmetical(formula: Formula) -> bool:
    if isinstance(formula, Compare | ForAll):
        return isinstance(formula, Compare)
    return any(_is_arithmetical(part) for part in formula.args if isinstance(part, Formula))
