"""Records of `constants` and `compare`."""

from reports.wording.text import short
from verify.results.figures import Figure
from verify.results.record import Record
from verify.results.summary import summary

_CONSTANTS = (
    *("k", "L", "quantile", "mean", "v_r", "v_l", "c_r", "w_n"),
    *("alpha", "beta", "alpha_tilde", "beta_tilde", "b", "b_upper"),
)


class Formula(Record):
    """A constant in general, and with one case's values in it."""

    general: str | None
    here: str | None


class CheckedAssumption(Record):
    holds: bool
    evidence: str
    reason: str


class Constants(Record):
    """A constant that is not defined is None, and `notes` says why. With no law there are only `formulas`."""

    dist: str | None
    n: int | None
    tau: Figure
    k: int | None
    L: Figure
    quantile: Figure
    mean: Figure
    b: Figure
    v_r: Figure
    c_r: Figure
    v_l: Figure
    w_n: Figure
    alpha: Figure
    beta: Figure
    alpha_tilde: Figure
    beta_tilde: Figure
    b_at_n: int | None
    b_upper: Figure
    b_is_lower_estimate: bool
    evidence: str
    assumptions: dict[str, CheckedAssumption]
    notes: list[str]
    formulas: dict[str, Formula] | None = None

    def __repr__(self) -> str:
        given = [f"{name} = {self[name]}" for name in ("n", "tau") if self[name]]
        values = [f"{name} = {short(self[name], 6)}" for name in _CONSTANTS if self[name] is not None]
        lines = [", ".join(values)] if values else []
        lines += [f"note: {note}" for note in self.notes]
        return summary(
            f"Constants of {', '.join([self.dist or 'any distribution', *given])} ({self.evidence})",
            lines,
            "See .formulas, and dict(...) for every field."
            if self.formulas
            else "dict(...) has every digit and field.",
        )


class Radius(Record):
    """One bound's radius on each side, and that over the exact one."""

    bound: str
    claim: str | None
    right: float | None
    left: float | None
    needs: str
    time_uniform: bool
    right_over_exact: float | None
    left_over_exact: float | None


class Comparison(Record):
    dist: str
    n: int
    tau: Figure
    k: int
    delta: float
    evidence: str
    rows: list[Radius]
    best: dict[str, str | None]
    b_is_lower_estimate: bool

    def __repr__(self) -> str:
        lines = [
            f"{row['bound']}: {short(row['right'], 4)} right, {short(row['left'], 4)} left"
            + (" (for all n at once)" if row["time_uniform"] else "")
            for row in self.rows
        ]
        heading = f"Confidence radii for {self.dist}, n = {self.n}, tau = {self.tau}, delta = {self.delta}"
        return summary(heading, lines, "See .rows and .best. Radii are solved in floating point.")
