"""The arms of a user's file in order of merit, and the picture of their intervals."""

from dataclasses import dataclass
from functools import cached_property

from matplotlib.figure import Figure

from reports.charts import scales, theme
from reports.wording.text import Record

_LONGEST_NAME = 32


@dataclass(frozen=True)
class Arm:
    """An end of its interval is None where that is unbounded. A tied arm does not lead."""

    record: Record
    rank: int
    low: float | None
    high: float | None
    leads: bool
    tied: bool
    in_doubt: bool

    @property
    def quantile(self) -> float:
        return float(self.record["quantile"])

    @property
    def label(self) -> str:
        """Its name on one short line. The middle is what goes, as names often differ only at their ends."""
        name = "".join(letter if letter.isprintable() else "�" for letter in self.record["name"])
        if len(name) <= _LONGEST_NAME:
            return name
        return f"{name[: _LONGEST_NAME // 2]}…{name[1 - _LONGEST_NAME // 2 :]}"

    @property
    def has_long_label(self) -> bool:
        return len(self.label) > _LONGEST_NAME // 2

    @property
    def standing(self) -> str:
        if self.tied:
            return "tied"
        if self.in_doubt:
            return "leads, in doubt" if self.leads else "in doubt"
        return "leads" if self.leads else "behind"


class Arms:
    """`ranked` has the best first. A result that is not `tested` has only each arm's own interval."""

    def __init__(self, found: Record) -> None:
        self.found, self.tested = found, bool(found.get("separation"))
        tied = found["separation"]["tied"] if self.tested else ()
        records = sorted(found["arms"], key=lambda arm: float(arm["quantile"]), reverse=not found["minimize"])
        self.ranked = [
            Arm(
                record,
                rank,
                low=record.get("joint_low", record["low"]),
                high=record.get("joint_high", record["high"]),
                leads=record["best"],
                tied=record["name"] in tied,
                in_doubt=record.get("in_doubt", False),
            )
            for rank, record in enumerate(records, start=1)
        ]

    @property
    def measure(self) -> str:
        """What the arms are ranked by."""
        return "median" if self.found["tau"] == 0.5 else f"{self.found['tau']}-quantile"

    @property
    def confidence(self) -> str:
        return f"{100 * self.found['arms'][0]['confidence']:.12g}%"

    @cached_property
    def digits(self) -> int:
        """Enough for different figures at the boundary between the best m and the rest to look different."""
        near = self.around_boundary(2)
        figures = {figure for arm in near for figure in (arm.quantile, arm.low, arm.high) if figure is not None}
        enough = (count for count in range(4, 17) if len({f"{each:.{count}g}" for each in figures}) == len(figures))
        return next(enough, 17)

    def text(self, figure: float | None) -> str:
        if figure is None:
            return "unbounded"
        if 10**self.digits <= abs(figure) < 1e12:
            return f"{figure:,.0f}"
        return f"{figure:,.{self.digits}g}"

    def around_boundary(self, count: int) -> list[Arm]:
        """So many arms in a row, with the last of the best m as near their middle as can be."""
        start = max(0, min(self.found["m"] - count // 2, len(self.ranked) - count))
        return self.ranked[start : start + count]


class Intervals:
    """A picture of some of the arms. The page draws it from this, and `figure` draws the same for downloading."""

    def __init__(self, arms: Arms, most: int) -> None:
        self.arms, self.rows = arms, arms.around_boundary(most)
        figures = (figure for arm in self.rows for figure in (arm.quantile, arm.low, arm.high))
        self._figures = [figure for figure in figures if figure is not None]
        self.scale = scales.linear(self._figures)
        better = "lower" if arms.found["minimize"] else "higher"
        self.axis = f"{arms.measure} of the rewards ({better} is better)"

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """Long labels fit side by side on a phone only at the two extremes."""
        if all(len(label) <= 4 for _, label in self.scale.ticks):
            return list(self.scale.ticks)
        return [(end, self.arms.text(end)) for end in sorted({min(self._figures), max(self._figures)})]

    @property
    def above_boundary(self) -> int:
        """How many of the rows are among the best m."""
        return int(self.arms.found["m"]) - self.rows[0].rank + 1

    def ends(self, arm: Arm) -> tuple[float, float]:
        """An unbounded interval runs to the edge."""
        return self.scale.low if arm.low is None else arm.low, self.scale.high if arm.high is None else arm.high

    def percent(self, figure: float) -> str:
        return f"{100 * self.scale.place(figure):.2f}%"

    def figure(self) -> Figure:
        names = 0.3 + 0.085 * max(len(arm.label) for arm in self.rows)
        figure, axes = theme.canvas(4 + names, 0.28 * len(self.rows) + 1.1, left=names)
        for row, arm in enumerate(self.rows):
            colour = theme.COLOURS[0 if arm.leads else 4]
            axes.plot(self.ends(arm), [row, row], ":" if None in (arm.low, arm.high) else "-", color=colour)
            axes.plot(arm.quantile, row, "o", color=colour, markersize=7, markerfacecolor=colour if arm.leads else "w")
        axes.axhline(self.above_boundary - 0.5, color="0.5", linestyle="--", linewidth=0.8)
        axes.set_yticks(range(len(self.rows)), [arm.label for arm in self.rows])
        axes.set(xlim=(self.scale.low, self.scale.high), ylim=(len(self.rows) - 0.5, -0.5), xlabel=self.axis)
        axes.set_title(f"Intervals at {self.arms.confidence} confidence. Filled dots lead.")
        return figure
