"""Show the result of `reproduce`: the paper's tables, and its curves of error against budget, beside our own values.

The paper is Zhang and Ong's. A *point* is one policy's simulated probability of error on one set of arms, at one budget
N of pulls. Its z is the difference between our error and the published one, in standard errors. The column `ours` uses
the sample quantile of the authors' code, and `paper's estimator` uses the one that their text defines.
"""

from collections.abc import Sequence
from itertools import groupby

from verify.cli.views.terminal import print_table, say, say_notes, to_digits
from verify.results.experiments import ReproducedPoint, Reproduction


def show_reproduction(reproduction: Reproduction) -> None:
    rows = [
        (entry.table, entry.arm, entry.law, entry.statistic, entry.published, entry.exact)
        for entry in reproduction.tables
    ]
    print_table(("table", "arm", "law", "statistic", "published", "exact"), rows)
    say()
    curves = groupby(reproduction.points, key=lambda point: (point.environment, point.m, point.policy))
    header = ("environment", "m", "policy", "points", "max |z|", "at N", "published", "ours", "paper's estimator")
    print_table(header, [_row_of_curve(list(points)) for _, points in curves])
    say()
    how_many = f"{reproduction.agreeing} of {len(reproduction.points)} points"
    within = f"within {reproduction.agreement} standard errors of the published ones"
    say(f"{how_many} are {within} (largest {reproduction.largest_z:.2f}).", "bold")
    say_notes(reproduction.notes)


def _row_of_curve(points: Sequence[ReproducedPoint]) -> tuple[object, ...]:
    """Summarise one policy's curve by its largest |z|, and by the errors at its last budget."""
    last = points[-1]
    largest_z = max(abs(point.z) for point in points)
    errors = [to_digits(error, 3) for error in (last.published, last.error, last.error_paper_estimator)]
    return last.environment, last.m, last.policy, len(points), f"{largest_z:.1f}", last.budget, *errors
