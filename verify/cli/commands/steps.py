"""The `steps` command, which shows the proofs of built-in claims from `verify.api.steps`.

A *derivation* is our own machine-checked proof of a claim, and a claim's *standing* is its proof status. No inequality
is evaluated at a grid of points here. `MIDPOINT` names a lemma behind `plan`, which is no claim but can be shown too.
"""

import click

from verify.cli.options.shared import json_option
from verify.cli.output import print_result
from verify.library import MIDPOINT, check_ids


@click.command("steps")
@click.argument("claims", nargs=-1, metavar="[CLAIM]...")
@click.option("--lemmas", is_flag=True, help="Also show the derivation of each lemma that is used.")
@click.option("--export", metavar="DIR", help="Write each arithmetic obligation as SMT-LIB, into a new folder.")
@json_option
def steps_command(claims: tuple[str, ...], lemmas: bool, export: str | None, as_json: bool) -> None:
    """Show the derivation of a claim line by line, or the standing of every claim."""
    check_ids(name for name in claims if name != MIDPOINT)  # before the proof kernel is loaded, which is slow
    from verify.api.steps import steps
    from verify.cli.views.proofs import show_derivations, show_proof_table

    result = steps(claims, lemmas=lemmas, export=export)
    show = show_derivations if claims else show_proof_table
    print_result(result, {"claims": claims, "lemmas": lemmas, "export": export}, as_json, lambda: show(result))
