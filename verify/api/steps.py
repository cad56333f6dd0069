"""The derivations of built-in claims, the rules that they rest on, and their obligations for another solver."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from bounds.errors import InputError, quoted
from simulations.storage import proof_cache
from verify.library import MIDPOINT, claim_ids, get_claim
from verify.library.audit import audit, is_final, tally
from verify.library.derivations import derivations_of, every_lemma
from verify.library.derivations.midpoint import midpoint
from verify.library.stored_proofs import derivation_from, proof_from
from verify.proofs import printing
from verify.proofs.formulas import Refused
from verify.proofs.records import definitions, derivation_record, obligations, stated_rules
from verify.proofs.tactics.lemmas import Lemma
from verify.results.proofs import Derivation, Exported, StatedRule, Tally
from verify.results.record import Json


def steps(names: Sequence[str] = (), *, lemmas: bool = False, export: Path | str | None = None) -> Json:
    """The proofs of these claims, or of all. With `lemmas`, each that they rest on is there in full."""
    if export is not None:
        return _steps(names, lemmas, _empty_folder(export))
    return proof_cache.cached(
        ("steps", tuple(names), lemmas),
        lambda: _steps(names, lemmas, None),
        restore=_steps_from,
        is_final=lambda body: all(is_final(get_claim(name)) for name in body["proofs"]),
    )


def _steps_from(stored: Json) -> Json:
    return {
        **stored,
        "proofs": {name: proof_from(proof) for name, proof in stored["proofs"].items()},
        "checked": Tally(**stored["checked"]),
        "rules": [StatedRule(**rule) for rule in stored["rules"]],
        "lemmas": [derivation_from(lemma) for lemma in stored["lemmas"]],
    }


def _steps(names: Sequence[str], lemmas: bool, folder: Path | None) -> Json:
    claims = [name for name in dict.fromkeys(names) if name != MIDPOINT] if names else claim_ids()
    proofs = {name: proof for name in claims if (proof := audit(get_claim(name)))}
    extra = [midpoint] * (MIDPOINT in names)
    own = accepted([*(one for name in claims for one in derivations_of(name).values()), *extra])
    beneath = _with_uses(own if names else accepted(every_lemma()))
    in_full = [one for one in beneath if one in extra or (lemmas and one not in own)]
    cited = (line.theorem for one in own for line in one.checked.lines if names and not lemmas)
    return {
        "proofs": proofs,
        "checked": tally(claims),
        "standing": {name: proof.standing for name, proof in proofs.items()},
        "rules": stated_rules(),
        "lemmas": [Derivation(**{**derivation_record(one), "name": one.name}) for one in in_full],
        "definitions": definitions([*own, *in_full]),
        "cited": {one.name: printing.text(one.statement) for one in cited if isinstance(one, Lemma) and one not in own},
        "export": folder and _written(beneath, folder),
    }


def accepted(lemmas: Iterable[Lemma]) -> list[Lemma]:
    """Those that the kernel accepts."""
    found = []
    for lemma in lemmas:
        with suppress(Refused):
            found += [lemma] * bool(lemma.checked)
    return found


def _with_uses(lemmas: Iterable[Lemma]) -> list[Lemma]:
    """Each comes after those that it uses."""
    return list(dict.fromkeys(one for lemma in lemmas for one in (*lemma.uses, lemma) if isinstance(one, Lemma)))


def _empty_folder(path: Path | str) -> Path:
    folder = Path(path)
    try:
        if not str(path) or (folder.exists() and (not folder.is_dir() or any(folder.iterdir()))):
            raise InputError(f"--export {quoted(str(path))} is not a new or an empty folder: name one that is")
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"--export {quoted(str(path))} cannot be made ({reason}): name another folder") from None
    return folder


def _written(lemmas: Sequence[Lemma], folder: Path) -> Exported:
    found = list(obligations(lemmas))
    asked = [(lemma, line, fact) for lemma, line, fact in found if fact.justification == "arithmetic"]
    for number, (lemma, line, fact) in enumerate(asked, 1):
        name = "-".join(re.findall(r"[a-z0-9]+", lemma.name.lower()))[:60]
        notes = (f"{lemma.name}, line {line.number}", f"It shows: {printing.text(fact.formula)}", "Expected: unsat")
        head = "".join(f"; {note}\n" for note in notes)
        (folder / f"{number:04}-{name}-line{line.number}.smt2").write_text(head + fact.detail, encoding="utf-8")
    return Exported(folder=str(folder), obligations=len(asked), sympy_alone=len(found) - len(asked))
