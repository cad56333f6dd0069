"""Tactics of pure logic. They only call the kernel, so a bug here can lose a proof and cannot make one."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sympy as sp

from verify.proofs.formulas import OUTCOME, Both, ForAll, Formula, If, Not, Refused, Surely, conjuncts, variables
from verify.proofs.kernel import facts as kernel
from verify.proofs.kernel.facts import Fact
from verify.proofs.theory.terms import exists, i, j, u, v, x, y


def parts_of(fact: Fact, kind: type) -> Iterator[Fact]:
    """Those of its conjuncts that are of one kind."""
    return (kernel.arithmetic(part, fact) for part in conjuncts(fact.formula) if isinstance(part, kind))


def entail(goal: Formula, facts: Sequence[Fact], over: Sequence[sp.Symbol] = ()) -> Fact:
    """The goal, from facts. A "for all" is shown at the next symbol of `over`, where the facts are used too."""
    facts = [*facts, *(kernel.specialise(sure) for fact in facts for sure in parts_of(fact, Surely))]
    opened = [
        _opened(part, facts, over)
        for part in conjuncts(goal)
        if _is_quantified(part) and not any(_may_give(fact.formula, part) for fact in facts)
    ]
    if opened and len(opened) == len(conjuncts(goal)):
        facts = []
    return kernel.arithmetic(goal, *facts, *opened)


def _is_quantified(formula: Formula) -> bool:
    if isinstance(formula, If):
        return any(map(_is_quantified, conjuncts(formula.args[1])))
    return isinstance(formula, ForAll | Surely)


def _may_give(formula: Formula, atom: Formula) -> bool:
    if formula == atom or not isinstance(formula, If | Both):
        return bool(formula == atom)
    return any(_may_give(part, atom) for part in (formula.args[1:] if isinstance(formula, If) else formula.args))


def _opened(goal: Formula, facts: Sequence[Fact], over: Sequence[sp.Symbol]) -> Fact:
    if isinstance(goal, If):
        return kernel.discharge(entail(goal.args[1], [*facts, kernel.assume(goal.args[0])], over), goal.args[0])
    if isinstance(goal, Surely):
        sure = [fact for fact in facts if OUTCOME not in variables(Both(*fact.hypotheses))]
        return kernel.generalise(entail(goal.args[0], sure, over), OUTCOME)
    whole, symbols = goal.args[0].args[0].is_integer, list(dict.fromkeys([*over, x, y, u, v, i, j]))
    taken = variables(goal).union(*(variables(hypothesis) for fact in facts for hypothesis in fact.hypotheses))
    symbol = next((s for s in symbols if s.is_integer == whole and s not in taken), sp.Dummy(real=True, integer=whole))
    general = (one for fact in facts for one in parts_of(fact, ForAll))
    there = [kernel.specialise(one, symbol) for one in general if one.formula.args[0].args[0].is_integer == whole]
    others = [fact for fact in facts if not isinstance(fact.formula, ForAll)]
    rest = [s for s in over if s != symbol]
    return kernel.generalise(entail(goal.args[0](symbol), [*others, *there], rest), symbol)


def specialised(fact: Fact, values: Sequence[Any], which: int = 0) -> Fact:
    """One of its "for all" conjuncts, at some values."""
    general = list(parts_of(fact, ForAll))
    if which >= len(general):
        raise Refused("it is not said of all values")
    found = kernel.specialise(general[which], values[0])
    return specialised(found, values[1:]) if values[1:] else found


def instance_of(formula: Formula, values: Sequence[Any]) -> Fact:
    """If "for all", then at these values. Or: if at this value, then "for some"."""
    general = formula.args[0] if isinstance(formula, Not) else formula
    fact = kernel.discharge(specialised(kernel.assume(general), values), general)
    return kernel.arithmetic(If(fact.formula.args[1].args[0], formula), fact) if general is not formula else fact


def assumed(statement: Formula, values: Mapping[Any, Any]) -> Fact:
    """An instance of an implication, as a hypothesis. It has the premises that the kernel would give it."""
    needs, there = kernel.instantiate(kernel.discharge(kernel.assume(statement), statement), values).formula.args
    return kernel.assume(If(Both(*(part for part in conjuncts(needs) if part != there), there.args[0]), there.args[1]))


def for_some(fact: Fact, symbol: sp.Symbol) -> Fact:
    """From "if A(x) then B", where only A mentions x, to "if A(x) for some x, then B"."""
    if not isinstance(fact.formula, If):
        raise Refused("nothing was supposed")
    supposed, then = fact.formula.args
    some = exists(symbol, supposed)
    none = kernel.generalise(kernel.arithmetic(~supposed, fact, kernel.assume(~then)), symbol)
    return kernel.arithmetic(If(some, then), kernel.discharge(none, ~then))
