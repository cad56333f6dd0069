"""The records of errata: errors in Zhang and Ong's paper, each with the computations that confirm it.

The words of an erratum are written down in `verify.library.errata`. Whether it is *confirmed* is computed afresh: the
printed formula must fail at a stated point, its *witness*, and the repaired formula must hold. A *remark* has the same
form, but is about something that a reader might wrongly infer, and is not an error of the paper.
"""

from verify.results.record import Record
from verify.results.summary import summary


class CheckedEvidence(Record):
    """Whether some computations came out as an erratum says."""

    confirmed: bool
    """Whether all of them did."""
    evidence: str
    """What they rest on, such as `certified` (intervals) or `symbolic` (algebra). Several kinds are joined by "and"."""
    detail: str
    """What they found, in words and figures."""
    replay: str | None
    """A shell command that repeats one of them, or None if there is none."""


class CheckedSide(Record):
    """One side of a formula, at its witness."""

    value: int | float | str | None
    """Its value, as a number or a decimal string, or None if no digit of it is known."""
    text: str
    """How that value is shown, in the terminal and in reports alike."""
    limit: str | None = None
    """"at least" or "at most", if `value` is only a bound on the side."""


class CheckedFormula(Record):
    """A formula of an erratum, with both its sides computed at a witness."""

    latex: str
    """The formula in LaTeX."""
    text: str
    """The formula as plain text."""
    relation: str
    """How the formula claims that its sides compare."""
    where: str
    """The conditions under which it is claimed: words, with LaTeX between dollar signs."""
    is_quoted: bool
    """Whether the paper prints this very formula."""
    at: str
    """The witness: words, with LaTeX between dollar signs."""
    left: CheckedSide
    """The left side there."""
    right: CheckedSide
    """The right side there."""
    found: str
    """How the sides do compare there: a sign, `undefined` or `undecided`."""
    holds: bool | None
    """Whether the formula is true there, or None if that is undecided."""
    evidence: str
    """What the comparison rests on, such as `certified`."""
    replay: str | None
    """A shell command that checks the formula at the same witness, or None if there is none."""


class CheckedErratum(Record):
    """One erratum or remark. Stored results may lack the optional fields."""

    id: str
    """The name by which `verify.errata` finds it."""
    kind: str
    """What sort of error it is, or `remark`."""
    where: str
    """A short name for its place in the paper."""
    claims: tuple[str, ...]
    """The ids of the statements in which, or in whose proofs, it occurs."""
    printed: str
    """What the paper says."""
    problem: str
    """What is wrong with that."""
    witness: CheckedEvidence
    """The computations that show it to be wrong."""
    effect: str
    """What follows for the paper's results."""
    repair: str
    """How to mend it."""
    repaired: CheckedEvidence
    """The computations that show the repair to hold."""
    confirmed: bool
    """Whether both `witness` and `repaired` are confirmed."""
    replay: str
    """A shell command that shows the error."""
    summary: str | None = None
    """What it is about, in one line."""
    place: str | None = None
    """Its place in the paper, in full."""
    tex_line: int | None = None
    """Its line in the paper's LaTeX source."""
    typeset: dict[str, str] | None = None
    """`printed`, `problem`, `effect` and `repair` again, with LaTeX between dollar signs."""
    as_printed: CheckedFormula | None = None
    """The formula that fails. For a remark, it is what the paper does not claim."""
    as_repaired: CheckedFormula | None = None
    """The mended formula, if there is one."""

    def __repr__(self) -> str:
        state = "confirmed" if self.confirmed else "NOT CONFIRMED"
        return summary(
            f"{self.id}: {self.kind} in {self.where} ({state})",
            [self.summary or self.problem],
            "See .printed, .problem, .witness, .effect and .repair.",
        )
