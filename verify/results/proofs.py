"""Records of proofs and of errata."""

from reports.wording import counted
from verify.results.record import Record
from verify.results.summary import summary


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


class DerivedLine(Record):
    """`kind` is given, suppose, rule, lemma, definition, derivative, arithmetic or logic, and `by` names the move.

    `at` is what was put for the variables of a rule or a lemma. `uses` holds numbers of earlier lines. `depth` counts
    the suppositions that the line stands under.
    """

    number: int
    formula: str
    latex: str
    kind: str
    by: str
    at: dict[str, str]
    uses: list[int]
    depth: int


class Derivation(Record):
    """What the kernel made of one part, or of one lemma. `rules` and `lemmas` are all that it rests on.

    `missing` is the link that a part lacks, if it is not derived. `route` compares it with the paper's proof.
    """

    name: str
    standing: str
    shows: str | None
    lines: list[DerivedLine]
    rules: list[str]
    lemmas: list[str]
    missing: str | None = None
    follows_paper: bool | None = None
    route: str | None = None
    ranges: list[str] | None = None


class StatedRule(Record):
    name: str
    statement: str
    latex: str
    source: str


class Proof(Record):
    """`standing` is that of the weakest part, and `status` is `sound` only if that is `derived` or `cited`.

    `as_printed` judges the steps of the paper's proofs, all the way down, and `routes` lists them.
    """

    status: str
    as_printed: str | None
    depends_on: list[str]
    routes: list[CheckedRoute]
    standing: str
    derivations: list[Derivation]

    def __repr__(self) -> str:
        lines = [
            f"part {one['name']}: {one['standing']}, in {counted(len(one['lines']), 'line')} "
            f"from {counted(len(one['rules']), 'rule')}"
            if one["standing"] == "derived"
            else f"part {one['name']}: {one['standing']}"
            for one in self.derivations
        ]
        if self.as_printed:
            lines.append(f"the paper's proof: {self.as_printed}")
        return summary(f"Proof: {self.standing}", lines, "See .derivations for each line, and .routes for the paper's.")


STANDINGS = ("none", "argued", "cited", "derived")
"""From the weakest."""

PROVING = ("cited", "derived")


class Tally(Record):
    """How many distinct steps some printed proofs rest on, and how many of them are only words."""

    steps: int
    in_words: int


class Exported(Record):
    """How many obligations were written as SMT-LIB, and how many derivatives rest on SymPy alone."""

    folder: str
    obligations: int
    sympy_alone: int


class CheckedEvidence(Record):
    """Whether a computation came out as an erratum says, on what footing, and its figures."""

    confirmed: bool
    evidence: str
    detail: str
    replay: str | None


class CheckedErratum(Record):
    """`summary` says in a line what it is about. Stored results may lack it."""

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
    summary: str | None = None

    def __repr__(self) -> str:
        state = "confirmed" if self.confirmed else "NOT CONFIRMED"
        return summary(
            f"{self.id}: {self.kind} in {self.where} ({state})",
            [self.summary or self.problem],
            "See .printed, .problem, .witness, .effect and .repair.",
        )
