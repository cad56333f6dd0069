"""The recorded errata and remarks. The words are written down; whether each is confirmed is computed."""

from collections.abc import Iterable

from bounds.errors import unknown
from verify.checking.request import several
from verify.library.errata import mathematics, prose, remarks
from verify.library.errata.evidence import Erratum
from verify.results.proofs import CheckedErratum, CheckedEvidence
from verify.results.record import Json

ERRATA = {erratum.id: erratum for erratum in (*mathematics.ERRATA, *prose.ERRATA, *remarks.REMARKS)}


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
    witness, repaired = erratum.witness(), erratum.repaired()
    checks: Json = {"witness": CheckedEvidence(**vars(witness)), "repaired": CheckedEvidence(**vars(repaired))}
    return CheckedErratum(
        **vars(erratum) | checks,
        confirmed=witness.confirmed and repaired.confirmed,
        replay=witness.replay or f"python -m verify errata {erratum.id}",
    )
