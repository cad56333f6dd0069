"""The errata of Zhang and Ong's paper, and our remarks on it. Whether each entry is confirmed is computed.

An erratum is *confirmed* if its printed formula fails at stated values, its *witness*, if any repaired formula holds at
its own witness, and if any further checks that it names come out as it says.

    erratum                              the fields of an erratum
    mathematics, slips, prose, remarks   the entries themselves
    formulas/                            the formulas that they display, each with the computation of its two sides
    sides                                the comparison of those two sides
    evidence, witnesses                  the further checks: of general kinds, and for single entries
"""

from collections.abc import Iterable

from bounds.errors import unknown_name_error
from reports.typesetting.plain_text import plain_prose
from verify.checking.request import as_tuple
from verify.library.errata import mathematics, prose, remarks, slips
from verify.library.errata.erratum import Erratum
from verify.library.errata.evidence import Check, combined, evidence_of_sides
from verify.library.errata.sides import checked
from verify.results.proofs import CheckedErratum, CheckedEvidence, CheckedFormula

ERRATA = {erratum.id: erratum for erratum in (*mathematics.ERRATA, *slips.ERRATA, *prose.ERRATA, *remarks.REMARKS)}
"""Every erratum and then every remark, by its id."""


def errata(ids: str | Iterable[str] | None = None) -> list[CheckedErratum]:
    """Return the paper's errata, each with the computations that confirm it and its repair.

    Args:
        ids: The id of one entry, or of several. By default all are returned, the errata first and then the remarks.
            A remark has the kind `remark`, and is not an error of the paper.

    Returns:
        One record for each id, in their order. An unknown id raises `InputError`.

    >>> (erratum,) = errata("order-direction")
    >>> erratum.kind, erratum.confirmed
    ('slip of the pen', True)
    """
    names = as_tuple(ids) or tuple(ERRATA)
    for name in names:
        if name not in ERRATA:
            raise unknown_name_error("erratum", name, ERRATA)
    return [_record(ERRATA[name]) for name in names]


def _record(erratum: Erratum) -> CheckedErratum:
    """Run an erratum's computations, and return them in one record with its words."""
    as_printed = checked(erratum.as_printed)
    as_repaired = checked(erratum.as_repaired) if erratum.as_repaired else None
    witness = _evidence(as_printed, erratum.witness, should_hold=False)
    repaired = _evidence(as_repaired, erratum.repaired, should_hold=True)
    return CheckedErratum(
        id=erratum.id,
        kind=erratum.kind,
        where=erratum.where,
        claims=erratum.claims,
        place=erratum.place,
        tex_line=erratum.tex_line,
        summary=erratum.summary,
        printed=plain_prose(erratum.printed),
        as_printed=as_printed,
        problem=plain_prose(erratum.problem),
        witness=witness,
        effect=plain_prose(erratum.effect),
        repair=plain_prose(erratum.repair),
        as_repaired=as_repaired,
        repaired=repaired,
        typeset={
            "printed": erratum.printed,
            "problem": erratum.problem,
            "effect": erratum.effect,
            "repair": erratum.repair,
        },
        confirmed=witness.confirmed and repaired.confirmed,
        replay=witness.replay or f"python -m verify errata {erratum.id}",
    )


def _evidence(formula: CheckedFormula | None, further_check: Check | None, should_hold: bool) -> CheckedEvidence:
    """Combine what a formula's sides show with the result of a further check. Either may be missing."""
    findings = []
    if formula:
        findings.append(evidence_of_sides(formula, should_hold))
    if further_check:
        findings.append(further_check())
    return CheckedEvidence(**vars(combined(findings)))
