"""The commands that print values and judge nothing."""

from typing import Any

import click

from verify.cli.common import assume_option, digits_option, emit, given, json_option

_ROWS = "k L quantile mean v_r v_l c_r w_n alpha beta alpha_tilde beta_tilde b b_at_n b_upper"
_FROM_B = ("b", "w_n", "beta", "beta_tilde")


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
    from verify.experiments.constants import constants

    emit(constants(**given(options)), options, as_json, _show_constants)


def _value(body: dict[str, Any], name: str) -> str:
    if body.get(name) is None:
        return "–"
    return f"{body[name]}" + " (lower estimate)" * (body["b_is_lower_estimate"] and name in _FROM_B)


def _show_constants(body: dict[str, Any]) -> None:
    from verify.cli.view import say, table

    given = [f"{name} = {body[name]}" for name in ("n", "tau") if body[name]]
    say(", ".join([body["dist"] or "any law", *given]) + f" ({body['evidence']})", "bold")
    if formulas := body.get("formulas"):
        rows = [
            (name, *formulas.get(name, {"general": None, "here": None}).values(), _value(body, name))
            for name in ("cumulative_hazard", *_ROWS.split(), "H_tau")
        ]
        filled = [0, *(column for column in (1, 2, 3) if any(row[column] not in (None, "–") for row in rows))]
        header, rows = ("constant", "formula", "here", "value"), [row for row in rows if row[1] or row[3] != "–"]
        table([header[column] for column in filled], [[row[column] for column in filled] for row in rows])
        say("h is the hazard, and R the inverse of the cumulative hazard. The supremum in b is over n.")
        say("H_tau is the complexity: the maximum is over arms and over j, with Delta the j-th smallest gap.")
    else:
        for name in _ROWS.split():
            say(f"{name:<12}{_value(body, name)}")
    for note in body["notes"]:
        say(f"note: {note}")


@click.command("distributions")
@json_option
def distributions_command(as_json: bool) -> None:
    """List the families and the catalogues."""
    from bounds.laws import CATALOGUE, CONTROLS
    from bounds.laws.catalogue import CLASSES
    from bounds.laws.spec import summaries
    from verify.cli.view import say, table

    def show(body: dict[str, Any]) -> None:
        table(("family", "what it is"), body["families"].items())
        say(f"catalogue: {' '.join(CATALOGUE)}")
        say(f"controls: {' '.join(CONTROLS)}")
        for name, members in CLASSES.items():
            say(f"class {name}: {' '.join(members)}")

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
    from verify.cli.view import say, short, table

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
