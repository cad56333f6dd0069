"""Write the arithmetic of derivations as SMT-LIB files, so that a second solver can check what Z3 said.

A *derivation* is our line-by-line proof of a lemma, and the *proof kernel* checks it. An *obligation* is a fact that
the kernel takes from an outside tool: a step of arithmetic from Z3, or a derivative from SymPy. For a step of
arithmetic the kernel keeps the very query that it put to Z3, which asserts that the step fails. That is what is
written, so the answer for every file should be `unsat`. Derivatives are only counted.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from bounds.errors import InputError, quoted
from verify.proofs import printing
from verify.proofs.records import Obligation, obligations
from verify.proofs.tactics.lemmas import Lemma
from verify.results.proofs import Exported

_MAX_NAME_LENGTH = 60
"""How much of a lemma's name goes into a file's name. The file's number is what keeps names distinct."""


def make_empty_folder(path: Path | str) -> Path:
    """Make the folder if it is new, and return it. One that holds anything is refused, so nothing is overwritten."""
    folder = Path(path)
    try:
        if not str(path) or _is_occupied(folder):
            raise InputError(f"--export {quoted(str(path))} is not a new or an empty folder: name one that is")
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"--export {quoted(str(path))} cannot be made ({reason}): name another folder") from None
    return folder


def _is_occupied(path: Path) -> bool:
    """Whether the path is a file, or a folder with something in it."""
    if not path.exists():
        return False
    return not path.is_dir() or any(path.iterdir())


def export_obligations(lemmas: Sequence[Lemma], folder: Path) -> Exported:
    """Write a file for each step of arithmetic in these lemmas, and return how many there are."""
    every_obligation = list(obligations(lemmas))
    arithmetic = [obligation for obligation in every_obligation if obligation.fact.justification == "arithmetic"]
    for number, obligation in enumerate(arithmetic, start=1):
        (folder / _file_name(number, obligation)).write_text(_file_text(obligation), encoding="utf-8")
    derivative_count = len(every_obligation) - len(arithmetic)
    return Exported(folder=str(folder), obligations=len(arithmetic), sympy_alone=derivative_count)


def _file_name(number: int, obligation: Obligation) -> str:
    words = re.findall(r"[a-z0-9]+", obligation.lemma.name.lower())
    lemma_name = "-".join(words)[:_MAX_NAME_LENGTH]
    return f"{number:04}-{lemma_name}-line{obligation.line.number}.smt2"


def _file_text(obligation: Obligation) -> str:
    """Return the query, under comments that say where it comes from."""
    lemma, line, fact = obligation
    comments = (f"{lemma.name}, line {line.number}", f"It shows: {printing.text(fact.formula)}", "Expected: unsat")
    return "".join(f"; {comment}\n" for comment in comments) + fact.detail
