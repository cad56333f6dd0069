"""The `report` command."""

from pathlib import Path
from typing import Any

import click

from bounds.errors import InputError
from verify.cli.commands.claims import as_arguments, choosing_options, trial_options
from verify.cli.commands.experiments import reading_options
from verify.cli.common import emit, given, running
from verify.cli.progress import Meter
from verify.library import check_ids
from verify.results.record import Json


@click.command("report")
@click.argument("claims", nargs=-1, metavar="[CLAIM or FILE.toml]...")
@click.option("--out", default="reports/html", metavar="DIR", help="Where to write (default reports/html).")
@click.option("--from", "source", metavar="FILE", help="Render a stored results.json and compute nothing.")
@click.option("--data", metavar="FILE", help="The authors' vaccine rewards, or your own.")
@click.option("--plain", is_flag=True, help="Keep a large site's cases unpacked, in results.json and in CSV files.")
@choosing_options
@reading_options
@trial_options
def report_command(source: str | None, as_json: bool, **options: Any) -> int:
    """Write the HTML report: of everything, or of the claims and data named.

    Options such as --dist, --n and --k choose the cases of the claims named, as on their own commands. With --data,
    --m (default 1), --tau (default 0.5) and --budget are about that file.
    """
    if options["data"] is not None:  # a file has one m and one level, and the last that is given counts
        options |= {name: options[name][-1] for name in ("m", "tau") if options[name]}
    check_ids(name for name in options["claims"] if not name.lower().endswith(".toml"))
    if source and given(options).keys() - {"out", "seed", "jobs", "plain"}:
        raise InputError("--from renders stored results as they are: give only --out or --plain with it")
    from reports.render import claim_links
    from verify.api.reporting.gathering import report, report_from
    from verify.cli.views.claims import warn_of_disagreements
    from verify.cli.views.experiments import show_notes, show_separation
    from verify.cli.views.terminal import say

    meter = Meter()

    def announce(page: Path) -> None:
        meter.say(
            f"{page} " + ("can be opened now, and fills in as the run goes" if page.stem == "index" else "is ready")
        )

    with running(options, meter) as runner:
        record = (
            report_from(source, out=options["out"], runner=runner, plain=options["plain"])
            if source
            else report(runner=runner, announce=announce, **as_arguments(options))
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
        if len(verdicts) == 1:
            (page,) = claim_links(verdicts).values()
            say(f"wrote {Path(options['out'], page)}")

    emit({**shown, "index": index, "verdicts": verdicts}, options, as_json, show)
    warn_of_disagreements(record)
    return 0 if source else record["status"]


COMMANDS = (report_command,)
