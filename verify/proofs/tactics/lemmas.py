"""Theorems that come with a derivation, which is checked when they are first used."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from verify.claims import Claim, Part
from verify.proofs.formulas import Both, Formula, Refused, conjuncts
from verify.proofs.kernel import facts as kernel
from verify.proofs.kernel.facts import Fact
from verify.proofs.statements import Statement, statement
from verify.proofs.tactics.writing import Line, Proof, Stuck
from verify.proofs.theory.rules import Theorem

Script = Callable[[Proof], object]


@dataclass(frozen=True)
class Checked:
    lines: tuple[Line, ...]
    fact: Fact


def check(script: Script, said: Statement, without: int | None = None) -> Checked:
    """Run a derivation. It raises `Refused` unless the kernel comes to say just the statement."""
    proof = Proof(said.shows, without)
    proof.take(*said.given)
    script(proof)
    ends = proof.lines[-1:]
    if said.needs != Both():
        ends.append(proof.have(said.needs, *proof.defining))
    if {*conjuncts(said.shows)} - {*conjuncts(ends[0].formula)} or {*conjuncts(said.needs)} - {
        *conjuncts(ends[-1].formula)
    }:
        raise Stuck(proof.lines, said.shows, "it does not end in what it must show")
    whole = kernel.arithmetic(said.shows & said.needs, *(line.fact for line in ends))
    if not said.is_said_by(fact := kernel.discharge(whole, *said.given)):
        raise Refused("it rests on something that is not given")
    return Checked(tuple(proof.lines), fact)


@dataclass(frozen=True, eq=False)
class Lemma(Theorem):
    """`of` is the claim's id and the part's name, if it is a part of a claim. `missing` is a link left in words.

    `generalises` is the id of a statement of which it is a more general form. That only labels routes.
    """

    script: Script
    needs: Formula
    of: tuple[str, str] | None = None
    missing: str | None = None
    generalises: str | None = None

    @property
    def said(self) -> Statement:
        return Statement(self.premises, self.conclusion, self.needs)

    @cached_property
    def checked(self) -> Checked:
        return check(self.script, self.said)

    @cached_property
    def fact(self) -> Fact:
        whole, given = self.checked.fact, kernel.assume(Both(*self.premises))
        if self.needs == Both():
            return whole
        return kernel.discharge(kernel.arithmetic(self.conclusion, kernel.detach(whole, given)), *self.premises)

    @cached_property
    def uses(self) -> tuple[Theorem, ...]:
        """Every rule and lemma that it rests on, each after those that it rests on itself."""
        cited = [line.theorem for line in self.checked.lines if line.theorem]
        return tuple(dict.fromkeys(one for each in cited for one in (*getattr(each, "uses", ()), each)))


def derives_exactly(lemma: Lemma, said: Statement) -> bool:
    """Whether the kernel accepts the lemma, with no link left in words, and its fact says just this."""
    try:
        return not lemma.missing and said.is_said_by(lemma.checked.fact)
    except Refused:
        return False


def lemma(name: str, *given: Any, shows: Any, generalises: str | None = None) -> Callable[[Script], Lemma]:
    return lambda script: Lemma(name, tuple(map(Both, given)), Both(shows), script, Both(), generalises=generalises)


def derives(claim: Claim, part: Part | str, missing: str | None = None) -> Callable[[Script], Lemma]:
    """The derivation of a part. What it must show is read from the claim."""
    chosen = part if isinstance(part, Part) else next(one for one in claim.parts if one.name == part)
    said, name = statement(claim, chosen), f"{claim.id} ({chosen.name})"
    return lambda script: Lemma(name, said.given, said.shows, script, said.needs, (claim.id, chosen.name), missing)
