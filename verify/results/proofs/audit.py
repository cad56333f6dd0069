"""The records of the audit of printed proofs.

A *printed* proof is one as Zhang and Ong's paper gives it. A *route* is an argument for one *part* (one inequality) of
a claim, as a list of steps. `verify.proofs.audit` checks each step by itself. Nothing checks that the steps add up to a
proof, so the audit can find a fault, but never makes a claim `proved`. docs/verdicts.md explains the statuses.
"""

from verify.results.record import Record


class CheckedStep(Record):
    """One step of a route, and how it was judged."""

    name: str
    """A short name for the step."""
    status: str
    """One of:

    - `established`: SymPy or Z3 shows it for all values;
    - `refuted`: it fails at the `witness`;
    - `slip`: it fails as printed, and the `intended` line is established;
    - `classical`: it names a textbook theorem, and nothing checks it;
    - `sampled` or `open`: it was only tried at points, or was not decided.

    A step that `uses` another claim has the status of that claim's route instead, such as `sound`.
    """
    uses: str | None = None
    """The id of the claim that the step appeals to, if that is what it does."""
    text: str | None = None
    """What the step says, in words."""
    latex: str | None = None
    """What it says, as a formula."""
    given: str | None = None
    """The conditions under which it says so, in LaTeX."""
    by: str | None = None
    """What decided it."""
    witness: dict[str, str] | None = None
    """The value of each symbol at a point where it fails."""
    intended: "CheckedStep | None" = None
    """For a slip, the line that was plainly meant."""


class CheckedRoute(Record):
    """One argument for one part of a claim."""

    part: str
    """The name of the part."""
    kind: str
    """`printed` for the paper's own proof, `repaired` for a mended one, and `ours` for any other."""
    status: str
    """The worst of its steps: `sound`, `incomplete`, `rests on a broken step` or `broken`."""
    with_repairs: str
    """Its status if each appeal to a part that has a machine-checked derivation counts as sound."""
    steps: list[CheckedStep]
    """Its steps, in order."""


class Tally(Record):
    """A count of the steps of some printed proofs, including those of the proofs that they appeal to."""

    steps: int
    """The number of distinct steps."""
    in_words: int
    """How many of those only name a textbook theorem, and so are not checked."""
