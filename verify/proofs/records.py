"""Derivations and rules as records, and their arithmetic as SMT-LIB."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import sympy as sp

from verify.proofs import printing
from verify.proofs.formulas import Named, Refused, formal, variables
from verify.proofs.kernel.facts import Fact
from verify.proofs.tactics.lemmas import Lemma
from verify.proofs.tactics.writing import SPELLED, SUPPOSED, Line, Stuck
from verify.proofs.theory import q_sar, terms
from verify.proofs.theory.rules import RULES, Rule
from verify.results.proofs import Derivation, DerivedLine, StatedRule

_KINDS = {"arithmetic": "arithmetic", "definition": "definition", "differentiation": "derivative"}


def stated_rules() -> list[StatedRule]:
    return [
        StatedRule(
            name=r.name, statement=printing.text(r.statement), latex=printing.latex(r.statement), source=r.source
        )
        for r in RULES.values()
    ]


@cache
def derivation(lemma: Lemma) -> Derivation:
    """What the kernel makes of a lemma. If it stops, the record has the lines up to there, and says why."""
    name, shows = lemma.of[1] if lemma.of else lemma.name, printing.text(lemma.conclusion)
    try:
        lines, uses = lemma.checked.lines, lemma.uses
    except Refused as refusal:
        lines = refusal.lines if isinstance(refusal, Stuck) else ()
        shown = list(map(_line, lines))
        return Derivation(
            name=name, standing="none", shows=shows, lines=shown, rules=[], lemmas=[], missing=_why(refusal)
        )
    open_link: dict[str, Any] = {"missing": lemma.missing} if lemma.missing else {}
    return Derivation(
        name=name,
        standing="argued" if lemma.missing else "derived",
        shows=shows,
        ranges=_ranges(lemma),
        lines=list(map(_line, lines)),
        rules=[one.name for one in uses if isinstance(one, Rule)],
        lemmas=[one.name for one in uses if isinstance(one, Lemma)],
        **open_link,
    )


def _ranges(lemma: Lemma) -> list[str]:
    """What the lemma's symbols assume. These are hypotheses too, though they have no line."""
    symbols = (one for one in variables(lemma.statement) if isinstance(one, sp.Symbol) and one != terms.law)
    ranges = []
    for symbol in sorted(symbols, key=lambda symbol: symbol.name):
        name = printing.text(symbol)
        sign = " > 0" if symbol.is_positive else " ≥ 0" * bool(symbol.is_nonnegative)
        if symbol.is_integer:
            ranges.append(f"whole {name}{sign}")
        elif sign:
            ranges.append(name + sign)
    return ranges


def _why(refusal: Refused) -> str:
    if not isinstance(refusal, Stuck):
        return str(refusal)
    needs = f"“{refusal.theorem.name}” needs" if refusal.theorem else "it does not follow that"
    return f"at line {len(refusal.lines) + 1}, {needs} {printing.text(refusal.formula)}"


def _line(line: Line) -> DerivedLine:
    if line.theorem:
        kind = "rule" if isinstance(line.theorem, Rule) else "lemma"
    else:
        kind = line.by if line.by in SUPPOSED else _KINDS.get(line.by, "logic")
    return DerivedLine(
        number=line.number,
        formula=printing.text(line.formula),
        latex=printing.latex(line.formula),
        kind=kind,
        by=line.by,
        at={name: shown for name, value in _values(line) if (shown := printing.text(value)) != name},
        uses=sorted(used.number for used in line.uses),
        depth=len(line.under),
    )


def _values(line: Line) -> Iterator[tuple[str, Any]]:
    return (
        (printing.text(sp.Symbol(SPELLED.get(name, name), real=True)), formal(v)) for name, v in line.values.items()
    )


def definitions(lemmas: Iterable[Lemma]) -> dict[str, str]:
    """What each name in these derivations stands for, but for those of the legend."""
    found: dict[str, str] = {}
    waiting = [line.formula for lemma in lemmas for line in lemma.checked.lines]
    seen: set[type] = {terms.Order, terms.Spacing}
    while waiting:
        for kind in {type(node) for node in sp.preorder_traversal(waiting.pop()) if isinstance(node, Named)} - seen:
            seen.add(kind)
            if kind.meaning:
                waiting.append(kind.meaning[1])
                found[printing.text(kind(*kind.meaning[0]))] = printing.text(kind.meaning[1])
            elif kind.__module__ == q_sar.__name__:
                found[kind.__name__] = str(kind.__doc__)
    return dict(sorted(found.items()))


def obligations(lemmas: Iterable[Lemma]) -> Iterator[tuple[Lemma, Line, Fact]]:
    """Each fact that rests on Z3 or on SymPy's derivative, with the line that made it. Give what is used first."""
    seen: set[Fact] = set()
    for lemma in lemmas:
        for line in lemma.checked.lines:
            waiting = [line.fact]
            while waiting:
                if (fact := waiting.pop()) not in seen:
                    seen.add(fact)
                    waiting += fact.parents
                    if fact.way in ("arithmetic", "derivative"):
                        yield lemma, line, fact
