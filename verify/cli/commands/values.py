"""The commands that print values and judge nothing."""

from typing import Any

import click

from verify.cli.common import assume_option, digits_option, emit, given, json_option


@click.command("constants")
@click.option("--dist", metavar="LAW", help="A law, such as 'exponential(1/4)'.")
@click.option("--n", metavar="N", help="Sample size.")
@click.option("--tau", metavar="X", help="Quantile level.")
@click.option("--k", metavar="K", help="Rank from the top, in place of --tau.")
@click.option("--symbolic", is_flag=True, help="Give formulas too. They need no law.")
@digits_option
@assume_option
@json_option
def constants_command(as_json: bool, **options: Any) -> None:
    """Compute the paper's constants for one law, or give their formulas."""
    from verify.cli.views.constants import show_constants
    from verify.experiments.constants import constants

    emit(constants(**given(options)), options, as_json, show_constants)


@click.command("distributions")
@json_option
def distributions_command(as_json: bool) -> None:
    """List the families and the catalogues."""
    from bounds.laws import CATALOGUE, CONTROLS
    from bounds.laws.catalogue import CLASSES
    from bounds.laws.spec import summaries
    from verify.cli.views.terminal import say, table

    def show(body: dict[str, Any]) -> None:
        table(("family", "what it is"), body["families"].items(), prose="what it is")
        say(f"catalogue: {' '.join(CATALOGUE)}", rest="  ")
        say(f"controls: {' '.join(CONTROLS)}", rest="  ")
        for name, members in CLASSES.items():
            say(f"class {name}: {' '.join(members)}", rest="  ")

    emit({"families": summaries(), "catalogue": CATALOGUE, "controls": CONTROLS, "classes": CLASSES}, {}, as_json, show)


@click.command("compare")
@click.option("--dist", multiple=True, metavar="LAW", help="A law (default: the paper's three arms).")
@click.option("--n", multiple=True, metavar="N", help="Sample size (default 1000).")
@click.option("--tau", multiple=True, metavar="X", help="Quantile level (default 0.5).")
@click.option("--delta", metavar="X", help="Each side's chance of failing (default 0.05).")
@click.option("--gamma", metavar="X", help="In place of --delta: that chance is exp(-gamma).")
@json_option
def compare_command(as_json: bool, **options: Any) -> None:
    """Set the paper's confidence radius beside the exact one, ours and its rivals'."""
    from verify.experiments.compare import compare

    emit({"comparisons": compare(**given(options))}, options, as_json, _show_comparisons)


def _show_comparisons(body: dict[str, Any]) -> None:
    from verify.cli.views.terminal import say, short, table

    keys = ("right", "right_over_exact", "left", "left_over_exact")
    for found in body["comparisons"]:
        say("{dist}, n = {n}, tau = {tau}, rank {k}, each side failing with chance {delta}".format(**found), "bold")
        rows = [
            (r["bound"] + " *" * r["time_uniform"], *(short(r[key]) for key in keys), r["needs"]) for r in found["rows"]
        ]
        table(("bound", "right", "× exact", "left", "× exact", "needs to know"), rows)
        say()
    say("* answers a harder question: it holds for all n at once. Radii are solved in floating point.")


COMMANDS = (compare_command, constants_command, distributions_command)
