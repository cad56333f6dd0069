"""What is written down about one erratum of Zhang and Ong's paper, or one remark on it.

The entries are in `mathematics.py`, `slips.py`, `prose.py` and `remarks.py`. A `Formula` is a relation between two
sides, with a *witness*: values at which both sides are computed. A `Check` is a computation that has not been run yet.
`errata/__init__.py` runs them all, and calls an entry confirmed only if each comes out as its field below says.
"""

from dataclasses import KW_ONLY, dataclass

from verify.library.errata.evidence import Check
from verify.library.errata.sides import Formula

FALSE_STATEMENT = "false statement"
"""A statement that has a counterexample."""
FAULTY_PROOF = "faulty proof"
"""The statement is true, but a step of the paper's argument for it fails."""
SLIP = "slip of the pen"
"""It is wrong as printed, but what was meant is plain."""
OVERSTATEMENT = "overstatement"
"""A sentence that says more than the facts allow, as by leaving out a condition."""
REMARK = "remark"
"""A note of ours on something that the paper has right. It is not an erratum, and is never counted as one."""


@dataclass(frozen=True)
class Erratum:
    """An error in the paper, with the computations that are to confirm it and its repair.

    `printed`, `problem`, `effect` and `repair` may hold LaTeX between dollar signs.
    """

    id: str
    kind: str
    """One of the five kinds above."""
    where: str
    """A short name for its place in the paper."""
    claims: tuple[str, ...]
    """The ids of the statements in which, or in whose proofs, it occurs."""
    _: KW_ONLY
    place: str
    """Its place in the paper, in full."""
    tex_line: int
    """Its line in the paper's LaTeX source."""
    summary: str
    """What it is about, in one line."""
    printed: str
    """What the paper says, in our words."""
    as_printed: Formula
    """A formula that must fail at its witness. For a remark, it is what a reader might wrongly infer."""
    problem: str
    """What is wrong."""
    witness: Check | None = None
    """Any further computation that shows the problem, besides the failure of `as_printed`."""
    effect: str
    """What follows for the paper's results."""
    repair: str
    """How to mend it."""
    as_repaired: Formula | None = None
    """The mended formula, which must hold at its witness."""
    repaired: Check | None = None
    """Any further computation that shows the repair to hold."""
