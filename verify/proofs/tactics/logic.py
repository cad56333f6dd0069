"""Tactics for quantifiers, built from the kernel's rules of inference (`kernel/facts.py`).

"Surely A" says that the event A happens on every outcome of the probability space. It quantifies over `OUTCOME`, the
hidden variable on which random terms depend. To the kernel's `arithmetic`, which asks Z3, a "for all" or a "surely" is
an unknown truth value. So these tactics take the quantifier off, let arithmetic work on what is inside, and put it
back. They only call the kernel, so a bug here can lose a proof and cannot make one. A step that does not follow raises
`Refused`. A formula that lacks the form that a tactic's docstring asks for may raise another exception.
"""

from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from verify.proofs.formulas import (
    OUTCOME,
    Both,
    Expression,
    ForAll,
    Formula,
    If,
    Not,
    Refused,
    Surely,
    TermLike,
    Variable,
    conjuncts,
    variables,
)
from verify.proofs.kernel import facts
from verify.proofs.kernel.facts import Fact
from verify.proofs.theory.terms import exists, i, j, u, v, x, y

_SPARE_SYMBOLS = (x, y, u, v, i, j)
"""What may stand for a quantified variable, if the derivation names nothing else for it."""


def entail(goal: Formula, known: Sequence[Fact], over: Sequence[sp.Symbol] = ()) -> Fact:
    """Derive the goal from the known facts by arithmetic, after dealing with its quantifiers.

    A "for all" in the goal is shown at an arbitrary value, for which the first suitable symbol of `over` stands. Each
    "for all" among the facts is then used at that same value.
    """
    sure_events = [facts.specialise(sure) for fact in known for sure in _conjuncts_of_kind(fact, Surely)]
    known = [*known, *sure_events]
    quantified_parts = [
        _by_introduction(part, known, over)
        for part in conjuncts(goal)
        if _is_quantified(part) and not any(_may_give(fact.formula, part) for fact in known)
    ]
    is_all_shown = quantified_parts and len(quantified_parts) == len(conjuncts(goal))
    if is_all_shown:
        return facts.arithmetic(goal, *quantified_parts)
    return facts.arithmetic(goal, *known, *quantified_parts)


def _conjuncts_of_kind(fact: Fact, kind: type[Formula]) -> Iterator[Fact]:
    """Yield as a fact of its own each conjunct of a fact that is a formula of this kind."""
    return (facts.arithmetic(part, fact) for part in conjuncts(fact.formula) if isinstance(part, kind))


def _is_quantified(formula: Formula) -> bool:
    """Whether it is a "for all" or a "surely", or an implication that concludes one."""
    if isinstance(formula, If):
        return any(map(_is_quantified, conjuncts(formula.conclusion)))
    return isinstance(formula, ForAll | Surely)


def _may_give(formula: Formula, wanted: Formula) -> bool:
    """Whether `wanted` stands whole among the formula's conjuncts and conclusions, where arithmetic can reach it."""
    if formula == wanted:
        return True
    if isinstance(formula, If):
        return _may_give(formula.conclusion, wanted)
    return isinstance(formula, Both) and any(_may_give(part, wanted) for part in conjuncts(formula))


def _by_introduction(goal: Formula, known: Sequence[Fact], over: Sequence[sp.Symbol]) -> Fact:
    """Derive an implication, a "surely" or a "for all" by deriving what is inside it."""
    if isinstance(goal, If):
        conclusion = entail(goal.conclusion, [*known, facts.assume(goal.premise)], over)
        return facts.discharge(conclusion, goal.premise)
    if isinstance(goal, Surely):
        # `generalise` refuses a variable that a hypothesis mentions, so facts with a random hypothesis are left out.
        on_every_outcome = [fact for fact in known if OUTCOME not in variables(Both(*fact.hypotheses))]
        return facts.generalise(entail(goal.event, on_every_outcome, over), OUTCOME)
    return _for_all_values(goal, known, over)


def _for_all_values(goal: ForAll, known: Sequence[Fact], over: Sequence[sp.Symbol]) -> Fact:
    """Derive a "for all" at an arbitrary value, at which the known "for all" facts of the same type are used."""
    is_integer = goal.condition.variable.is_integer
    symbol = _arbitrary_symbol(goal, known, over)
    instances = [
        facts.specialise(general, symbol)
        for fact in known
        for general in _conjuncts_of_kind(fact, ForAll)
        if general.formula.condition.variable.is_integer == is_integer
    ]
    unquantified = [fact for fact in known if not isinstance(fact.formula, ForAll)]
    for_inner_quantifiers = [other for other in over if other != symbol]
    at_symbol = entail(goal.condition(symbol), [*unquantified, *instances], for_inner_quantifiers)
    return facts.generalise(at_symbol, symbol)


def _arbitrary_symbol(goal: ForAll, known: Sequence[Fact], over: Sequence[sp.Symbol]) -> sp.Symbol:
    """Return a symbol of the type of the goal's variable that neither the goal nor any hypothesis mentions."""
    is_integer = goal.condition.variable.is_integer
    taken = variables(goal).union(*(variables(hypothesis) for fact in known for hypothesis in fact.hypotheses))
    suitable = (
        symbol for symbol in (*over, *_SPARE_SYMBOLS) if symbol.is_integer == is_integer and symbol not in taken
    )
    return next(suitable, sp.Dummy(real=True, integer=is_integer))


def specialised(fact: Fact, values: Sequence[TermLike], which: int = 0) -> Fact:
    """Return a "for all" conjunct of a fact at some values, one for each nested quantifier. `which` counts from 0."""
    general = list(_conjuncts_of_kind(fact, ForAll))
    if which >= len(general):
        raise Refused("it is not said of all values")
    instance = facts.specialise(general[which], values[0])
    return specialised(instance, values[1:]) if values[1:] else instance


def instance_of(formula: Formula, values: Sequence[TermLike]) -> Fact:
    """Return the implication that links a quantified formula to what it says at these values.

    For "for all x, A(x)" it is "if for all x, A(x), then A(values)". For "for some x, A(x)" it is "if A(values), then
    for some x, A(x)".
    """
    if not isinstance(formula, Not):
        return facts.discharge(specialised(facts.assume(formula), values), formula)
    # "For some x, A(x)" is "not (for all x, not A(x))", so this is the contrapositive of the first case.
    for_none = formula.operand
    not_at_values = specialised(facts.assume(for_none), values)
    contrapositive = facts.discharge(not_at_values, for_none)
    return facts.arithmetic(If(not_at_values.formula.operand, formula), contrapositive)


def assumed(statement: Formula, values: Mapping[Variable, Expression]) -> Fact:
    """Assume an instance of an implication, with the premises that the kernel's `instantiate` would give it.

    The kernel does not substitute in a hypothesis. So this instantiates the tautology "if A, then A", where A is the
    statement. That gives "if C and A', then A'", where A' is the instance "if P, then Q", and C says that each value
    lies in the range of its variable. What is assumed is "if C and P, then Q".
    """
    tautology = facts.discharge(facts.assume(statement), statement)
    instantiated = facts.instantiate(tautology, values).formula
    instance = instantiated.conclusion
    range_conditions = [part for part in conjuncts(instantiated.premise) if part != instance]
    return facts.assume(If(Both(*range_conditions, instance.premise), instance.conclusion))


def for_some(fact: Fact, symbol: sp.Symbol) -> Fact:
    """From "if A(x), then B" derive "if A(x) for some x, then B". Neither B nor a hypothesis may mention x.

    This is how a known "for some x, A(x)" is used (existential elimination): modus ponens with the result gives B.
    """
    if not isinstance(fact.formula, If):
        raise Refused("nothing was supposed")
    premise, conclusion = fact.formula.premise, fact.formula.conclusion
    for_some_value = exists(symbol, premise)
    # By contraposition: if B is false, then A(x) is false for every x.
    for_no_value = facts.generalise(facts.arithmetic(~premise, fact, facts.assume(~conclusion)), symbol)
    return facts.arithmetic(If(for_some_value, conclusion), facts.discharge(for_no_value, ~conclusion))
