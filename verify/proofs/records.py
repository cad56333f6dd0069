"""Derivations and rules as the plain records of `verify.results.proofs`, which the terminal, JSON and the report show.

A *rule* is a textbook theorem that the proof kernel takes as an axiom. A *lemma* is a theorem with a *derivation*:
numbered lines, each of which the kernel checks.

This file also lists what a set of derivations rests on: the definitions that they use, and their obligations, which are
the steps that Z3 or SymPy settled. It only reads what the kernel has made, so no proof depends on it.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import sympy as sp

from verify.proofs import printing
from verify.proofs.formulas import Named, Refused, formal, variables
from verify.proofs.kernel.facts import Fact
from verify.proofs.tactics.lemmas import Lemma
from verify.proofs.tactics.writing import HYPOTHESIS_LABELS, SYMBOL_NAMES, Line, Stuck
from verify.proofs.theory import q_sar, terms
from verify.proofs.theory.rules import RULES, Rule
from verify.results.proofs import Derivation, DerivedLine, StatedRule

_KIND_OF_LABEL = {"arithmetic": "arithmetic", "definition": "definition", "differentiation": "derivative"}
"""The `kind` that is recorded for a derived line that cites no theorem, by its label `Line.by`. Others get `logic`."""


def stated_rules() -> list[StatedRule]:
    """Return the statement and the source of every rule that the kernel takes on trust."""
    return [
        StatedRule(
            name=rule.name,
            statement=printing.text(rule.statement),
            latex=printing.latex(rule.statement),
            source=rule.source,
        )
        for rule in RULES.values()
    ]


@cache
def derivation_record(lemma: Lemma) -> Derivation:
    """Check a lemma, and return the record of it. If it fails, the record has the lines up to there and says why.

    The record's `missing` says what keeps it from the standing `derived`. With the standing `none`, that is why the
    kernel stopped. With `argued`, it is `lemma.missing`: a link that the derivation leaves in words.
    """
    # `lemma.of` is set if the lemma derives one part (one inequality) of a claim.
    name = lemma.of.part_name if lemma.of else lemma.name
    shows = printing.text(lemma.conclusion)
    try:
        lines, uses = lemma.checked.lines, lemma.uses
    except Refused as refusal:
        lines_so_far = refusal.lines if isinstance(refusal, Stuck) else ()
        return Derivation(
            name=name,
            standing="none",
            shows=shows,
            lines=list(map(_line_record, lines_so_far)),
            rules=[],
            lemmas=[],
            missing=_why_it_stops(refusal),
        )
    record = Derivation(
        name=name,
        standing="argued" if lemma.missing else "derived",
        shows=shows,
        ranges=_ranges(lemma),
        lines=list(map(_line_record, lines)),
        rules=[theorem.name for theorem in uses if isinstance(theorem, Rule)],
        lemmas=[theorem.name for theorem in uses if isinstance(theorem, Lemma)],
    )
    return Derivation(**record, missing=lemma.missing) if lemma.missing else record


def _ranges(lemma: Lemma) -> list[str]:
    """Return what the lemma's symbols assume, such as "whole k > 0". These are hypotheses too, but have no line."""
    symbols = [variable for variable in variables(lemma.statement) if isinstance(variable, sp.Symbol)]
    ranges = []
    for symbol in sorted(symbols, key=lambda symbol: symbol.name):
        if symbol == terms.law:  # an integer only because laws are numbered, so "whole law" would mean nothing
            continue
        name, sign = printing.text(symbol), _sign_of(symbol)
        if symbol.is_integer:
            ranges.append(f"whole {name}{sign}")
        elif sign:
            ranges.append(name + sign)
    return ranges


def _sign_of(symbol: sp.Symbol) -> str:
    if symbol.is_positive:
        return " > 0"
    return " ≥ 0" if symbol.is_nonnegative else ""


def _why_it_stops(refusal: Refused) -> str:
    if not isinstance(refusal, Stuck):
        return str(refusal)
    needs = f"“{refusal.theorem.name}” needs" if refusal.theorem else "it does not follow that"
    return f"at line {len(refusal.lines) + 1}, {needs} {printing.text(refusal.formula)}"


def _line_record(line: Line) -> DerivedLine:
    return DerivedLine(
        number=line.number,
        formula=printing.text(line.formula),
        latex=printing.latex(line.formula),
        kind=_kind_of(line),
        by=line.by,
        at=_printed_substitution(line),
        uses=sorted(used.number for used in line.uses),
        depth=len(line.under),  # how many `suppose` blocks the line stands in
    )


def _kind_of(line: Line) -> str:
    if line.theorem:
        return "rule" if isinstance(line.theorem, Rule) else "lemma"
    if line.by in HYPOTHESIS_LABELS:
        return line.by
    return _KIND_OF_LABEL.get(line.by, "logic")


def _printed_substitution(line: Line) -> dict[str, str]:
    """Return what was put for each variable of the line's theorem, except where that is the variable itself."""
    substitution = {}
    for keyword, value in line.values.items():
        name = printing.text(sp.Symbol(SYMBOL_NAMES.get(keyword, keyword), real=True))
        printed_value = printing.text(formal(value))
        if printed_value != name:
            substitution[name] = printed_value
    return substitution


def definitions(lemmas: Iterable[Lemma]) -> dict[str, str]:
    """Return what each name in these derivations stands for, and each name in those definitions in turn.

    A defined name gets its definition, and a primitive name of the bandit algorithm Q-SAR gets its docstring.
    `printing.LEGEND` has the rest.
    """
    meanings: dict[str, str] = {}
    unread: list[sp.Basic] = [line.formula for lemma in lemmas for line in lemma.checked.lines]
    seen: set[type] = {terms.Order, terms.Spacing}  # these two are defined, but the legend explains them
    while unread:
        names: set[sp.FunctionClass] = {
            type(node) for node in sp.preorder_traversal(unread.pop()) if isinstance(node, Named)
        }
        for name in names - seen:
            seen.add(name)
            if name.meaning:
                parameters, body = name.meaning
                unread.append(body)
                meanings[printing.text(name(*parameters))] = printing.text(body)
            elif name.__module__ == q_sar.__name__:
                meanings[name.__name__] = str(name.__doc__)
    return dict(sorted(meanings.items()))


class Obligation(NamedTuple):
    """A fact that rests on Z3 or on SymPy's derivative, with the line of the lemma for which it was made."""

    lemma: Lemma
    line: Line
    fact: Fact


def obligations(lemmas: Iterable[Lemma]) -> Iterator[Obligation]:
    """Yield each obligation of these lemmas once.

    It is credited to the first line that rests on it, so list a lemma before those that cite it.
    """
    seen: set[Fact] = set()
    for lemma in lemmas:
        for line in lemma.checked.lines:
            for fact in _unseen_ancestors(line.fact, seen):
                if fact.justification in ("arithmetic", "derivative"):
                    yield Obligation(lemma, line, fact)


def _unseen_ancestors(last: Fact, seen: set[Fact]) -> Iterator[Fact]:
    """Yield a fact and all that it was made from, depth first, except those in `seen`. This adds them to `seen`."""
    stack = [last]
    while stack:
        fact = stack.pop()
        if fact not in seen:
            seen.add(fact)
            stack += fact.parents
            yield fact
