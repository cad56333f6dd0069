"""The commands for built-in claims: one for each claim, such as `lemma1`, and also `all` and `list`.

A built-in *claim* is a statement of Zhang and Ong's paper, or a repaired, sharper or rival bound. To *sweep* it is to
check its inequalities at a grid of laws and parameters.
"""

from typing import Any

import click

from verify.cli.options.cases import check_options, sweep_options
from verify.cli.options.shared import as_arguments, json_option
from verify.cli.output import check_plot_option, print_claim_results, print_result
from verify.cli.workers import open_runner
from verify.library import claim_ids, get_claim


def command_for_claim(claim_id: str) -> click.Command:
    """Make the command that checks one built-in claim, with `verify.check`."""
    help_text = f"Check {claim_id}. Repeat an option to sweep it; what is left out takes the default sweep."

    @click.command(claim_id, help=help_text)
    @check_options
    def command(strict: bool, as_json: bool, plot: str | None, **options: Any) -> int:
        from verify.api.claims import check

        check_plot_option(plot)
        with open_runner(options) as runner:
            result = check(claim_id, runner=runner, **as_arguments(options))
        return print_claim_results([result], options, strict=strict, as_json=as_json, plot=plot)

    return command


@click.command("all")
@sweep_options
def all_command(strict: bool, as_json: bool, **options: Any) -> int:
    """Check every statement of the paper."""
    from verify.api.claims import check_all

    with open_runner(options) as runner:
        results = check_all(runner=runner, **as_arguments(options))
    return print_claim_results(results, options, strict=strict, as_json=as_json)


@click.command("list")
@click.option("--all", "everything", is_flag=True, help="Also list the repaired, sharper and rival bounds.")
@json_option
def list_command(everything: bool, as_json: bool) -> None:
    """List the paper's statements."""
    from verify.api.statements import statement_of
    from verify.cli.views.statements import show_list

    ids = claim_ids(None if everything else "paper")
    statements = {claim_id: statement_of(get_claim(claim_id)) for claim_id in ids}
    records = [{"id": claim_id, **statement} for claim_id, statement in statements.items()]
    print_result({"claims": records}, {}, as_json, lambda: show_list(statements))
