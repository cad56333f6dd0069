"""The commands that check claims."""

from typing import Any

import click

from verify.cli.commands.inline_claim import named
from verify.cli.common import (
    assume_option,
    digits_option,
    emit,
    given,
    json_option,
    running,
    sampling_options,
    together,
)
from verify.cli.progress import tell
from verify.library import claim_ids, get_claim

_PARAMETERS = {
    "n": "Sample size.",
    "k": "Rank, counted from the top.",
    "tau": "Quantile level.",
    "gamma": "Tail depth: the bound is exp(-gamma).",
    "epsilon": "Deviation.",
    "lambda": "Argument of the log-MGF.",
    "mu": "Rate of Proposition 4's second test function.",
    "t": "Start of Proposition 3's step.",
    "x": "Length of Proposition 3's step, or Theorem 6's threshold.",
    "m": "Number of arms to choose.",
    "budget": "Total pulls.",
}

strict_option = click.option("--strict", is_flag=True, help="Exit 1 on any violation, recorded errata included.")
trial_options = together(
    click.option("--trials", "--runs", metavar="T", help="Simulations a case (default 10000, or 1000 runs; 0: none)."),
    sampling_options,
    strict_option,
    json_option,
)
choosing_options = together(
    click.option("--dist", multiple=True, metavar="LAW", help="A law, such as 'absgauss(3.5,2)'."),
    click.option("--arms", multiple=True, metavar="LAW", help="Arms of a bandit, such as '15*absgauss(0,2)'."),
    click.option("--space", multiple=True, metavar="NUMBER", help="A generated finite space, for Theorems 5 and 7."),
    *(click.option(f"--{name}", name, multiple=True, metavar="X", help=text) for name, text in _PARAMETERS.items()),
    click.option("--set", "values", multiple=True, metavar="NAME=X", help="A value of any parameter, even your own."),
    click.option("--part", multiple=True, metavar="NAME", help="Check only this part, such as tail or left."),
    click.option("--sampler", metavar="NAME", help="auto, beta (no importance sampling) or sort."),
    assume_option,
)
case_options = together(
    choosing_options,
    digits_option,
    click.option("--plot", metavar="FILE", help="Draw theory against experiment, into a .svg, .pdf or .png file."),
    trial_options,
)


def as_arguments(options: dict[str, Any]) -> dict[str, Any]:
    """The options that have a value, as the Python functions take them."""
    arguments = given(options)
    if "values" in arguments:
        arguments["free"] = named("--set", arguments.pop("values"))
    return arguments


def check_the_plot(plot: str | None, claims: int = 1) -> None:
    if plot is not None:
        from verify.api.plotting import check_plot

        check_plot(plot, claims)


def finish(results: list[Any], options: dict[str, Any], strict: bool, as_json: bool, plot: str | None = None) -> int:
    """Print claim results, write their figure if one is asked for, and return the exit status."""
    from verify.cli.views.claims import show_claims, warn_of_disagreements
    from verify.results.claims import exit_status

    body = {"claims": [result.to_json() for result in results]}
    emit(body, options, as_json, show_claims)
    warn_of_disagreements(body)
    if plot is not None:
        from verify.api.plotting import save_plot

        save_plot(results, plot)
        tell(f"wrote {plot}\n")
    return exit_status(results, strict)


def command_for(name: str) -> click.Command:
    """The command that checks one built-in claim."""

    @click.command(name, help=f"Check {name}. Repeat an option to sweep it; what is left out takes the default sweep.")
    @case_options
    def command(strict: bool, as_json: bool, plot: str | None, **options: Any) -> int:
        from verify.api.claims import check

        check_the_plot(plot)
        with running(options) as runner:
            results = [check(name, runner=runner, **as_arguments(options))]
        return finish(results, options, strict, as_json, plot)

    return command


@click.command("all")
@trial_options
def all_command(strict: bool, as_json: bool, **options: Any) -> int:
    """Check every statement of the paper."""
    from verify.api.claims import check_all

    with running(options) as runner:
        results = check_all(runner=runner, **given(options))
    return finish(results, options, strict, as_json)


@click.command("list")
@click.option("--all", "everything", is_flag=True, help="Also list the repaired, sharper and rival bounds.")
@json_option
def list_claims(everything: bool, as_json: bool) -> None:
    """List the paper's statements."""
    from verify.api.statements import describe
    from verify.cli.views.claims import show_list

    emit(
        {"claims": [{"id": name, **describe(get_claim(name))} for name in claim_ids(None if everything else "paper")]},
        {},
        as_json,
        show_list,
    )


COMMANDS = (all_command, list_claims)
