"""Gather what the `steps` command shows: the proofs of built-in claims, and all that they rest on.

A *derivation* is our own proof, which the *proof kernel* checks line by line. A *rule* is a textbook theorem that the
kernel trusts, and a *lemma* is a statement that is derived from rules and earlier lemmas. The derivation of a *part* of
a claim (one of its inequalities) is itself a lemma.

Only lemmas that the kernel accepts are listed or exported. A claim's `Proof` also says where a refused derivation
stops, and has the *audit* of the proof that the paper prints, which is separate from the kernel. All this is slow, so
the record goes through the proof cache.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from simulations.storage import proof_cache
from verify.api.smt_export import export_obligations, make_empty_folder
from verify.library import MIDPOINT, claim_ids, get_claim
from verify.library.audit import audit, is_final, tally
from verify.library.derivations import derivations_of, every_lemma
from verify.library.derivations.midpoint import midpoint
from verify.library.stored_proofs import derivation_from, proof_from
from verify.proofs import printing
from verify.proofs.formulas import Refused
from verify.proofs.records import definitions, derivation_record, stated_rules
from verify.proofs.tactics.lemmas import Lemma
from verify.results.proofs import Derivation, Exported, Proof, StatedRule, Tally
from verify.results.record import Json, Record


class Steps(Record):
    """The result of `steps`."""

    proofs: dict[str, Proof]
    """The derivations of each claim and the audit of its printed proof, by the claim's id."""
    checked: Tally
    """How many printed steps lie beneath those claims."""
    standing: dict[str, str]
    """The proof status of each claim, by its id."""
    rules: list[StatedRule]
    """Every rule of the kernel, whether or not these proofs use it."""
    lemmas: list[Derivation]
    """The derivations of the further lemmas that were asked for."""
    definitions: dict[str, str]
    """What each name in the derivations stands for."""
    cited: dict[str, str]
    """The statement of each lemma that the named claims cite, by its name. It is empty if those are given in full."""
    export: Exported | None
    """What was written for another solver, or None if that was not asked for."""


def steps(names: Sequence[str] = (), *, lemmas: bool = False, export: Path | str | None = None) -> Steps:
    """Return the proofs of some built-in claims, line by line.

    Args:
        names: The ids of the claims, and perhaps `midpoint` for the planner's lemma. The default is every claim.
        lemmas: Whether to give the derivation of each lemma that they rest on, at any depth.
        export: A new or empty folder. It gets an SMT-LIB file for each step of arithmetic beneath these proofs.

    Returns:
        A `Steps` record.

    Raises:
        InputError: If an id is unknown, or the folder is not empty or cannot be made.

    >>> steps(["proposition2"]).standing
    {'proposition2': 'derived'}
    """
    if export is not None:  # the cache holds only the record, and not the files
        return _steps(names, lemmas, make_empty_folder(export))
    return proof_cache.cached(
        ("steps", tuple(names), lemmas),
        lambda: _steps(names, lemmas, None),
        restore=_steps_from,
        is_final=lambda record: all(is_final(get_claim(claim_id)) for claim_id in record.proofs),
    )


def _steps(names: Sequence[str], with_lemmas: bool, export_folder: Path | None) -> Steps:
    """Work out the record of `steps` afresh."""
    ids = [name for name in dict.fromkeys(names) if name != MIDPOINT] if names else claim_ids()
    proofs = {}
    for claim_id in ids:
        if proof := audit(get_claim(claim_id)):
            proofs[claim_id] = proof

    of_claims = [lemma for claim_id in ids for lemma in derivations_of(claim_id).values()]
    named_lemmas = [midpoint] if MIDPOINT in names else []
    asked_for = accepted_by_kernel([*of_claims, *named_lemmas])
    beneath = _with_lemmas_used(asked_for if names else accepted_by_kernel(every_lemma()))
    # The claims' own derivations are in `proofs` already.
    in_full = [lemma for lemma in beneath if lemma in named_lemmas or (with_lemmas and lemma not in asked_for)]
    return Steps(
        proofs=proofs,
        checked=tally(ids),
        standing={claim_id: proof.standing for claim_id, proof in proofs.items()},
        rules=stated_rules(),
        lemmas=[Derivation(**{**derivation_record(lemma), "name": lemma.name}) for lemma in in_full],
        definitions=definitions([*asked_for, *in_full]),
        cited=_statements_cited_by(asked_for) if names and not with_lemmas else {},
        export=None if export_folder is None else export_obligations(beneath, export_folder),
    )


def _steps_from(stored: Json) -> Steps:
    """Rebuild the typed record from the JSON that the proof cache holds."""
    typed_fields: Json = {
        "proofs": {claim_id: proof_from(proof) for claim_id, proof in stored["proofs"].items()},
        "checked": Tally(**stored["checked"]),
        "rules": [StatedRule(**rule) for rule in stored["rules"]],
        "lemmas": [derivation_from(lemma) for lemma in stored["lemmas"]],
    }
    return Steps(**(stored | typed_fields))


def accepted_by_kernel(lemmas: Iterable[Lemma]) -> list[Lemma]:
    """Return the lemmas whose derivations the kernel accepts. It refuses Theorem 3's left side, which is false."""
    return [lemma for lemma in lemmas if _is_accepted(lemma)]


def _is_accepted(lemma: Lemma) -> bool:
    try:
        return bool(lemma.checked)  # reading this runs the derivation
    except Refused:
        return False


def _with_lemmas_used(lemmas: Iterable[Lemma]) -> list[Lemma]:
    """Return the lemmas and all that they use at any depth. Each appears once, after those that it uses."""
    in_order = []
    for lemma in lemmas:
        in_order += [theorem for theorem in (*lemma.uses, lemma) if isinstance(theorem, Lemma)]
    return list(dict.fromkeys(in_order))


def _statements_cited_by(lemmas: Sequence[Lemma]) -> dict[str, str]:
    """Return, by name, the statement of each other lemma that a line of these derivations cites."""
    statements = {}
    for lemma in lemmas:
        for line in lemma.checked.lines:
            cited = line.theorem
            if isinstance(cited, Lemma) and cited not in lemmas:
                statements[cited.name] = printing.text(cited.statement)
    return statements
