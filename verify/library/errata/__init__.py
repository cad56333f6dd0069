"""The recorded errata and remarks. The words are written down; whether each is confirmed is computed."""

from collections.abc import Iterable

from bounds.errors import unknown
from reports.typesetting.plain_text import plain_prose
from verify.checking.request import several
from verify.library.errata import mathematics, prose, remarks, slips
from verify.library.errata.evidence import Check, Erratum, of_sides, together
from verify.library.errata.sides import checked
from verify.results.proofs import CheckedErratum, CheckedEvidence, CheckedFormula
from verify.results.record import Json

ERRATA = {erratum.id: erratum for erratum in (*mathematics.ERRATA, *slips.ERRATA, *prose.ERRATA, *remarks.REMARKS)}


def errata(ids: str | Iterable[str] | None = None) -> list[CheckedErratum]:
    """Each erratum, or those named, with its witness and its repair computed.

    The remarks follow, with the kind `remark`. They are not errors of the paper.
    """
    names = several(ids) or tuple(ERRATA)
    for name in names:
        if name not in ERRATA:
            raise unknown("erratum", name, ERRATA)
    return [_record(ERRATA[name]) for name in names]


def _record(erratum: Erratum) -> CheckedErratum:
    as_printed = checked(erratum.as_printed)
    as_repaired = checked(erratum.as_repaired) if erratum.as_repaired else None
    witness = _evidence(as_printed, erratum.witness, should_hold=False)
    repaired = _evidence(as_repaired, erratum.repaired, should_hold=True)
    typeset = {key: getattr(erratum, key) for key in ("printed", "problem", "effect", "repair")}
    plain: Json = {key: plain_prose(words) for key, words in typeset.items()}
    computed: Json = {"as_printed": as_printed, "as_repaired": as_repaired, "witness": witness, "repaired": repaired}
    return CheckedErratum(
        **vars(erratum) | plain | computed,
        typeset=typeset,
        confirmed=witness.confirmed and repaired.confirmed,
        replay=witness.replay or f"python -m verify errata {erratum.id}",
    )


def _evidence(formula: CheckedFormula | None, further: Check | None, should_hold: bool) -> CheckedEvidence:
    found = [of_sides(formula, should_hold)] if formula else []
    if further:
        found.append(further())
    return CheckedEvidence(**vars(together(found)))
