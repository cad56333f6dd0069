"""The `compare` command, which gives the confidence radius of a quantile by several bounds, with `verify.compare`.

A bound's *radius* is how far it says that a sample quantile may lie from the true one, except with probability delta.
"""

from typing import Any

import click

from verify.cli.options.shared import as_arguments, json_option
from verify.cli.output import print_result


@click.command("compare")
@click.option("--dist", multiple=True, metavar="LAW", help="A law (default: the paper's three arms).")
@click.option("--n", multiple=True, metavar="N", help="Sample size (default 1000).")
@click.option("--tau", multiple=True, metavar="X", help="Quantile level (default 0.5).")
@click.option("--delta", metavar="X", help="Each side's chance of failing (default 0.05).")
@click.option("--gamma", metavar="X", help="In place of --delta: that chance is exp(-gamma).")
@json_option
def compare_command(as_json: bool, **options: Any) -> None:
    """Set the paper's confidence radius beside the exact one, ours and its rivals'."""
    from verify.cli.views.comparisons import show_comparisons
    from verify.experiments.compare import compare

    comparisons = compare(**as_arguments(options))
    print_result({"comparisons": comparisons}, options, as_json, lambda: show_comparisons(comparisons))
