"""The record of `plan`: the budget of pulls that Q-SAR needs so that it errs with probability at most delta.

Q-SAR is the algorithm of Zhang and Ong's paper for finding the arms of a bandit with the best quantiles. In each of its
*phases* it pulls (samples) the remaining arms, and then accepts or rejects one. The answer depends on how much is taken
as known about the arms, so there is one for each *standard*:

    paper       Theorem 4, which needs each arm's gap, its least hazard rate L and its bias constant b
    sharp       the same knowledge without b, and our own bounds on the error
    exact       the arms' whole laws, or for a file of rewards, the file itself
    simulated   where the simulated error crosses delta, which is an estimate and no guarantee
    population  for a file of rewards, any laws that lie within its confidence bands

An arm's *gap* is the distance from its quantile to the nearest on the other side of the boundary of the best arms, and
b/n bounds the bias of its estimate from n pulls. docs/planner.md explains the methods.
"""

from verify.results.experiments.task import Task
from verify.results.figures import Figure
from verify.results.record import Record
from verify.results.summary import summary


class Basis(Record):
    """The budget by one standard and what it rests on, or why there is none."""

    budget: int | None
    """The budget, or None if this standard gives none.

    It is for exactly this many pulls. The rank of the draw that estimates a quantile is rounded, so a larger budget can
    err more often.
    """
    guarantee: bool
    """Whether the error at that budget is proved to be at most delta, given `rests_on`."""
    rests_on: str
    """What is assumed, in words. If there is no budget, it is the reason."""
    safe_from: int | None = None
    """A budget from which every larger one has the guarantee too, or None if none is known."""
    evidence: str | None = None
    """`certified` (interval arithmetic), `numeric` (floating point) or `simulated`."""
    argument: str | None = None
    """The name of the `Argument` that gave the budget."""
    error_at_most: Figure = None
    """The bound that this argument gives on the probability of error at the budget."""
    low: int | None = None
    """For a simulated budget, the lower end of the range in which the error crosses delta."""
    high: int | None = None
    """The upper end of that range, or None if none was found."""
    runs: int | None = None
    """For a simulated budget, the most runs that were made at each budget tried."""


class Argument(Record):
    """The budget that one way of bounding the error gives under one standard."""

    argument: str
    """`union` for the paper's union bound, or else `decision`, `midpoint` or `crossing`.

    Each of the last three sums, over the phases, a bound on the probability that the first error comes in that phase.
    """
    standard: str
    """The name of the standard."""
    budget: int | None
    """The budget, or None if this argument gives none."""


class Plan(Task):
    """The result of `plan`: the task, and a budget for it by each standard."""

    delta: Figure
    """The target for the probability of error."""
    budgets: dict[str, int | None]
    """The budget by each standard, or None where a standard gives none."""
    basis: dict[str, Basis]
    """What each of those rests on, by the name of its standard."""
    arguments: list[Argument]
    """The budgets by the separate arguments that were carried through."""

    def __repr__(self) -> str:
        lines = self._caveats()
        for standard, basis in self.basis.items():
            budget = f"{basis['budget']:,} ({self._kind_of(standard)})" if basis["budget"] else "none"
            lines.append(f"{standard}: {budget}")
        return summary(
            f"Budgets for finding {self._in_words()}, with an error of at most {self.delta}",
            lines,
            "Each is for exactly that budget. See .basis for what it rests on, and .notes.",
        )

    def _kind_of(self, standard: str) -> str:
        """Return a few words on how far the budget by this standard can be relied on."""
        is_guarantee = self.basis[standard]["guarantee"]
        # `separation` is set just when the arms are a file's recorded rewards. Only `population` then speaks of the
        # laws behind the file.
        is_only_about_the_file = self.separation and standard != "population"
        if is_only_about_the_file:
            return "bound for resampling the file" if is_guarantee else "estimate for resampling the file"
        return "guarantee" if is_guarantee else "estimate"
