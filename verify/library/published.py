"""The numbers that the paper prints about its experiments, for the `reproduce` command and the errata to compare with.

Those here and in published_errors.csv (read from the vector plots of Figures 4 and 6) are
Zhang and Ong's, from Quantile Bandits for Best Arms Identification, ICML 2021.

They are copied as printed, even where they are slightly off (the erratum `table-values`). An arm is one option of a
bandit, and its law is the distribution of its rewards. A law is given as the text that `bounds.laws.distribution`
reads. A statistic is "mean", or the level of a quantile.
"""

import csv
from fractions import Fraction
from importlib.resources import files
from typing import NamedTuple

from flint import arb

from bounds.bandit.environment import true_quantile
from bounds.bandit.paper import A, B, C
from bounds.laws import distribution
from bounds.order import order_statistic

PUBLISHED_RUNS = 5000
"""The number of simulated runs behind each point of the paper's error curves."""

TOY = {"A": "absgauss(3.5,1.5)", "B": C, "C": "absgauss(1,1.5)", "D": "exponential(0.4)"}
"""The law of each arm in the two toy examples: A against B, and C against D. This B is arm C of the environments."""

ARMS = {"A": A, "B": B, "C": C}
"""The law of each kind of arm in the paper's Environments I and II."""


class Table(NamedTuple):
    """A table of the paper: the law of each arm, and for each arm the printed value of each statistic."""

    laws: dict[str, str]
    entries: dict[str, dict[str, float]]


TABLES = {
    "Table 1": Table(
        laws=TOY,
        entries={
            "A": {"mean": 3.50, "0.5": 3.50},
            "B": {"mean": 4.00, "0.5": 2.80},
            "C": {"mean": 1.45, "0.8": 2.33},
            "D": {"mean": 2.50, "0.8": 4.00},
        },
    ),
    "Table 2": Table(
        laws=ARMS,
        entries={
            "A": {"mean": 1.60, "0.5": 1.35, "0.8": 2.55},
            "B": {"mean": 3.60, "0.5": 3.50, "0.8": 5.21},
            "C": {"mean": 4.00, "0.5": 2.76, "0.8": 6.42},
        },
    ),
}


class Gap(NamedTuple):
    """The printed gap in a statistic between the best and the second best of some arms, each named by a letter."""

    table: str
    arms: str
    statistic: str
    printed: float


GAPS = (
    Gap("Table 1", "CD", "mean", 1.05),
    Gap("Table 1", "CD", "0.8", 1.67),
    Gap("Table 2", "ABC", "mean", 0.40),
    Gap("Table 2", "ABC", "0.5", 0.74),
    Gap("Table 2", "ABC", "0.8", 1.21),
)


def published_points() -> list[dict[str, str]]:
    """Return the points of the paper's error curves: the rows of published_errors.csv, as text by column name.

    Each row gives the share of runs, `error`, in which a `policy` with this `budget` of draws failed to find the best
    `m` arms of an `environment`.
    """
    table = files(__package__).joinpath("published_errors.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(table.splitlines()))


def true_statistic(law: str, statistic: str) -> arb:
    """Return an interval that encloses the true value of a statistic of a law, to compare with the printed one."""
    parsed_law = distribution(law)
    if statistic == "mean":
        return order_statistic(parsed_law, 1, 1).mean()  # the largest of one draw is that draw
    return true_quantile(parsed_law, Fraction(statistic))
