"""Records of `constants` and `compare`."""

from verify.results.figures import Figure
from verify.results.record import Record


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
