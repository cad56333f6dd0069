"""The standing of one part of a built-in claim, and whether its derivation takes the paper's route."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import Any

from verify.claims import Claim, Part
from verify.library import claim_ids, get_claim
from verify.library.derivations import derivations_of
from verify.proofs.audit.auditor import fault_in
from verify.proofs.audit.steps import Uses
from verify.proofs.formulas import Refused
from verify.proofs.records import derivation
from verify.proofs.statements import statement
from verify.proofs.theory.rules import RULES, Rule
from verify.results.proofs import Derivation


def derivation_of(claim: Claim, part: Part) -> Derivation:
    """A claim that was edited or renamed keeps a derivation only if it still says just what that shows."""
    bare: dict[str, Any] = {"name": part.name, "shows": None, "lines": [], "lemmas": []}
    for shipped in map(get_claim, [claim.id] if claim.id in claim_ids() else claim_ids()):
        if part not in shipped.parts:
            continue
        unedited = _context(claim) == _context(shipped)
        if unedited and (rules := [rule.name for rule in RULES.values() if rule.cites == shipped.id]):
            return Derivation(**bare, standing="cited", rules=rules)
        with suppress(Refused):
            lemma = derivations_of(shipped.id).get(part.name)
            if lemma and (unedited if lemma.missing else statement(claim, part) == lemma.said):
                return derivation(lemma)
    return Derivation(**bare, standing="none", rules=[], missing="no derivation is recorded")


def _context(claim: Claim) -> object:
    return claim.setting.meaning, claim.assumes


def beside_the_paper(claim: Claim, found: Derivation) -> Derivation:
    """It follows the paper if the printed steps hold, and it rests on each statement that they cite."""
    steps = list(_printed_steps(claim, found.name))
    if found.standing != "derived" or not steps:
        return found
    cited = {step.claim for step in steps if isinstance(step, Uses)}
    uses = derivations_of(claim.id)[found.name].uses
    if avoided := sorted(cited - {one.cites if isinstance(one, Rule) else _stands_for(one) for one in uses}):
        return Derivation(**found, follows_paper=False, route=f"it does without {', '.join(avoided)}")
    if faulty := [name for step in steps if not isinstance(step, Uses) and (name := fault_in(step))]:
        return Derivation(**found, follows_paper=False, route=f"it does without the printed step “{faulty[0]}”")
    return Derivation(
        **found, follows_paper=True, route=f"both rest on {', '.join(sorted(cited)) or 'no other statement'}"
    )


def _printed_steps(claim: Claim, part: str) -> Iterator[Hashable]:
    """With an appeal to another of the claim's own parts replaced by the steps of that."""
    for route in claim.routes:
        for step in route.steps if (route.kind, route.part.name) == ("printed", part) else ():
            yield from _printed_steps(claim, step.part) if isinstance(step, Uses) and step.claim == claim.id else [step]


def _stands_for(lemma: Any) -> str | None:
    return lemma.of[0] if lemma.of else lemma.generalises
