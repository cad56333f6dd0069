"""The `reproduce` command, which runs the paper's experiments again with `verify.reproduce`."""

from typing import Any

import click

from verify.cli.options.shared import as_arguments, json_option, seed_and_runner_options
from verify.cli.output import print_result
from verify.cli.workers import open_runner


@click.command("reproduce")
@click.option("--data", metavar="FILE", help="The authors' vaccine rewards, for Figure 6.")
@click.option("--runs", metavar="R", help="Runs a point (default 5000).")
@seed_and_runner_options
@json_option
def reproduce_command(as_json: bool, **options: Any) -> None:
    """Recompute the paper's tables and figures."""
    from verify.cli.views.reproduction import show_reproduction
    from verify.experiments.reproduce import reproduce

    with open_runner(options) as runner:
        result = reproduce(runner=runner, **as_arguments(options))
    print_result(result, options, as_json, lambda: show_reproduction(result))
