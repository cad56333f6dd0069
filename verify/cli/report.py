"""The `report` command."""

from pathlib import Path
from typing import Any

import click

from bounds.errors import InputError
from verify.cli.claims import trial_options
from verify.cli.common import emit, given, running
from verify.cli.experiments import reading_options
from verify.cli.progress import Meter
from verify.library import check_ids
from verify.results.record import Json


@click.command("report")
@click.argument("claims", nargs=-1, metavar="[CLAIM or FILE.toml]...")
@click.option("--out", default="reports/html", metavar="DIR", help="Where to write (default reports/html).")
@click.option("--from", "source", metavar="FILE", help="Render a stored results.json and compute nothing.")
@click.option("--data", metavar="FILE", help="The authors' vaccine rewards, or your own.")
@click.option("--m", metavar="M", help="For your own rewards: how many arms to choose (default 1).")
@click.option("--tau", metavar="X", help="For your own rewards: the quantile level (default 0.5).")
@click.option("--budget", multiple=True, metavar="N", help="For your own rewards: a budget to simulate.")
@click.option("--plain", is_flag=True, help="Keep a large site's cases unpacked, in results.json and in CSV files.")
@reading_options
@trial_options
def report_command(source: str | None, as_json: bool, **options: Any) -> int:
    """Write the HTML report: of everything, or of the claims and data named."""
    check_ids(name for name in options["claims"] if not name.lower().endswith(".toml"))
    if source and given(options).keys() - {"out", "seed", "jobs", "plain"}:
        raise InputError("--from renders stored results as they are: give only --out or --plain with it")
    from verify.api.reporting import report, report_from
    from verify.cli.claim_view import warn_of_disagreements
    from verify.cli.experiment_view import show_notes, show_separation
    from verify.cli.view import say

    meter = Meter()

    def announce(page: Path) -> None:
        meter.say(
            f"{page} " + ("can be opened now, and fills in as the run goes" if page.stem == "index" else "is ready")
        )

    with running(options, meter) as runner:
        record = (
            report_from(source, out=options["out"], runner=runner, plain=options["plain"])
            if source
            else report(runner=runner, announce=announce, **given(options))
        )
    index = str(Path(options["out"], "index.html"))
    verdicts = {claim["id"]: claim["verdict"] for claim in record["claims"]}
    shown = {
        key: record["bandit"][key] for key in ("separated", "separation", "notes") if key in record.get("bandit", {})
    }

    def show(body: Json) -> None:
        show_separation(body)
        show_notes(body)
        say(f"wrote {index}")

    emit({**shown, "index": index, "verdicts": verdicts}, options, as_json, show)
    warn_of_disagreements(record)
    return 0 if source else record["status"]


COMMANDS = (report_command,)
