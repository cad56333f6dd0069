"""The properties that make a derivation a proof, over every derivation."""

from dataclasses import replace

import pytest
import sympy as sp

import verify
from tests.support import mutants
from verify.claims import Levels
from verify.library.audit import audit
from verify.library.derivations import derivations_of, every_lemma, theorem3
from verify.proofs.formulas import Refused
from verify.proofs.statements import statement
from verify.proofs.tactics.lemmas import check_derivation
from verify.proofs.theory.rules import RULES, Rule

LEMMAS = [lemma for lemma in every_lemma() if lemma is not theorem3.as_printed]
PARTS = [
    pytest.param(claim, part, lemma, id=lemma.name)
    for claim in map(verify.get_claim, verify.claim_ids())
    for part in claim.parts
    if (lemma := derivations_of(claim.id).get(part.name)) and not part.erratum and not lemma.missing
]


def is_accepted(lemma, claim, part):
    try:
        return bool(check_derivation(lemma.script, statement(claim, part)))
    except Refused:
        return False


def test_the_proof_status_of_every_claim_that_is_not_the_papers():
    names = [name for name in verify.claim_ids() if name not in verify.claim_ids("paper")]
    statuses = {name: audit(verify.get_claim(name))["standing"] for name in names}
    assert statuses == dict.fromkeys(names, "derived") | {"boucheron-thomas": "argued"}


@pytest.mark.slow
@pytest.mark.parametrize("lemma", LEMMAS, ids=lambda lemma: lemma.name)
def test_a_derivation_fails_without_any_one_step(lemma):
    assert not lemma.checked.fact.hypotheses
    for line in lemma.checked.lines:
        if line.by != "given":
            with pytest.raises(Refused):
                check_derivation(lemma.script, lemma.said, without=line.number)


def test_every_rule_is_used_and_names_are_not_shared():
    rules_used = {theorem for lemma in LEMMAS for theorem in lemma.uses if isinstance(theorem, Rule)}
    assert rules_used == set(RULES.values()) - {RULES["complement"]}
    assert len({lemma.name for lemma in every_lemma()} | set(RULES)) == len(every_lemma()) + len(RULES)


@pytest.mark.slow
@pytest.mark.parametrize("claim, part, lemma", PARTS)
def test_a_part_made_false_is_not_derived(claim, part, lemma):
    """A bound below 0, a bound 100 times smaller, and no assumption."""
    assert is_accepted(lemma, claim, part)
    assert not is_accepted(lemma, claim, replace(part, right=-1 - part.right))
    assert not is_accepted(lemma, claim, replace(part, right=part.right / 100))
    assert not is_accepted(lemma, replace(claim, assumes=()), part)


@pytest.mark.slow
@pytest.mark.parametrize("source", mutants.SOURCES)
def test_no_false_mutant_keeps_its_derivation(source):
    false_mutants = list(mutants.false_mutants([source]))
    assert false_mutants
    for mutant in false_mutants:
        (part,) = mutant.claim.parts
        assert not is_accepted(derivations_of(source)[part.name.removesuffix("-units")], mutant.claim, part), (
            mutant.label
        )


@pytest.mark.parametrize(
    "name, part, claim_has, part_has",
    [
        ("sharp-mgf", "right", {}, {"where": sp.true}),
        ("dkw-massart", "right", {}, {"where": sp.true}),
        ("chebyshev", "left", {}, {"where": sp.true}),
        ("sharp-inverse-cdf", "right", {"setting": Levels()}, {}),
        ("sharp-inverse-cdf", "two-sided", {"setting": Levels()}, {}),
        ("sharp-closed-form", "left", {"setting": Levels("linear")}, {}),
    ],
)
def test_a_wider_where_or_another_estimator_fails(name, part, claim_has, part_has):
    claim = replace(verify.get_claim(name), **claim_has)
    changed = replace(next(candidate for candidate in claim.parts if candidate.name == part), **part_has)
    assert not is_accepted(derivations_of(name)[part], claim, changed)
