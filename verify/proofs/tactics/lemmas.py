"""Lemmas: theorems that come with a derivation, which the kernel checks when the lemma is first used.

A derivation is a function that writes lines into a `Proof` (see `writing.py`). Decorate it with `lemma` to state what
it shows, or with `derives` if it shows a part (one inequality) of a claim.

Nothing here is trusted: only the proof kernel can make a `Fact`, a formula that is known to follow from its hypotheses.
A lemma counts as derived only if the kernel makes a fact that `Statement.is_said_by` accepts.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from verify.claims import Claim, Part
from verify.proofs.formulas import Both, Formula, FormulaLike, Refused, conjuncts
from verify.proofs.kernel import facts
from verify.proofs.kernel.facts import Fact
from verify.proofs.statements import Statement, statement
from verify.proofs.tactics.writing import Derived, Line, Proof, Stuck
from verify.proofs.theory.theorem import Theorem

Script = Callable[[Proof], object]
"""A derivation: a function that adds lines to a proof, the last of which states the goal. Its result is ignored."""


@dataclass(frozen=True)
class Checked:
    """The lines of a derivation that the kernel accepted, and the fact, with no hypotheses, that they amount to."""

    lines: tuple[Line, ...]
    fact: Fact


def check_derivation(script: Script, wanted: Statement, without: int | None = None) -> Checked:
    """Run a derivation, and raise `Refused` unless the kernel comes to say just the wanted statement.

    `without` is the number of a line to leave out, to test that it is needed.
    """
    proof = Proof(wanted.shows, without)
    proof.take(*wanted.given)
    script(proof)
    # A `Statement` says: if all that is `given`, then `shows` (the conclusion) and `needs` (that its terms are
    # defined). The last line must state `shows`. Unless `needs` is `Both()`, which is true, a line is added for it,
    # from any citations that the script left in `proof.defining`.
    closing_lines = proof.lines[-1:]
    if wanted.needs != Both():
        closing_lines.append(proof.have(wanted.needs, *proof.defining))
    if not (_states(closing_lines[0], wanted.shows) and _states(closing_lines[-1], wanted.needs)):
        raise Stuck(proof.lines, wanted.shows, "it does not end in what it must show")

    # `discharge` turns the given hypotheses into the premise of an implication. `is_said_by` then asks for exactly the
    # wanted formula with no hypothesis left, so a supposition that the script never closed is refused.
    conclusion = facts.arithmetic(wanted.shows & wanted.needs, *(line.fact for line in closing_lines))
    implication = facts.discharge(conclusion, *wanted.given)
    if not wanted.is_said_by(implication):
        raise Refused("it rests on something that is not given")
    return Checked(tuple(proof.lines), implication)


def _states(line: Line, formula: Formula) -> bool:
    """Whether the line states each conjunct of the formula outright."""
    return set(conjuncts(formula)) <= set(conjuncts(line.formula))


class PartOfClaim(NamedTuple):
    """Which part of which claim a lemma derives."""

    claim_id: str
    part_name: str


@dataclass(frozen=True, eq=False)
class Lemma(Derived):
    """A theorem with its derivation. Nothing is checked until `checked`, `fact` or `uses` is asked for."""

    script: Script
    needs: Formula
    """That the terms of the conclusion are defined. It must be shown for a part of a claim, and is otherwise empty."""

    of: PartOfClaim | None = None
    missing: str | None = None
    """A link of the argument that is left in words. A part with one is only `argued`, and is not `derived`."""

    generalises: str | None = None
    """The id of a statement of the paper of which this is a more general form. It only serves to compare proofs."""

    @property
    def said(self) -> Statement:
        """What the derivation must show."""
        return Statement(self.premises, self.conclusion, self.needs)

    @cached_property
    def checked(self) -> Checked:
        """The result of running the derivation. It raises `Refused` if the kernel does not accept that."""
        return check_derivation(self.script, self.said)

    @cached_property
    def fact(self) -> Fact:
        """The fact "if the premises, then the conclusion", without `needs`, for other derivations to cite."""
        with_needs = self.checked.fact
        if self.needs == Both():
            return with_needs
        # Assume the premises, get the conclusion and `needs`, keep only the conclusion, and discharge the premises.
        conclusion_and_needs = facts.modus_ponens(with_needs, facts.assume(Both(*self.premises)))
        return facts.discharge(facts.arithmetic(self.conclusion, conclusion_and_needs), *self.premises)

    @cached_property
    def uses(self) -> tuple[Theorem, ...]:
        """Every rule and lemma that it rests on, each after those that it rests on itself."""
        theorems: list[Theorem] = []
        for line in self.checked.lines:
            if isinstance(line.theorem, Lemma):
                theorems += line.theorem.uses
            if line.theorem:
                theorems.append(line.theorem)
        return tuple(dict.fromkeys(theorems))


def lemma(
    name: str, *given: FormulaLike, shows: FormulaLike, generalises: str | None = None
) -> Callable[[Script], Lemma]:
    """Return a decorator that makes a derivation into the lemma "if all that is given, then what it shows".

    >>> from verify.proofs.theory.terms import x
    >>> @lemma("a square is large", x >= 2, shows=x**2 >= 4)
    ... def large_square(p):
    ...     p.qed()
    >>> large_square.fact.formula
    If(AtMost(2, x), AtMost(4, x**2))
    """

    def as_lemma(script: Script) -> Lemma:
        return Lemma(name, tuple(map(Both, given)), Both(shows), script, needs=Both(), generalises=generalises)

    return as_lemma


def derives(claim: Claim, part: Part | str, missing: str | None = None) -> Callable[[Script], Lemma]:
    """Return a decorator that makes a derivation into the lemma for a part of a claim, given by itself or by its name.

    What it must show is read from the claim. `missing` describes a link that the derivation leaves in words.
    """
    chosen = part if isinstance(part, Part) else _part_named(part, claim.parts)
    wanted = statement(claim, chosen)

    def as_lemma(script: Script) -> Lemma:
        name = f"{claim.id} ({chosen.name})"
        return Lemma(
            name, wanted.given, wanted.shows, script, wanted.needs, PartOfClaim(claim.id, chosen.name), missing
        )

    return as_lemma


def _part_named(name: str, parts: Sequence[Part]) -> Part:
    return next(part for part in parts if part.name == name)


def derives_exactly(lemma: Lemma, wanted: Statement) -> bool:
    """Whether the kernel accepts the lemma, with no link left in words, and its fact says just the wanted statement."""
    try:
        return not lemma.missing and wanted.is_said_by(lemma.checked.fact)
    except Refused:
        return False
