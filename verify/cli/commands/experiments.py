"""The commands that run bandits."""

from typing import Any

import click

from verify.cli.common import digits_option, emit, given, json_option, running, sampling_options, together
from verify.cli.progress import Meter

reading_options = together(
    click.option("--arm-column", metavar="NAME", help="In a long file, the column that names the arm."),
    click.option("--reward-column", metavar="NAME", help="In a long file, the column of rewards."),
    click.option("--column", multiple=True, metavar="NAME", help="In a wide file, a column that is an arm. Repeat it."),
    click.option("--filter", multiple=True, metavar="COLUMN=VALUE", help="Keep only such rows. It can be repeated."),
    click.option("--layout", metavar="NAME", help="wide or long, where the file is ambiguous."),
    click.option("--decimal", metavar="MARK", help="The decimal mark, where the file is ambiguous."),
    click.option("--header/--no-header", default=None, help="Whether the first row holds names."),
    click.option("--encoding", metavar="NAME", help="The file's encoding, if it is not Unicode."),
    click.option("--sheet", metavar="NAME", help="The worksheet of an .xlsx file."),
    click.option("--confidence", metavar="X", help="How sure to be that the arms are separated (default 0.95)."),
    click.option("--minimize", is_flag=True, help="Look for the lowest quantiles: costs, latencies."),
)
environment_options = together(
    click.option("--arms", multiple=True, metavar="LAW", help="Arms, such as '15*absgauss(0,2)'. Repeat it."),
    click.option("--data", metavar="FILE", help="Rewards: a text table, .xlsx, JSON or .npy; - for standard input."),
    click.option("--m", required=True, metavar="M", help="How many arms to choose."),
    click.option("--tau", required=True, metavar="X", help="Quantile level."),
    click.option("--estimator", metavar="NAME", help="paper (default), inverse-cdf or linear."),
    reading_options,
)


def _meter(options: dict[str, Any], most_arms: int) -> Meter:
    """Many arms mean a long run, so the clock starts before the slow imports. Too many are refused in silence."""
    meter = Meter()
    if 20 <= len(options["arms"]) <= most_arms:
        meter.begin("reading the arms", patience=1.5)
    return meter


@click.command("bandit")
@environment_options
@click.option("--budget", multiple=True, required=True, metavar="N", help="Total pulls. Repeat it to sweep.")
@click.option("--policy", multiple=True, metavar="NAME", help="q-sar (default), q-sr, q-be, q-uniform, sar or sr.")
@click.option("--runs", metavar="R", help="Independent runs (default 5000; fewer for --rare with over 141 arms).")
@click.option("--rare", is_flag=True, help="Estimate an error that is too small for plain runs to see.")
@click.option("--symbolic", is_flag=True, help="Give the complexities' formulas too.")
@digits_option
@sampling_options
@json_option
def bandit_command(as_json: bool, **options: Any) -> None:
    """Simulate policies on laws or on your own rewards."""
    with running(options, _meter(options, most_arms=1000)) as runner:
        from verify.cli.views.experiments import show_bandit
        from verify.experiments.bandit import bandit

        result = bandit(runner=runner, **given(options))
    emit(result, options, as_json, show_bandit)


@click.command("reproduce")
@click.option("--data", metavar="FILE", help="The authors' vaccine rewards, for Figure 6.")
@click.option("--runs", metavar="R", help="Runs a point (default 5000).")
@sampling_options
@json_option
def reproduce_command(as_json: bool, **options: Any) -> None:
    """Recompute the paper's tables and figures."""
    from verify.cli.views.experiments import show_reproduction
    from verify.experiments.reproduce import reproduce

    with running(options) as runner:
        result = reproduce(runner=runner, **given(options))
    emit(result, options, as_json, show_reproduction)


@click.command("plan")
@environment_options
@click.option("--delta", required=True, metavar="X", help="The probability of error to stay within.")
@click.option("--runs", metavar="R", help="Runs at each simulated budget (default 1000/delta, at most 200000).")
@click.option("--all-arguments", is_flag=True, help="Give the budget of every argument, not only the best.")
@sampling_options
@json_option
def plan_command(as_json: bool, **options: Any) -> None:
    """Say what budget Q-SAR needs for a target error."""
    with running(options, _meter(options, most_arms=200)) as runner:
        from verify.cli.views.experiments import show_plan
        from verify.experiments.plan import plan

        result = plan(runner=runner, **given(options))
    emit(result, options, as_json, show_plan)


COMMANDS = (plan_command, bandit_command, reproduce_command)
