"""Records of `bandit`, `plan` and `reproduce`."""

from reports.wording.text import short
from verify.results.figures import Figure
from verify.results.record import Record
from verify.results.summary import summary


class ArmSummary(Record):
    """Only an arm of recorded rewards has the fields from `samples` on.

    `low` and `high` bound this arm's quantile alone. The joint bounds hold for all the arms at once.
    """

    name: str
    quantile: Figure
    best: bool
    gap: Figure
    samples: int | None = None
    low: float | None = None
    high: float | None = None
    confidence: float | None = None
    hazard: str | None = None
    L_estimate: float | None = None
    quartiles: list[float] | None = None
    missing: int | None = None
    joint_low: float | None = None
    joint_high: float | None = None
    in_doubt: bool | None = None


class Separation(Record):
    """What a file shows of the laws behind it. `samples_each` is for each arm in doubt, counting those it has."""

    confidence: float
    in_doubt: list[str]
    tied: list[str]
    samples_each: int | None
    more_samples: int | None
    summary: list[str]


class Task(Record):
    """Which arms are to be told apart, and how. Only recorded rewards have `separated` and `separation`."""

    separated: bool | None = None
    separation: Separation | None = None
    K: int
    m: int
    tau: Figure
    minimize: bool
    arms: list[ArmSummary]
    estimator: str
    notes: list[str]

    def _in_words(self) -> str:
        return f"the {'lowest' if self.minimize else 'best'} {self.m} of {self.K} arms by their {self.tau}-quantile"

    def _caveats(self) -> list[str]:
        """What a file of rewards shows of the distributions behind it."""
        return self.separation["summary"][:1] if self.separation else []


class Attained(Record):
    """The arm and the gap at which a complexity's maximum lies."""

    arm: int
    name: str
    j: int
    gap: Figure
    general: str | None = None
    here: str | None = None


class Complexities(Record):
    """`bites_at` is the budget at which each theorem stops being vacuous."""

    H: Figure
    H_tilde: Figure
    C: Figure
    b_is_lower_estimate: bool
    why_no_H: str | None = None
    attained: dict[str, Attained] | None = None
    bites_at: dict[str, int] | None = None


class PolicyError(Record):
    """One policy at one budget. The bounds are Theorem 4's and Theorem 8's.

    Only a rare-event estimate has the fields from `approximate` on, and it has no `chosen`. Its `errors` are the runs
    that counted, and `relative_error` is one standard error.
    """

    policy: str
    budget: int
    schedule: list[int]
    pulls: int
    runs: int
    errors: int
    error: Figure
    low: Figure
    high: Figure
    bound: Figure
    bound_theorem8: Figure
    vacuous: bool | None
    chosen: list[int] | None
    approximate: bool | None = None
    method: str | None = None
    collapsed: bool | None = None
    effective_runs: int | None = None
    relative_error: float | None = None
    floor: Figure = None
    ceiling: Figure = None


class Experiment(Task, Complexities):
    """Only a file of rewards has `file`: its path as it was given, or None if it came through a pipe."""

    file: str | None = None
    results: list[PolicyError]

    def __repr__(self) -> str:
        lines = self._caveats()
        if self.separation and self.results:
            lines.append("The errors are those of resampling the file.")
        for result in self.results:
            error = f"{short(result['error'], 4)}, in [{short(result['low'], 3)}, {short(result['high'], 3)}]"
            if result.get("collapsed"):
                error += " (the weights collapsed: do not trust it)"
            elif result.get("approximate"):
                error += " (approximate)"
            lines.append(f"{result['policy']} at a budget of {result['budget']:,}: error {error}")
        return summary(f"Simulated errors in finding {self._in_words()}", lines, "See .results, .arms, .H and .notes.")


class Basis(Record):
    """A budget and what it rests on, or why there is none.

    A larger budget than `budget` can err more often. Every budget from `safe_from` on has the guarantee too.
    """

    budget: int | None
    guarantee: bool
    rests_on: str
    safe_from: int | None = None
    evidence: str | None = None
    argument: str | None = None
    error_at_most: Figure = None
    low: int | None = None
    high: int | None = None
    runs: int | None = None


class Argument(Record):
    argument: str
    standard: str
    budget: int | None


class Plan(Task):
    delta: Figure
    budgets: dict[str, int | None]
    basis: dict[str, Basis]
    arguments: list[Argument]

    def __repr__(self) -> str:
        lines = self._caveats()
        for name, basis in self.basis.items():
            budget = f"{basis['budget']:,} ({self._kind_of(name)})" if basis["budget"] else "none"
            lines.append(f"{name}: {budget}")
        return summary(
            f"Budgets for finding {self._in_words()}, with an error of at most {self.delta}",
            lines,
            "Each is for exactly that budget. See .basis for what it rests on, and .notes.",
        )

    def _kind_of(self, name: str) -> str:
        is_guarantee = self.basis[name]["guarantee"]
        if self.separation and name != "population":
            return f"{'bound' if is_guarantee else 'estimate'} for resampling the file"
        return "guarantee" if is_guarantee else "estimate"


class TableEntry(Record):
    table: str
    arm: str
    law: str
    statistic: str
    published: float
    exact: Figure


class Series(Record):
    name: str
    sampled: list[float]
    density: list[float]


class Histogram(Record):
    title: str
    edges: list[float]
    series: list[Series]


class Violin(Record):
    name: str
    quartiles: list[float]
    outline: list[float]


class ReproducedPoint(Record):
    """`z` is the difference from the published error, in standard errors."""

    environment: str
    m: int
    policy: str
    budget: int
    pulls: int
    runs: int
    error: float
    published: float
    z: float
    agrees: bool
    error_paper_estimator: float | None


class Reproduction(Record):
    """`points_left_out` counts the published points that need the authors' data file, if it was not given."""

    tables: list[TableEntry]
    histograms: list[Histogram]
    violins: list[Violin] | None
    points: list[ReproducedPoint]
    points_left_out: int
    agreeing: int
    agreement: int
    largest_z: float
    notes: list[str]

    def __repr__(self) -> str:
        lines = [f"{self.agreeing} of {len(self.points)} points are within {self.agreement} standard errors."]
        if self.points_left_out:
            lines.append(f"{self.points_left_out} more need the authors' data file.")
        return summary("Reproduction of the paper's experiments", lines, "See .points, .tables and .notes.")
