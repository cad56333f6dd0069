"""The proof status of one part of a claim, and whether its derivation follows the paper's proof.

A *part* is one inequality of a claim. The *kernel* is the proof checker, and a *derivation* is a proof written for it.
The status, which the records call `standing`, is one of:

    derived   the kernel accepts a derivation of just what the part says
    cited     the claim is itself one of the textbook rules that the kernel takes on trust
    argued    the kernel accepts a derivation, but one link of the argument is left in words
    none      there is no derivation, or it fails

Derivations are recorded only for built-in claims. Importing this module loads the kernel, which is slow.
"""

from collections.abc import Hashable, Iterator
from contextlib import suppress

from verify.claims import Claim, Part
from verify.library import claim_ids, get_claim
from verify.library.derivations import derivations_of
from verify.proofs.audit.auditor import fault_in
from verify.proofs.audit.steps import Uses
from verify.proofs.formulas import Refused
from verify.proofs.records import derivation_record
from verify.proofs.statements import statement
from verify.proofs.tactics.lemmas import Lemma
from verify.proofs.theory.rules import RULES, Rule
from verify.proofs.theory.theorem import Theorem
from verify.results.proofs import Derivation


def derivation_of(claim: Claim, part: Part) -> Derivation:
    """Return the recorded derivation of a part, with its proof status.

    A claim that was edited or renamed keeps a derivation only if it still says just what that derivation shows.
    """
    candidates = [claim.id] if claim.id in claim_ids() else claim_ids()
    for built_in in map(get_claim, candidates):
        if part not in built_in.parts:
            continue
        # The same formula says the same thing only over the same range (the setting), under the same assumptions.
        has_same_context = claim.setting.meaning == built_in.setting.meaning and claim.assumes == built_in.assumes
        rules = [rule.name for rule in RULES.values() if rule.cites == built_in.id]
        if has_same_context and rules:
            return Derivation(name=part.name, shows=None, lines=[], lemmas=[], standing="cited", rules=rules)
        with suppress(Refused):
            lemma = derivations_of(built_in.id).get(part.name)
            if lemma is None:
                continue
            # A lemma with a link left in words may assume more than the part does, so their statements cannot match.
            applies = has_same_context if lemma.missing else statement(claim, part) == lemma.said
            if applies:
                return derivation_record(lemma)
    missing = "no derivation is recorded"
    return Derivation(name=part.name, shows=None, lines=[], lemmas=[], standing="none", rules=[], missing=missing)


def compared_with_the_paper(claim: Claim, record: Derivation) -> Derivation:
    """Return the record of a built-in claim's derivation, with whether it follows the printed proof and why.

    It follows the paper if it rests on each statement that the printed steps cite, and those steps all hold. The record
    is returned as it is if the part is not derived, or has no printed proof.
    """
    steps = list(_printed_steps(claim, record.name))
    if record.standing != "derived" or not steps:
        return record
    cited_in_print = {step.claim for step in steps if isinstance(step, Uses)}
    used_in_derivation = {_id_in_the_paper(theorem) for theorem in derivations_of(claim.id)[record.name].uses}
    avoided = sorted(cited_in_print - used_in_derivation)
    if avoided:
        return Derivation(**record, follows_paper=False, route=f"it does without {', '.join(avoided)}")
    faults = [fault_in(step) for step in steps if not isinstance(step, Uses)]
    first_fault = next(filter(None, faults), None)
    if first_fault:
        return Derivation(**record, follows_paper=False, route=f"it does without the printed step “{first_fault}”")
    shared = ", ".join(sorted(cited_in_print)) or "no other statement"
    return Derivation(**record, follows_paper=True, route=f"both rest on {shared}")


def _printed_steps(claim: Claim, part_name: str) -> Iterator[Hashable]:
    """Yield the printed steps for a part, with an appeal to another part of the same claim replaced by its steps."""
    for route in claim.routes:
        if route.kind != "printed" or route.part.name != part_name:
            continue
        for step in route.steps:
            if isinstance(step, Uses) and step.claim == claim.id:
                yield from _printed_steps(claim, step.part)
            else:
                yield step


def _id_in_the_paper(theorem: Theorem) -> str | None:
    """Return the id of the claim that a rule or a lemma is, is a part of, or generalises. It is None for any other."""
    if isinstance(theorem, Rule):
        return theorem.cites
    if isinstance(theorem, Lemma):
        return theorem.of.claim_id if theorem.of else theorem.generalises
    return None
