"""Records of proofs and of errata."""

from reports.wording.counts import counted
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


class CheckedSide(Record):
    """`text` is how `value` is shown everywhere. `limit` is "at least" or "at most" if that is all that is known."""

    value: int | float | str | None
    text: str
    limit: str | None = None


class CheckedFormula(Record):
    """A formula of an erratum, with both sides at the witness that `at` describes.

    `where` and `at` are words with LaTeX between dollar signs. `relation` is what the formula claims. `found` is how
    the sides stand: a sign, `undefined` or `undecided`. The formula `is_quoted` if the paper prints it.
    """

    latex: str
    text: str
    relation: str
    where: str
    is_quoted: bool
    at: str
    left: CheckedSide
    right: CheckedSide
    found: str
    holds: bool | None
    evidence: str
    replay: str | None


class CheckedErratum(Record):
    """`summary` says in a line what it is about. Stored results may lack it, and the fields after it.

    `place` locates it in the paper, and `tex_line` in the paper's source. `typeset` has `printed`, `problem`, `effect`
    and `repair` again, with LaTeX between dollar signs. A remark's `as_printed` is what the paper does not claim.
    """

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
    place: str | None = None
    tex_line: int | None = None
    typeset: dict[str, str] | None = None
    as_printed: CheckedFormula | None = None
    as_repaired: CheckedFormula | None = None

    def __repr__(self) -> str:
        state = "confirmed" if self.confirmed else "NOT CONFIRMED"
        return summary(
            f"{self.id}: {self.kind} in {self.where} ({state})",
            [self.summary or self.problem],
            "See .printed, .problem, .witness, .effect and .repair.",
        )
