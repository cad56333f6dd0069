"""The `tighten` command, which finds the best value of a constant in a user's claims, with `verify.tighten`.

A *claim* is an inequality, and the best value makes it strongest while it stays true. A *witness* is the counterexample
at a value that is too strong.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from bounds.errors import InputError
from verify.cli.options.claims import claim_options, read_claims
from verify.cli.options.shared import as_arguments, effort_option, json_option, seed_and_runner_options
from verify.cli.output import print_result
from verify.cli.workers import open_runner

if TYPE_CHECKING:
    from verify.results.tightened import Tightened


@click.command("tighten")
@claim_options
@effort_option
@click.option("--trials", metavar="T", help="Simulations of each witness (default 10000; 0: none).")
@seed_and_runner_options
@json_option
def tighten_command(as_json: bool, **options: Any) -> int:
    """Find the best value of the `constant` of each of your claims that has one."""
    claims, other_options = read_claims(options)
    with_a_constant = [claim for claim in claims if claim.constant]
    if not with_a_constant:
        raise InputError('no claim names a constant: add the key constant = "c", or --constant c, for a symbol c in it')
    from verify.api.best_constants import tighten
    from verify.cli.views.best_constants import show_best_constants

    with open_runner(options) as runner:
        results = [tighten(claim, runner=runner, **as_arguments(other_options)) for claim in with_a_constant]
    print_result({"constants": results}, options, as_json, lambda: show_best_constants(results))
    return _exit_status(results)


def _exit_status(results: Sequence["Tightened"]) -> int:
    """Return the command's status. A counterexample is what it looks for, and so does not count as a violation.

    It is a fault if a simulation contradicts a witness, and nothing is settled if no search could check any point.
    """
    from verify.results.cases import Case
    from verify.results.claims.status import FAULT, PASSED, UNSETTLED

    witnesses = [Case.from_json(result.witness) for result in results if result.witness]
    if any(witness.disagrees for witness in witnesses):
        return FAULT
    return PASSED if any(result.points for result in results) else UNSETTLED
