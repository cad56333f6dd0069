"""The record of `reproduce`: the paper's tables and figures, computed again and set beside the published values.

The paper is Zhang and Ong's. Its figures give how often each of several policies (bandit algorithms) fails to find the
m arms with the best quantiles, at several budgets of pulls. An arm's rewards come from its *law*, a probability
distribution. One of the paper's environments (sets of arms), the vaccine data, needs a file from the authors.
"""

from verify.results.figures import Figure
from verify.results.record import Record
from verify.results.summary import summary


class TableEntry(Record):
    """One number from a table of the paper."""

    table: str
    """The name of the table."""
    arm: str
    """The paper's name for the arm, or `gap` for the difference between the best two."""
    law: str
    """The arm's law. For a gap, the two arms whose difference it is."""
    statistic: str
    """`mean`, or a quantile such as `0.5-quantile`."""
    published: float
    """The value that the paper prints."""
    exact: Figure
    """The value that the law has."""


class Series(Record):
    """One arm in a histogram."""

    name: str
    """The arm and its law."""
    sampled: list[float]
    """The height of each bin in a simulated sample, scaled as a density."""
    density: list[float]
    """The law's true density at each edge of the bins."""


class Histogram(Record):
    """The rewards of several arms, on shared bins."""

    title: str
    """Which of the paper's examples it shows."""
    edges: list[float]
    """The edges of the bins."""
    series: list[Series]
    """An entry for each arm."""


class Violin(Record):
    """One arm of the vaccine data, as a violin plot shows it."""

    name: str
    """The name of the arm."""
    quartiles: list[float]
    """The least reward, the three quartiles, and the largest reward."""
    outline: list[float]
    """A kernel estimate of the density, with its peak at 1, at even steps from the least reward to the largest."""


class ReproducedPoint(Record):
    """One published probability of error, beside our simulation of it."""

    environment: str
    """The name of the set of arms."""
    m: int
    """How many arms are to be chosen."""
    policy: str
    """The name of the policy."""
    budget: int
    """The number of pulls that it may spend."""
    pulls: int
    """How many pulls a run spends if it goes through every phase (round of sampling) of the policy."""
    runs: int
    """How many runs we simulated."""
    error: float
    """The share of them that erred, with the `linear` estimator of a quantile, which the authors' code uses."""
    published: float
    """The published error."""
    z: float
    """`error` minus `published`, in standard errors of that difference."""
    agrees: bool
    """Whether the absolute value of `z` is at most the reproduction's `agreement`."""
    error_paper_estimator: float | None
    """The error with the estimator that the paper defines, or None where that one does not apply."""


class Reproduction(Record):
    """The result of `reproduce`."""

    tables: list[TableEntry]
    """The numbers of the paper's tables."""
    histograms: list[Histogram]
    """Its histograms of rewards."""
    violins: list[Violin] | None
    """Its violin plot of the vaccine data, or None if the authors' file was not given."""
    points: list[ReproducedPoint]
    """Its probabilities of error."""
    points_left_out: int
    """How many published points are missing from those, for want of the authors' file."""
    agreeing: int
    """How many of the points agree."""
    agreement: int
    """Within how many standard errors a point must lie in order to agree."""
    largest_z: float
    """The largest absolute value of any point's `z`."""
    notes: list[str]
    """Sentences on what is missing, and how to get it."""

    def __repr__(self) -> str:
        lines = [f"{self.agreeing} of {len(self.points)} points are within {self.agreement} standard errors."]
        if self.points_left_out:
            lines.append(f"{self.points_left_out} more need the authors' data file.")
        return summary("Reproduction of the paper's experiments", lines, "See .points, .tables and .notes.")
