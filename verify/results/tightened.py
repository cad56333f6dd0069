"""What `tighten` found of one claim's constant."""

from verify.results.figures import Figure
from verify.results.record import Json, Record
from verify.results.summary import summary


class Tightened(Record):
    """`supported_at` is the strongest value that survived the search, which is not a proof. `refuted_at` is the
    nearest with a certified counterexample, and `witness` is that case. Each is None if there is no such value.

    `stronger` is `smaller` or `larger`. `gap` is the distance between the two values, over the smaller of their sizes.
    It is the gap to the worst law found, and the best constant may lie beyond `supported_at`, unless the claim is
    `proved` at that value. Stored results may lack that key.

    A report says in `words` which of a lemma's constants it is. `time_limits` lists any work that the clock stopped.
    `is_out_of_work` is set if the limit of work ended the rounds. `doubted_at` is the weakest value past `refuted_at`
    at which floats showed a violation that could not be certified. `largest_n` is the largest sample that was tried.
    """

    id: str
    constant: str
    relation: str
    stated: Figure
    stronger: str
    refuted_at: Figure
    supported_at: Figure
    gap: float | None
    witness: Json | None
    points: int
    proved: bool | None = None
    words: str | None = None
    time_limits: list[str] | None = None
    is_out_of_work: bool | None = None
    doubted_at: Figure = None
    largest_n: int | None = None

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
