"""The record of a bandit task: to find, among K arms, the m with the highest tau-quantiles.

An arm is a source of random rewards, and a *pull* draws one. It is either a law (a probability distribution), or a list
of recorded rewards from a file. A file is only a sample from the laws behind it, so for recorded rewards the record
also says whether the file shows which of those laws are best. The results of `bandit` and of `plan` both extend `Task`,
and `verify.experiments` fills it in.
"""

from verify.results.figures import Figure
from verify.results.record import Record


class ArmSummary(Record):
    """One arm. Only an arm of recorded rewards has the optional fields."""

    name: str
    """The name of its law, or of its column in the file."""
    quantile: Figure
    """Its tau-quantile. For recorded rewards it is that of the file."""
    best: bool
    """Whether it is one of the best m. An arm of a file that ties across that boundary is not."""
    gap: Figure
    """How far its quantile is from the nearest quantile on the other side of the boundary of the best m."""
    samples: int | None = None
    """How many rewards are recorded."""
    low: float | None = None
    """The lower end of a confidence interval for the quantile of the law behind this one arm."""
    high: float | None = None
    """The upper end of that interval."""
    confidence: float | None = None
    """The confidence of that interval."""
    hazard: str | None = None
    """What the rewards suggest of the hazard rate, such as `looks non-decreasing` or `falls`. It is not a proof."""
    L_estimate: float | None = None
    """A rough estimate of the infimum of the hazard rate, or None if the rewards give none."""
    quartiles: list[float] | None = None
    """The least reward, the three quartiles, and the largest reward."""
    missing: int | None = None
    """How many of its values the file lacks."""
    joint_low: float | None = None
    """The lower end of an interval for the quantile that holds for all the arms at once, or None if it has none."""
    joint_high: float | None = None
    """The upper end of that joint interval, or None if it has none."""
    in_doubt: bool | None = None
    """Whether the joint intervals leave it open whether the law behind this arm is one of the best m."""


class Separation(Record):
    """What a file of rewards shows about which of the laws behind it are best."""

    confidence: float
    """The confidence at which this is said, for all the arms at once."""
    in_doubt: list[str]
    """The names of the arms that may or may not be among the best m."""
    tied: list[str]
    """The names of the arms whose quantiles in the file tie at the edge of the best m."""
    samples_each: int | None
    """About how many rewards each arm in doubt needs, counting those that it has, if the file's gaps are real.

    It is None if no arm is in doubt, or if no practical number would do.
    """
    more_samples: int | None
    """How many further rewards that makes in all, or None if `samples_each` is None."""
    summary: list[str]
    """All this in sentences. The first says whether the arms are separated."""


class Task(Record):
    """The arms, and what is to be found out about them."""

    separated: bool | None = None
    """For recorded rewards, whether the file shows which laws behind it are best, with no arm in doubt."""
    separation: Separation | None = None
    """For recorded rewards, the details of that."""
    K: int
    """The number of arms."""
    m: int
    """How many of them are to be chosen."""
    tau: Figure
    """The level of the quantile by which they are ranked."""
    minimize: bool
    """Whether the best arms are those with the lowest quantiles, and not the highest."""
    arms: list[ArmSummary]
    """The arms, in the order in which they were given."""
    estimator: str
    """How a quantile is estimated from pulls: `paper` (as Zhang and Ong define it), `inverse-cdf` or `linear`."""
    notes: list[str]
    """Sentences on how the input was read, and on what to beware of."""

    def _in_words(self) -> str:
        """Return the goal as a phrase, for the heading of a summary."""
        wanted = "lowest" if self.minimize else "best"
        return f"the {wanted} {self.m} of {self.K} arms by their {self.tau}-quantile"

    def _caveats(self) -> list[str]:
        """Return the lines that open a summary: for recorded rewards, whether the arms are separated."""
        return self.separation["summary"][:1] if self.separation else []
