"""The recorded errata and remarks. The words are written down; whether each is confirmed is computed every time."""

from collections.abc import Iterable

from bounds.errors import unknown
from verify.faults import mathematics, prose, remarks
from verify.faults.evidence import Erratum
from verify.records import Record
from verify.request import several

ERRATA = {erratum.id: erratum for erratum in (*mathematics.ERRATA, *prose.ERRATA, *remarks.REMARKS)}


def errata(ids: str | Iterable[str] | None = None) -> list[Record]:
    """Each erratum, or those named, with its witness and its repair computed afresh.

    The remarks follow, with the kind `remark`. They are not errors of the paper.
    """
    names = several(ids) or tuple(ERRATA)
    for name in names:
        if name not in ERRATA:
            raise unknown("erratum", name, ERRATA)
    return [_record(ERRATA[name]) for name in names]


def _record(erratum: Erratum) -> Record:
    witness, repaired = erratum.witness(), erratum.repaired()
    return {
        **vars(erratum),
        "witness": vars(witness),
        "repaired": vars(repaired),
        "confirmed": witness.confirmed and repaired.confirmed,
        "replay": witness.replay or f"python -m verify errata {erratum.id}",
    }
