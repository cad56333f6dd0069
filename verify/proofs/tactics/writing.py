"""How a derivation is written: numbered lines, each of which the kernel makes from the lines and theorems it cites.

A derivation is a function that is given a `Proof` and adds lines to it, much as one writes a proof by hand:

    >>> from verify.proofs.theory.terms import x
    >>> p = Proof(goal=formal(x**2 >= 1))
    >>> p.take(formal(x >= 2))
    >>> last_line = p.qed()
    >>> last_line.number, last_line.by, [line.number for line in last_line.uses]
    (2, 'arithmetic', [1])

A `Citation` is an earlier line, a theorem, an instance such as `MARKOV(U=..., c=...)`, or a `Move` (one rule of
inference) such as `definition(term)`. Each citation that is not already a line gets a line of its own. What is given or
supposed is in force without being cited, if it has a comparison outside any "for all" and is linked to the goal by
shared variables. A line from a closed `suppose` block is read as "if that supposition, then this".

None of this is trusted. Each line holds a `Fact`, which only the kernel (`kernel/facts.py`) can make.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import sympy as sp

from verify.proofs.formulas import (
    Both,
    Compare,
    Expression,
    Fn,
    ForAll,
    Formula,
    FormulaLike,
    If,
    Not,
    Refused,
    Surely,
    TermLike,
    Variable,
    conjuncts,
    formal,
    name_of,
    substituted,
    variables,
)
from verify.proofs.kernel import facts
from verify.proofs.kernel.facts import Fact
from verify.proofs.tactics import logic
from verify.proofs.theory.rules import MEAN_VALUE, Rule
from verify.proofs.theory.terms import law
from verify.proofs.theory.theorem import Instance, Theorem

SYMBOL_NAMES = {"lam": "lambda", "first": "i_0", "last": "i_1", "size": "N"}
"""The keywords that differ from the name of the symbol that they stand for, as in `THEOREM(lam=...)` for lambda."""

HYPOTHESIS_LABELS = ("given", "suppose")
"""What `Line.by` is for a line that is assumed, and not derived."""

_RELEVANCE_ROUNDS = 2
"""Through how many shared variables a supposition may be linked to a goal, and still be used without being cited.

It decides only what Z3 is given, and so which proofs go through.
"""


# Lines, and what can be cited


@dataclass(frozen=True, eq=False)
class Line:
    """One numbered line of a derivation."""

    number: int
    fact: Fact
    by: str
    """How it is justified: the name of a theorem, or a word such as `given` or `arithmetic`."""

    uses: tuple["Line", ...] = ()
    theorem: Theorem | None = None
    under: tuple[Formula, ...] = ()
    """The suppositions of the blocks in which it stands, the outermost first."""

    values: Mapping[str, Expression] = field(default_factory=dict)
    """What was put for the variables of its theorem."""

    @property
    def formula(self) -> Formula:
        return self.fact.formula

    def __call__(self, **values: Expression) -> "Move":
        """Cite the line with other terms for its free variables."""
        return Move("substitution", lambda fact: facts.instantiate(fact, by_variable(fact.formula, values)), self)

    def at(self, *values: TermLike, which: int = 0) -> "Move":
        """Cite what the line says of all values, at these. If it has several "for all" conjuncts, `which` picks one."""
        return Move("special case", lambda fact: logic.specialised(fact, values, which), self)

    def of(self, symbol: sp.Symbol) -> Formula:
        """Return A(symbol), for a line that says "for some x, A(x)". Suppose it, to reason about such a value."""
        for part in conjuncts(self.formula):
            match part:
                case Not(operand=ForAll(condition=fails_at)):
                    return Both(fails_at(symbol).operand)
        raise Refused("it does not say that something exists")

    def for_some(self, symbol: sp.Symbol) -> "Move":
        """Cite a line of a closed block as: if its supposition holds for some value of the symbol, then this."""
        return Move("any such value", lambda fact: logic.for_some(fact, symbol), self)


@dataclass(frozen=True)
class Move:
    """A citation that applies a rule of inference. `make` is given the fact of `line`, or nothing if there is none."""

    by: str
    make: Callable[..., Fact]
    line: Line | None = None


Citation: TypeAlias = Line | Move | Theorem | Instance
"""Anything by which a step can be justified."""


class Derived(Theorem, ABC):
    """A theorem that has a derivation of its own. `Lemma`, in `lemmas.py`, is the one kind."""

    @property
    @abstractmethod
    def fact(self) -> Fact:
        """The statement as a fact of the kernel. It raises `Refused` if the derivation fails."""


def definition(term: sp.Basic) -> Move:
    """Cite the definition of a named term or formula, at the arguments that it is given."""
    return Move("definition", lambda: facts.unfold(term))


def derivative(function: Fn, at: TermLike) -> Move:
    """Cite the derivative of a function at a point. The conditions for it to exist are its premises."""
    return Move("differentiation", lambda: facts.differentiate(function, at))


def special_case(formula: Formula, *values: TermLike) -> Move:
    """Cite that a "for all" implies its case at these values, or that a "for some" follows from its case at them."""
    return Move("logic", lambda: logic.instance_of(formula, values))


def definition_body(term: sp.Basic) -> sp.Basic:
    """Return what a named term or formula stands for. This proves nothing: cite `definition(term)` for that."""
    parameters, body = term.meaning
    return substituted(body, dict(zip(parameters, term.args, strict=True)))


def by_variable(formula: Formula, values: Mapping[str, Expression]) -> dict[Variable, Expression]:
    """Return the values keyed by the formula's free variables, in place of the keywords that name those."""
    variable_named = {name_of(variable): variable for variable in variables(formula)}
    substitution = {}
    for keyword, value in values.items():
        name = SYMBOL_NAMES.get(keyword, keyword)
        if name not in variable_named:
            raise Refused(f"it has no variable {keyword}")
        substitution[variable_named[name]] = value
    return substitution


# A derivation in progress


class Stuck(Refused):
    """A derivation stops after these lines, at a formula that does not follow.

    If there is a `theorem`, then the formula is a premise of it.
    """

    def __init__(self, lines: Sequence[Line], formula: Formula, reason: str, theorem: Theorem | None = None) -> None:
        super().__init__(reason)
        self.lines = tuple(lines)
        self.formula = formula
        self.theorem = theorem


class _Cited(NamedTuple):
    """What a citation gives before any of its premises is met, and what its line will record about it."""

    fact: Fact
    by: str
    uses: list[Line]
    theorem: Theorem | None
    values: Mapping[str, Expression]


@dataclass
class Proof:
    """A derivation that is being written. Its methods add lines, and raise `Stuck` if a step does not follow.

    A citation that the kernel cannot make at all raises a plain `Refused`.

    Where a method takes `over`, those symbols stand for the variables of any "for all" that has to be shown. A cited
    line that mentions such a symbol is thereby used at that same value.
    """

    goal: Formula
    without: int | None = None
    """The number of a line to leave out. The tests use it to show that each line is needed."""

    draft: bool = False
    """Whether cited lemmas are assumed and not checked. They stay hypotheses, so a draft derives nothing."""

    lines: list[Line] = field(default_factory=list)
    given: list[Line] = field(default_factory=list)
    """The lines that state the premises, in their order."""

    defining: list[Citation] = field(default_factory=list)
    """Citations that show the terms of the statement to be defined, where what is given does not."""

    _open_suppositions: tuple[Formula, ...] = ()
    _line_stating: dict[Formula, Line] = field(default_factory=dict)
    """For each conjunct of a line that is in scope, the latest line that states it."""

    _arithmetic_hypotheses: list[Line] = field(default_factory=list)
    """The given and supposed lines that are in scope, and that may be used without being cited."""

    def take(self, *given: Formula) -> None:
        """State the premises, one to a line."""
        self.given += [self._add_line(facts.assume(formula), "given") for formula in given]

    @contextmanager
    def suppose(self, *conditions: FormulaLike) -> Iterator[Line]:
        """Open a block in which the conditions are assumed, and give the line that states them."""
        outer_scope = (self._open_suppositions, dict(self._line_stating), list(self._arithmetic_hypotheses))
        supposition = Both(*conditions)
        self._open_suppositions += (supposition,)
        try:
            yield self._add_line(facts.assume(supposition), "suppose")
        finally:
            self._open_suppositions, self._line_stating, self._arithmetic_hypotheses = outer_scope

    def have(self, formula: FormulaLike, *cites: Citation, over: Sequence[sp.Symbol] = ()) -> Line:
        """Add a formula that follows by arithmetic from what is cited."""
        goal = formal(formula)
        cited = [self.cite(cite) for cite in cites]
        already_stated = self._lines_stating(goal)
        to_show = Both(*self._unstated_parts(goal))
        is_restatement = to_show == Both()
        used = [] if is_restatement else self._with_context(to_show, cited)
        try:
            fact = logic.entail(to_show, self._facts_of(used), over)
            if already_stated:
                fact = facts.arithmetic(goal, fact, *self._facts_of(already_stated))
        except Refused as refusal:
            raise Stuck(self.lines, goal, str(refusal)) from None
        return self._add_line(fact, "logic" if is_restatement else "arithmetic", [*used, *already_stated])

    def qed(self, *cites: Citation, over: Sequence[sp.Symbol] = ()) -> Line:
        """End with the goal, as `have` would. If the last citation has just stated the goal, no line is added."""
        cited = [self.cite(cite) for cite in cites]
        if cited:
            last = cited[-1]
            if last is self.lines[-1] and not last.under and last.formula == self.goal:
                return last
        return self.have(self.goal, *cited, over=over)

    def by(self, cite: Citation, *cites: Citation, over: Sequence[sp.Symbol] = ()) -> Line:
        """Add the conclusion of a theorem or a move, all of whose premises follow from the other citations."""
        supporting = [self.cite(other) for other in cites]
        return self._apply(cite, supporting, over, needs_every_premise=True)

    def rises(self, z: sp.Symbol, term: TermLike, low: TermLike, high: TermLike, *cites: Citation) -> Line:
        """Add that the term is no less at z = high than at z = low, as its derivative is not negative in between."""
        function = Fn(z, term)
        return self.by(MEAN_VALUE(g=function, u=low, v=high), derivative(function, z), *cites, over=[z])

    def induct(self, formula: FormulaLike, j: sp.Symbol, start: TermLike, step: int, *cites: Citation) -> Line:
        """Add that the formula holds for each j from `start` on, upward if `step` is 1 and downward if it is -1.

        The last citation takes the formula from j - step to j. The others show it at `start`.
        """
        *base_lines, step_line = map(self.cite, cites)
        used = self._with_context(formal(formula), base_lines)
        principle = facts.induction(formula, j, start, step)
        *base_parts, step_premise = conjuncts(principle.formula.premise)
        try:
            base_case = logic.entail(Both(*base_parts), self._facts_of(used))
            to_the_next = facts.instantiate(self._fact_of(step_line), {j: j + step})
            context = self._facts_of(self._with_context(step_premise, []))
            inductive_step = logic.entail(step_premise, [to_the_next, *context], [j])
        except Refused as refusal:
            raise Stuck(self.lines, formal(formula), str(refusal)) from None
        for_every_j = facts.modus_ponens(principle, base_case, inductive_step)
        return self._add_line(facts.specialise(for_every_j, j), "induction", [*used, step_line])

    def cite(self, cite: Citation) -> Line:
        """Return a citation as a line. A premise that is not met stays as a condition, unless it is quantified."""
        if isinstance(cite, Line):
            return cite
        return self._apply(cite, [], (), needs_every_premise=False)

    def _apply(
        self, cite: Citation, supporting: list[Line], over: Sequence[sp.Symbol], *, needs_every_premise: bool
    ) -> Line:
        """Add the line for a citation, less those of its premises that earlier lines state or `supporting` implies."""
        fact, by, uses, theorem, values = self._resolve(cite)
        if not isinstance(fact.formula, If):
            return self._add_line(fact, by, uses, theorem, values)

        used = self._lines_stating(fact.formula.premise)
        met = self._facts_of(used)
        unstated = self._unstated_parts(fact.formula.premise)
        # A theorem's quantified premises are shown one by one, and must be met. The rest are shown together.
        quantified = [part for part in unstated if theorem and isinstance(part, ForAll | Surely)]
        plain = [part for part in unstated if part not in quantified]
        to_show = [*quantified, Both(*plain)] if plain else quantified
        for premise in to_show:
            lines = self._with_context(premise, supporting)
            shown = self._try_to_show(premise, lines, over)
            if shown is not None:
                met.append(shown)
                used += lines
            elif needs_every_premise or premise in quantified:
                raise Stuck(self.lines, premise, "this premise is not met", theorem)
        return self._add_line(facts.modus_ponens(fact, *met), by, [*uses, *used], theorem, values)

    def _try_to_show(self, formula: Formula, lines: Sequence[Line], over: Sequence[sp.Symbol]) -> Fact | None:
        """Return the formula as a fact, or None if it does not follow from these lines."""
        try:
            return logic.entail(formula, self._facts_of(lines), over)
        except Refused:
            return None

    def _resolve(self, cite: Citation) -> _Cited:
        """Have the kernel make the fact that a move, a theorem or an instance stands for."""
        if isinstance(cite, Move):
            uses = [cite.line] if cite.line else []
            return _Cited(cite.make(*self._facts_of(uses)), cite.by, uses, None, {})
        if isinstance(cite, Line):
            raise TypeError("`by` applies a theorem or a move, and not a line: use `have`")
        theorem, values = cite if isinstance(cite, Instance) else cite()
        if self.draft and not isinstance(theorem, Rule):
            instance = logic.assumed(theorem.statement, by_variable(theorem.statement, values))
        else:
            general = _fact_of_theorem(theorem)
            instance = facts.instantiate(general, by_variable(general.formula, values))
        return _Cited(instance, theorem.name, [], theorem, values)

    def _lines_stating(self, formula: Formula) -> list[Line]:
        """Return the lines in scope that state a conjunct of the formula outright."""
        return [self._line_stating[part] for part in conjuncts(formula) if part in self._line_stating]

    def _unstated_parts(self, formula: Formula) -> list[Formula]:
        """Return the conjuncts of the formula that no line in scope states outright."""
        return [part for part in conjuncts(formula) if part not in self._line_stating]

    def _with_context(self, goal: Formula, cited: Sequence[Line]) -> list[Line]:
        """Return the cited lines, those that state part of the goal, and the hypotheses that bear on either.

        A hypothesis bears on a formula if they share a variable. The symbol `law`, which says which law a term is
        about, does not count, as nearly everything has it.
        """
        in_play = variables(goal).union(*(variables(line.formula) for line in cited)) - {law}
        relevant: list[Line] = []
        for _ in range(_RELEVANCE_ROUNDS):
            relevant = [line for line in self._arithmetic_hypotheses if variables(line.formula) & in_play]
            in_play = in_play.union(*(variables(line.formula) for line in relevant)) - {law}
        return list(dict.fromkeys([*cited, *self._lines_stating(goal), *relevant]))

    def _fact_of(self, line: Line) -> Fact:
        """Return what a line says here: each supposition of it whose block has closed becomes a premise."""
        closed = [supposition for supposition in line.under if supposition not in self._open_suppositions]
        return facts.discharge(line.fact, *closed) if closed else line.fact

    def _facts_of(self, lines: Iterable[Line]) -> list[Fact]:
        return [self._fact_of(line) for line in lines]

    def _add_line(
        self,
        fact: Fact,
        by: str,
        uses: Sequence[Line] = (),
        theorem: Theorem | None = None,
        values: Mapping[str, Expression] | None = None,
    ) -> Line:
        number = len(self.lines) + 1
        if number == self.without:
            fact = facts.arithmetic(Both())  # the line keeps its number, but says only "true"
        line = Line(number, fact, by, tuple(dict.fromkeys(uses)), theorem, self._open_suppositions, dict(values or {}))
        self.lines.append(line)
        self._line_stating |= dict.fromkeys(conjuncts(fact.formula), line)
        if by in HYPOTHESIS_LABELS and _is_arithmetical(fact.formula):
            self._arithmetic_hypotheses.append(line)
        return line


def _fact_of_theorem(theorem: Theorem) -> Fact:
    """Return a rule as an axiom, or a lemma as the fact that its derivation ends in."""
    if not isinstance(theorem, Rule | Derived):
        raise TypeError(f"“{theorem.name}” is neither a rule nor a lemma")
    try:
        return facts.rule(theorem.name) if isinstance(theorem, Rule) else theorem.fact
    except Refused:
        raise Refused(f"it rests on “{theorem.name}”, which is not derived") from None


def _is_arithmetical(formula: Formula) -> bool:
    """Whether the formula has a comparison that is not inside a "for all"."""
    if isinstance(formula, Compare):
        return True
    if isinstance(formula, ForAll):
        return False
    return any(_is_arithmetical(part) for part in formula.args if isinstance(part, Formula))
