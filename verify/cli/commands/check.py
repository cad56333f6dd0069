"""The `check` command, which tests a user's own claims with `verify.audit_claim`.

A *claim* is one or more inequalities. It is checked at a grid of laws and parameters (the *sweep*), then searched for a
counterexample, and if it survives, a proof is attempted.
"""

from typing import Any

import click

from verify.cli.options.cases import check_options
from verify.cli.options.claims import claim_options, read_claims
from verify.cli.options.shared import as_arguments, effort_option
from verify.cli.output import check_plot_option, print_claim_results
from verify.cli.workers import open_runner


@click.command("check")
@claim_options
@effort_option
@check_options
def check_command(strict: bool, as_json: bool, plot: str | None, **options: Any) -> int:
    """Sweep and search your own claims. Options that narrow the sweep turn the search off."""
    claims, other_options = read_claims(options)
    arguments = as_arguments(other_options)
    check_plot_option(plot, len(claims))
    from verify.api.claims import audit_claim  # only now, so that bad input is refused without waiting for it

    with open_runner(options) as runner:
        results = [audit_claim(claim, runner=runner, **arguments) for claim in claims]
    return print_claim_results(results, options, strict=strict, as_json=as_json, plot=plot)
