"""The record of `tighten`, which looks for the best value of a constant in a claim.

A claim here is an inequality with an adjustable constant, and the best value is the strongest at which the claim is
true. `tighten` moves the constant, and searches for a counterexample at each value. That gives two ends: a value at
which the claim is refuted, which is certain, and a value at which the search found nothing, which is not a proof. The
best constant is weaker than `refuted_at`. It lies between the two for certain only if the claim is `proved` at
`supported_at`.
"""

from verify.results.figures import Figure
from verify.results.record import Json, Record
from verify.results.summary import summary


class Tightened(Record):
    """What `tighten` found of one claim's constant. Stored results may lack the optional fields."""

    id: str
    """The id of the claim."""
    constant: str
    """The name of the constant."""
    relation: str
    """The claim's relation, such as <=."""
    stated: Figure
    """The value that the claim gives the constant, or None if it gives none."""
    stronger: str
    """Which values make the claim stronger: `smaller` or `larger`."""
    refuted_at: Figure
    """The weakest value at which a counterexample was certified, or None if there was none."""
    supported_at: Figure
    """The strongest value that survived the search, or None if none did."""
    gap: float | None
    """The distance between those two values, over the smaller of their sizes. It is None if either is None or 0.

    It is the gap to the worst distribution that was found, so the best constant may still lie beyond `supported_at`.
    """
    witness: Json | None
    """The counterexample at `refuted_at`, as the JSON of a `Case`."""
    points: int
    """How many points (choices of a distribution and of the parameters) the searches evaluated."""
    proved: bool | None = None
    """Whether the proof kernel, which checks formal proofs, derives the claim at `supported_at`."""
    words: str | None = None
    """In a report, which of a lemma's constants this is."""
    time_limits: list[str] | None = None
    """A sentence for each computation that a time limit stopped."""
    is_out_of_work: bool | None = None
    """True if the search used up the computation that it was allowed."""
    doubted_at: Figure = None
    """The weakest value, weaker than `refuted_at`, at which floats showed a violation that could not be certified."""
    largest_n: int | None = None
    """The largest sample size that was tried."""

    def __repr__(self) -> str:
        lines = [] if self.stated is None else [f"stated: {self.stated}"]
        if self.supported_at is None:
            lines.append("No value survived the search.")
        elif self.proved:
            lines.append(f"proved at {self.supported_at}")
        else:
            lines.append(f"supported at {self.supported_at}, which is not a proof")
        lines.append("No value was refuted." if self.refuted_at is None else f"refuted at {self.refuted_at}")
        if self.doubted_at is not None:
            lines.append(f"a violation that could not be certified at {self.doubted_at}")
        if self.is_out_of_work:
            lines.append("The limit of work ended the search.")
        heading = f"Best {self.constant} of {self.id} ({self.stronger} is stronger)"
        return summary(heading, lines, "See .witness for the counterexample, and dict(...) for every field.")
