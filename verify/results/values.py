"""The records of two commands about one law: `constants` and `compare`.

A *law* is a probability distribution. `constants` gives its values of the constants in Zhang and Ong's paper, whose
formulas are in `bounds.constants`. `compare` gives the confidence radius that each of several bounds promises for the
empirical quantile, beside the exact radius. A *radius* is a distance from the true quantile that the estimate exceeds,
on one side, with probability at most delta.

X_(k) is the k-th largest of n draws. At the rank k = ⌊n(1 - tau)⌋ it is the paper's estimate of the tau-quantile. A
`Figure` is a number, a decimal string if a double would not hold it, or None.
"""

from reports.wording.text import short
from verify.results.figures import Figure
from verify.results.record import Record
from verify.results.summary import summary

_SHOWN_IN_SUMMARY = (
    *("k", "L", "quantile", "mean", "v_r", "v_l", "c_r", "w_n"),
    *("alpha", "beta", "alpha_tilde", "beta_tilde", "b", "b_upper"),
)


class Formula(Record):
    """A constant as a formula, in SymPy's spelling."""

    general: str | None
    """Its formula for any law, or None if it is given only for this one."""
    here: str | None
    """Its formula with the known law, n, k and tau put in, or None if that gives nothing more."""


class CheckedAssumption(Record):
    """Whether the law has one of the properties that the paper assumes."""

    holds: bool
    """Whether it has the property."""
    evidence: str
    """How that is known: `symbolic` (exact algebra), `certified` (interval arithmetic) or `numeric` (floats)."""
    reason: str
    """Why, in words."""


class Constants(Record):
    """The paper's constants for one law, sample size and rank.

    A constant that is not defined is None, and `notes` says why. If no law was given, there are only `formulas`.
    """

    dist: str | None
    """The name of the law."""
    n: int | None
    """The number of draws."""
    tau: Figure
    """The quantile level, or None if the rank was given instead."""
    k: int | None
    """The rank."""
    L: Figure
    """The infimum of the hazard rate."""
    quantile: Figure
    """The law's tau-quantile."""
    mean: Figure
    """The mean of X_(k)."""
    b: Figure
    """The bias constant, which is the supremum over n of n·|E X_(k) - quantile|. This is the largest value found."""
    v_r: Figure
    """The variance factor of the right tail, in Lemma 1."""
    c_r: Figure
    """The scale factor of the right tail, in Lemma 1."""
    v_l: Figure
    """The variance factor of the left tail, in Lemma 2."""
    w_n: Figure
    """The bound on the bias of the empirical quantile."""
    alpha: Figure
    """The variance term of Lemma 3."""
    beta: Figure
    """The scale term of Lemma 3."""
    alpha_tilde: Figure
    """The variance term of Lemma 4."""
    beta_tilde: Figure
    """The scale term of Lemma 4."""
    b_at_n: int | None
    """The sample size at which `b` was found."""
    b_upper: Figure
    """A certified upper bound on the supremum that defines b, or None if there is none."""
    b_is_lower_estimate: bool
    """Whether `b` is not known to be within 1% of that supremum."""
    evidence: str
    """What the values rest on: `certified` or `numeric`. It is `symbolic` if there are only formulas."""
    assumptions: dict[str, CheckedAssumption]
    """The findings behind Assumption 1 (`support`, `monotone` and `floor`) and Assumption 2 (`smooth`).

    In that order: the support is [0, ∞), the hazard rate never falls, L > 0, and the density is continuously
    differentiable.
    """
    notes: list[str]
    """Sentences on what is undefined or uncertain."""
    formulas: dict[str, Formula] | None = None
    """Each constant as a formula, by name, if that was asked for."""

    def __repr__(self) -> str:
        given = [f"{name} = {self[name]}" for name in ("n", "tau") if self[name]]
        values = [f"{name} = {short(self[name], 6)}" for name in _SHOWN_IN_SUMMARY if self[name] is not None]
        lines = [", ".join(values)] if values else []
        lines += [f"note: {note}" for note in self.notes]
        population = ", ".join([self.dist or "any distribution", *given])
        if self.formulas:
            more = "See .formulas, and dict(...) for every field."
        else:
            more = "dict(...) has every digit and field."
        return summary(f"Constants of {population} ({self.evidence})", lines, more)


class Radius(Record):
    """One row of a comparison: how far a bound says that the estimate may lie from the quantile, on each side.

    A radius is None if the bound does not apply, or never reaches the confidence that is asked for.
    """

    bound: str
    """The name of the bound. The row `exact` has the true radii."""
    claim: str | None
    """The id of the claim that states the bound, or None for the row `exact`."""
    right: float | None
    """The radius above the quantile."""
    left: float | None
    """The radius below the quantile."""
    needs: str
    """What one must know of the law in order to use the bound, in words."""
    time_uniform: bool
    """Whether the bound holds for all sample sizes at once."""
    right_over_exact: float | None
    """`right` over the true radius on that side."""
    left_over_exact: float | None
    """`left` over the true radius on that side."""


class Comparison(Record):
    """The confidence radii of several bounds, for one law, sample size, level and confidence."""

    dist: str
    """The name of the law."""
    n: int
    """The number of draws."""
    tau: Figure
    """The quantile level."""
    k: int
    """The rank of the estimate."""
    delta: float
    """The probability with which each side may fail."""
    evidence: str
    """Always `numeric`, because the radii are solved for in floats."""
    rows: list[Radius]
    """The true radii, and then those of each bound."""
    best: dict[str, str | None]
    """For `right` and for `left`, the name of the bound with the least radius, or None if no bound has one."""
    b_is_lower_estimate: bool
    """Whether the paper's row uses a bias constant b that is not known to be within 1% of its supremum."""

    def __repr__(self) -> str:
        lines = []
        for row in self.rows:
            remark = " (for all n at once)" if row["time_uniform"] else ""
            lines.append(f"{row['bound']}: {short(row['right'], 4)} right, {short(row['left'], 4)} left{remark}")
        heading = f"Confidence radii for {self.dist}, n = {self.n}, tau = {self.tau}, delta = {self.delta}"
        return summary(heading, lines, "See .rows and .best. Radii are solved in floating point.")
