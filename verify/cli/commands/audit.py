"""The commands that look for faults: in a claim, in a proof, in a user's own inequality."""

from typing import Any

import click

from verify.cli.commands.claims import case_options, check_the_plot, finish, strict_option
from verify.cli.commands.inline_claim import claim_options, claims_given, named
from verify.cli.common import emit, given, json_option, running, sampling_options
from verify.library import MIDPOINT, check_ids

effort_option = click.option("--effort", metavar="E", help="Do this many times as much work (default 1).")


@click.command("search")
@click.argument("claim")
@click.option("--part", multiple=True, metavar="NAME", help="Search only this part.")
@effort_option
@sampling_options
@strict_option
@json_option
def search_command(strict: bool, as_json: bool, **options: Any) -> int:
    """Look for a counterexample to a claim, or to those of a .toml file."""
    from verify.api.claims import claims_named, search

    claims = claims_named(options["claim"])
    with running(options) as runner:
        results = [
            search(claim, runner=runner, **{k: v for k, v in given(options).items() if k != "claim"})
            for claim in claims
        ]
    return finish(results, options, strict, as_json)


@click.command("check")
@claim_options
@effort_option
@case_options
def check_command(strict: bool, as_json: bool, plot: str | None, **options: Any) -> int:
    """Sweep and search your own claims. Options that narrow the sweep turn the search off."""
    rest = given(options)
    claims, own = claims_given(rest), {"free": named("--set", rest.pop("values"))} if "values" in rest else {}
    check_the_plot(plot, len(claims))
    from verify.api.claims import audit_claim

    with running(options) as runner:
        results = [
            audit_claim(claim, runner=runner, **own, **{key: rest[key] for key in rest.keys() & options.keys()})
            for claim in claims
        ]
    return finish(results, options, strict, as_json, plot)


@click.command("steps")
@click.argument("claims", nargs=-1, metavar="[CLAIM]...")
@click.option("--lemmas", is_flag=True, help="Also show the derivation of each lemma that is used.")
@click.option("--export", metavar="DIR", help="Write each arithmetic obligation as SMT-LIB, into a new folder.")
@json_option
def steps_command(claims: tuple[str, ...], lemmas: bool, export: str | None, as_json: bool) -> None:
    """Show the derivation of a claim line by line, or the standing of every claim."""
    check_ids(name for name in claims if name != MIDPOINT)
    from verify.api.steps import steps
    from verify.cli.views.proofs import show_proofs, show_steps

    body = steps(claims, lemmas=lemmas, export=export)
    emit(body, {"claims": claims, "lemmas": lemmas, "export": export}, as_json, show_steps if claims else show_proofs)


@click.command("errata")
@click.argument("ids", nargs=-1, metavar="[ERRATUM]...")
@strict_option
@json_option
def errata_command(ids: tuple[str, ...], strict: bool, as_json: bool) -> int:
    """List the paper's errors and our remarks, recomputing each witness and each repair."""
    from verify.cli.views.errata import show_errata
    from verify.library.errata import errata

    found = errata(ids)
    emit({"errata": found}, {"ids": ids}, as_json, lambda body: show_errata(body, in_full=bool(ids)))
    if not all(erratum["confirmed"] for erratum in found):
        return 4
    return int(strict and any(erratum["kind"] != "remark" for erratum in found))


COMMANDS = (search_command, check_command, steps_command, errata_command)
