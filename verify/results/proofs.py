"""Records of proofs and of errata."""

from verify.results.record import Record


class CheckedStep(Record):
    """`uses` names the claim that is appealed to. A slip has the `intended` line beside the printed one."""

    name: str
    status: str
    uses: str | None = None
    text: str | None = None
    latex: str | None = None
    given: str | None = None
    by: str | None = None
    witness: dict[str, str] | None = None
    intended: "CheckedStep | None" = None


class CheckedRoute(Record):
    part: str
    kind: str
    status: str
    with_repairs: str
    steps: list[CheckedStep]


class Proof(Record):
    """`status` takes each part's best route. `as_printed` follows only the paper's proofs, all the way down."""

    status: str
    as_printed: str | None
    depends_on: list[str]
    routes: list[CheckedRoute]


class Tally(Record):
    """How many distinct steps some proofs rest on, and how many of them are only words."""

    steps: int
    in_words: int


class CheckedEvidence(Record):
    """Whether a computation came out as an erratum says, on what footing, and its figures."""

    confirmed: bool
    evidence: str
    detail: str
    replay: str | None


class CheckedErratum(Record):
    id: str
    kind: str
    where: str
    claims: tuple[str, ...]
    printed: str
    problem: str
    witness: CheckedEvidence
    effect: str
    repair: str
    repaired: CheckedEvidence
    confirmed: bool
    replay: str
