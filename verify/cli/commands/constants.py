"""The `constants` command, which gives the constants of the paper's bounds for one law, with `verify.constants`."""

from typing import Any

import click

from verify.cli.options.shared import as_arguments, assume_L_option, digits_option, json_option
from verify.cli.output import print_result


@click.command("constants")
@click.option("--dist", metavar="LAW", help="A law, such as 'exponential(1/4)'.")
@click.option("--n", metavar="N", help="Sample size.")
@click.option("--tau", metavar="X", help="Quantile level.")
@click.option("--k", metavar="K", help="Rank from the top, in place of --tau.")
@click.option("--symbolic", is_flag=True, help="Give formulas too. They need no law.")
@digits_option
@assume_L_option
@json_option
def constants_command(as_json: bool, **options: Any) -> None:
    """Compute the paper's constants for one law, or give their formulas."""
    from verify.cli.views.constants import show_constants
    from verify.experiments.constants import constants

    result = constants(**as_arguments(options))
    print_result(result, options, as_json, lambda: show_constants(result))
