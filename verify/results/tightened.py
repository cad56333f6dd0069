"""What `tighten` found of one claim's constant."""

from verify.results.figures import Figure
from verify.results.record import Json, Record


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
