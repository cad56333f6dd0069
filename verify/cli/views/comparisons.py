"""Show the results of `compare`: how far each bound says that an empirical quantile may lie from the true one.

That distance is the bound's *radius*. There is one for each side, also given as a multiple of the exact radius, which
comes from the estimate's true law. `verify.experiments.compare` computes every number, and this file only rounds them.
"""

from collections.abc import Iterable

from verify.cli.views.terminal import print_table, say, to_digits
from verify.results.values import Comparison, Radius


def show_comparisons(comparisons: Iterable[Comparison]) -> None:
    for comparison in comparisons:
        sample = f"{comparison.dist}, n = {comparison.n}, tau = {comparison.tau}, rank {comparison.k}"
        say(f"{sample}, each side failing with chance {comparison.delta}", "bold")
        print_table(("bound", "right", "× exact", "left", "× exact", "needs to know"), map(_table_row, comparison.rows))
        say()
    say("* answers a harder question: it holds for all n at once. Radii are solved in floating point.")


def _table_row(radius: Radius) -> tuple[str, ...]:
    return (
        f"{radius.bound} *" if radius.time_uniform else radius.bound,
        to_digits(radius.right),
        to_digits(radius.right_over_exact),
        to_digits(radius.left),
        to_digits(radius.left_over_exact),
        radius.needs,
    )
