"""The `search` command, which looks for counterexamples with `verify.search`."""

from typing import Any

import click

from verify.cli.options.shared import as_arguments, effort_option, json_option, seed_and_runner_options, strict_option
from verify.cli.output import print_claim_results
from verify.cli.workers import open_runner


@click.command("search")
@click.argument("claim")
@click.option("--part", multiple=True, metavar="NAME", help="Search only this part.")
@effort_option
@seed_and_runner_options
@strict_option
@json_option
def search_command(strict: bool, as_json: bool, **options: Any) -> int:
    """Look for a counterexample to a claim, or to those of a .toml file."""
    from verify.api.claims import search
    from verify.api.lookup import claims_named

    arguments = as_arguments(options)
    claims = claims_named(arguments.pop("claim"))
    with open_runner(options) as runner:
        results = [search(claim, runner=runner, **arguments) for claim in claims]
    return print_claim_results(results, options, strict=strict, as_json=as_json)
