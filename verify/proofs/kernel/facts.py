"""Facts, and the rules of inference that are the only means of making one. This file is the heart of what is trusted.

A fact Γ ⊢ A has a formula A and a set Γ of hypotheses. It says that, for all values of its free variables and on every
outcome, A is true if all of Γ is. An *outcome* is a point of the probability space: random terms depend on it through
the hidden variable `OUTCOME`, and "surely A" says that A holds on every outcome. A symbol ranges over what SymPy is
told to assume of it: a positive integer k over 1, 2, 3 and so on.

The logic is natural deduction. This is the whole interface, where Γ is the union of the hypotheses of the facts given:

    assume          A ⊢ A
    discharge       from Γ ⊢ B,            Γ less A ⊢ if A then B
    modus_ponens    from Γ ⊢ if A then B and Γ ⊢ A,    Γ ⊢ B
    instantiate     from Γ ⊢ A(x),         Γ ⊢ if t is in the range of x then A(t)    where x is not free in Γ
    generalise      from Γ ⊢ A(x),         Γ ⊢ for all x, A(x)                        where x is not free in Γ
    specialise      from Γ ⊢ for all x, A(x),          Γ ⊢ A(t)
    induction       ⊢ if A(s), and A(j) gives A(j + 1) for all j ≥ s, then A(j) for all j ≥ s
    rule            ⊢ one of the textbook theorems in `theory/rules.py`
    unfold          ⊢ a defined name equals its definition
    arithmetic      from Γ ⊢ A₁, …, Γ ⊢ Aₙ,            Γ ⊢ B           if Z3 shows that B follows from them
    differentiate   ⊢ if some side conditions hold, then a function has the derivative that the chain rule gives

A rule that does not apply raises `Refused`. Misuse, such as an unknown name for `rule` or a premise that is no `Fact`,
may raise another exception instead. Neither makes a fact. Whatever a caller gives is checked to be well formed
(`syntax.py`), and so is the formula of each new fact. The terms and formulas are those of `verify.proofs.formulas`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import InitVar, dataclass
from typing import Literal

import sympy as sp

from verify.proofs.formulas import (
    OUTCOME,
    AtMost,
    Both,
    Bound,
    Equal,
    Expression,
    Fn,
    ForAll,
    Formula,
    FormulaLike,
    If,
    Less,
    Refused,
    Surely,
    TermLike,
    Variable,
    conjuncts,
    defined,
    formal,
    substituted,
    variables,
)
from verify.proofs.kernel.arithmetic import has_no_solution
from verify.proofs.kernel.derivatives import derivative_formula
from verify.proofs.kernel.smtlib import question
from verify.proofs.kernel.syntax import Sort, sort_of
from verify.proofs.theory.names import DEFINITIONS, VARIABLES, is_plain_symbol
from verify.proofs.theory.rules import RULES

Justification = Literal["assume", "logic", "rule", "definition", "arithmetic", "derivative"]
"""What the last step of a fact relies on. `arithmetic` relies on Z3, and `derivative` on SymPy."""

_KEY = object()
"""Making a `Fact` takes this object, which never leaves the module."""


@dataclass(frozen=True, eq=False, repr=False)
class Fact:
    """A formula that is true wherever all of its hypotheses are. Only the functions of this module can make one.

    The other fields record the step that made it, for display and export. No rule of inference reads them.
    """

    formula: Formula
    hypotheses: frozenset[Formula]
    justification: Justification
    parents: tuple["Fact", ...]
    detail: str
    """The name of the textbook rule, or the SMT-LIB question that Z3 answered. Otherwise it is empty."""

    key: InitVar[object]

    def __post_init__(self, key: object) -> None:
        _require(key is _KEY, "only the kernel makes facts")
        _require_formula(self.formula)


# Implication


def assume(formula: FormulaLike) -> Fact:
    """Assumption: return the fact A ⊢ A."""
    assumed = _well_formed(formula)
    return Fact(assumed, frozenset([assumed]), "assume", (), "", _KEY)


def discharge(fact: Fact, *hypotheses: FormulaLike) -> Fact:
    """Implication introduction: return "if these hypotheses, then the fact's formula", which no longer rests on them.

    One of the fact's hypotheses is dropped if each of its conjuncts is a conjunct of the new premise.
    """
    premise = Both(*map(_well_formed, hypotheses))
    _require_facts([fact])
    _require_formula(premise)
    remaining = frozenset(hypothesis for hypothesis in fact.hypotheses if not _is_part_of(hypothesis, premise))
    return Fact(If(premise, fact.formula), remaining, "logic", (fact,), "", _KEY)


def modus_ponens(implication: Fact, *premises: Fact) -> Fact:
    """Implication elimination: strike from the premise of an implication each conjunct that one of `premises` states.

    If none is left, the result is the conclusion alone. Otherwise it is an implication from those that are left.
    """
    match implication.formula:
        case If(premise=premise, conclusion=conclusion):
            known = {part for fact in premises for part in conjuncts(fact.formula)}
            unmet = Both(*(part for part in conjuncts(premise) if part not in known))
            return _conclude(_provided_that(unmet, conclusion), "logic", [implication, *premises])
    raise Refused("not an implication")


# Variables and quantifiers


def instantiate(fact: Fact, values: Mapping[Variable, Expression]) -> Fact:
    """Substitution: put values for variables that no hypothesis mentions.

    What a symbol assumed becomes a premise about its value. So putting t for a positive x adds "if 0 < t", unless SymPy
    sees that t is positive. If the instance is itself "if A then B", the result is the one implication "if 0 < t and A,
    then B".
    """
    checked = {variable: _well_formed(value) for variable, value in values.items()}
    for variable in checked:
        _require(is_plain_symbol(variable) or variable in VARIABLES, "not a variable")
        _require(_is_arbitrary_in(fact, variable), "a hypothesis mentions the variable")
    in_range = _range_conditions(checked)
    # `substituted` captures no variable. It raises `Refused` rather than put a random term for a symbol inside P, E or
    # "surely", which bind `OUTCOME`, or change a variable on which a defined name depends without showing it.
    instance = substituted(fact.formula, checked)
    if in_range != Both() and isinstance(instance, If):
        return _conclude(If(in_range & instance.premise, instance.conclusion), "logic", [fact])
    return _conclude(_provided_that(in_range, instance), "logic", [fact])


def generalise(fact: Fact, variable: sp.Symbol) -> Fact:
    """Universal introduction: return "for all values of the symbol, A", or "surely A" if the symbol is `OUTCOME`."""
    _require(_is_arbitrary_in(fact, variable), "a hypothesis depends on the variable")
    if variable is OUTCOME:
        return _conclude(Surely(fact.formula), "logic", [fact])
    _require_unsigned(_well_formed(variable))
    return _conclude(ForAll(Fn(variable, fact.formula)), "logic", [fact])


def specialise(fact: Fact, value: TermLike | None = None) -> Fact:
    """Universal elimination: from "for all x, A(x)" return A(value), and from "surely A" return A."""
    match fact.formula:
        case Surely(event=event):
            return _conclude(event, "logic", [fact])
        case ForAll(condition=condition):
            # This call is made only so that it can raise: the value must be a term, and an integer if the variable is
            # one. Its result is always "true", because a bound variable has no sign.
            _range_condition(condition.variable, _well_formed(value))
            return _conclude(condition(value), "logic", [fact])
    raise Refused("it is not said of all values")


def induction(formula: FormulaLike, j: sp.Symbol, start: TermLike, step: int) -> Fact:
    """Return the principle of induction on the integer j, from `start` upward if `step` is 1 and downward if it is -1.

    It says: if the formula holds at `start`, and passes from j to j + step at each j from `start` on, then it holds at
    each j from `start` on.
    """
    start = _well_formed(start)
    _require_unsigned(j, start)
    _require(j.is_integer and j not in variables(start) and step in (1, -1), "not an induction on an integer")
    holds_at = Fn(j, _well_formed(formula))
    is_reached = AtMost(start, j) if step > 0 else AtMost(j, start)
    inductive_step = ForAll(Fn(j, If(is_reached & holds_at(j), holds_at(j + step))))
    premise = holds_at(start) & inductive_step
    return _conclude(If(premise, ForAll(Fn(j, If(is_reached, holds_at(j))))), "logic")


# Axioms and definitions


def rule(name: str) -> Fact:
    """Axiom: return the textbook theorem that has this name in `theory/rules.py`."""
    return _conclude(RULES[name].statement, "rule", detail=name)


def unfold(application: sp.Basic) -> Fact:
    """Definition: a defined term equals its definition, and a defined formula is equivalent to its definition.

    As in `instantiate`, what the definition's parameters assume becomes a premise about the arguments.
    """
    application = _well_formed(application)
    _require(type(application) in DEFINITIONS, "it has no definition")
    definition = DEFINITIONS[type(application)]
    arguments = dict(zip(definition.parameters, application.args, strict=True))
    in_range = _range_conditions(arguments)
    body = substituted(definition.body, arguments)
    _require(variables(body) <= variables(application), "its definition hides a variable")
    if isinstance(application, Formula):
        equivalence = If(application, body) & If(body, application)
    else:
        equivalence = Equal(application, body)
    return _conclude(_provided_that(in_range, equivalence), "definition")


# Steps that rely on Z3 or on SymPy


def arithmetic(goal: FormulaLike, *facts: Fact) -> Fact:
    """Return the goal as a fact, if it follows from the given facts by propositional logic and real arithmetic.

    Either the facts state each of its conjuncts outright, or Z3 must show that it follows and that its divisions,
    roots, powers and logarithms are defined.
    """
    claimed = _well_formed(goal)
    given = tuple(fact.formula for fact in facts)
    if not isinstance(claimed, Formula):
        raise Refused("it is neither true nor false")
    if _is_part_of(claimed, Both(*given)):
        return _conclude(claimed, "logic", facts)
    # The script asserts what is given and denies the goal, with an unknown for each term that is not a quotient of
    # polynomials. A counterexample would solve it. Every term has a value (1/0 is 0), so `defined` only asks for more.
    script = question(claimed & defined(claimed), given)
    _require(has_no_solution(script), "it does not follow by arithmetic")
    return _conclude(claimed, "arithmetic", facts, script)


def differentiate(function: Fn, at: TermLike) -> Fact:
    """Return the fact that, under the side conditions of the chain rule, the function has its derivative at a point."""
    at = _well_formed(at)
    _require(isinstance(function, Fn), "it is not a function")
    _require(not _well_formed(function).variable.is_integer, "it is a function of an integer")
    return _conclude(derivative_formula(function, at), "derivative")


# What the rules of inference share


def _conclude(formula: Formula, justification: Justification, parents: Iterable[Fact] = (), detail: str = "") -> Fact:
    """Make a fact that has all the hypotheses of its parents."""
    parents = tuple(parents)
    _require_facts(parents)
    hypotheses = frozenset[Formula]().union(*(parent.hypotheses for parent in parents))
    return Fact(formula, hypotheses, justification, parents, detail, _KEY)


def _well_formed(given: Expression) -> sp.Basic:
    """Return what a caller gave as an expression of the kernel, or raise `Refused` if it is ill formed."""
    expr = formal(given)
    sort_of(expr)
    has_stray_variable = any(isinstance(variable, Bound) for variable in variables(expr))
    _require(not has_stray_variable, "a bound variable is used outside its scope")
    return expr


def _provided_that(condition: Formula, formula: Formula) -> Formula:
    """Return "if the condition, then the formula", or the formula alone if the condition is the empty conjunction."""
    return formula if condition == Both() else If(condition, formula)


def _is_part_of(formula: Formula, conjunction: Formula) -> bool:
    """Whether each conjunct of the formula is a conjunct of the conjunction, which therefore implies it."""
    return set(conjuncts(formula)) <= set(conjuncts(conjunction))


def _is_arbitrary_in(fact: Fact, variable: Variable) -> bool:
    """Whether no hypothesis mentions the variable, so that the fact holds whatever its value is.

    `variables` gives the free variables. They include `OUTCOME` if a random term stands outside every binder of it.
    """
    return not any(variable in variables(hypothesis) for hypothesis in fact.hypotheses)


def _range_conditions(values: Mapping[Variable, sp.Basic]) -> Formula:
    """Return the formula that says each value lies in the range of its variable."""
    return Both(*(_range_condition(variable, value) for variable, value in values.items()))


def _range_condition(variable: Variable, value: sp.Basic) -> Formula:
    """Return what remains to be shown for the value to lie in the variable's range: its sign, or nothing.

    It raises `Refused` unless a symbol is given a term, and an integer symbol a term that is plainly an integer. A name
    for any function or event has no range, and `substituted` checks the kind of its value.
    """
    if not isinstance(variable, sp.Symbol):
        return Both()
    symbol: sp.Symbol = variable
    is_of_right_kind = isinstance(value, sp.Expr) and (value.is_integer or not symbol.is_integer)
    _require(is_of_right_kind, "a value is of the wrong kind")
    _require(is_plain_symbol(symbol), "the kernel cannot check what a symbol assumes")
    if symbol.is_positive:
        return Both() if value.is_positive else Less(0, value)
    if symbol.is_nonnegative:
        return Both() if value.is_nonnegative else AtMost(0, value)
    return Both()


def _require_unsigned(symbol: sp.Symbol, *values: sp.Expr) -> None:
    """Refuse a symbol unless it ranges over all the reals or all the integers, and that range holds the values.

    A bound variable has no sign. So "for all" would be false of what was shown only for a positive symbol.
    """
    any_number = sp.Dummy(real=True, integer=getattr(symbol, "is_integer", None))
    complaint = "a symbol with a sign does not range over all numbers"
    _require(isinstance(symbol, sp.Symbol), complaint)
    # A symbol has no sign exactly if a number of which nothing is known meets its range with no condition.
    for value in (any_number, *values):
        _require(_range_condition(symbol, value) == Both(), complaint)


def _require_facts(premises: Iterable[Fact]) -> None:
    """Refuse anything that only looks like a fact, such as an instance of a subclass."""
    _require(all(type(premise) is Fact for premise in premises), "a premise is not a fact")


def _require_formula(expr: sp.Basic) -> None:
    _require(sort_of(expr) is Sort.FORMULA, "it is neither true nor false")


def _require(condition: bool | None, complaint: str) -> None:
    """Raise `Refused` unless the condition is true. SymPy answers None where it does not know, which is refused too."""
    if not condition:
        raise Refused(complaint)
