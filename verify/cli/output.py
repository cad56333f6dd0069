"""Print a command's result: with --json as one JSON object, and otherwise through a view, as text for a reader."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import click

from verify.cli.options.shared import ParsedOptions, inputs_of
from verify.cli.progress import write_to_stderr

if TYPE_CHECKING:
    from verify.results.claims import ClaimResult

_CHARACTERS_PER_WRITE = 2**16
"""Each write copies what it is given, so JSON of many megabytes is written in slices. This only saves memory."""


def print_result(body: Mapping[str, object], options: ParsedOptions, as_json: bool, show: Callable[[], None]) -> None:
    """Print the body as JSON, under a header that records the command and its options. Or else call `show`."""
    from verify.checking.request import read_seed
    from verify.results.provenance import with_header

    inputs = {"command": click.get_current_context().info_name, **inputs_of(options)}
    # The header has the seed as a number, in a field of its own.
    seed = read_seed(inputs.pop("seed")) if "seed" in inputs else None
    if as_json:
        _print_in_slices(json.dumps(with_header(dict(body), seed=seed, inputs=inputs), allow_nan=False))
    else:
        show()


def _print_in_slices(line: str) -> None:
    for start in range(0, len(line), _CHARACTERS_PER_WRITE):
        end = start + _CHARACTERS_PER_WRITE
        click.echo(line[start:end], nl=end >= len(line))


def check_plot_option(plot: str | None, claim_count: int = 1) -> None:
    """If --plot was given, refuse a file that could not be written, before any work is done."""
    if plot is not None:
        from verify.api.plotting import check_plot_file

        check_plot_file(plot, claim_count)


def print_claim_results(
    results: Sequence["ClaimResult"], options: ParsedOptions, *, strict: bool, as_json: bool, plot: str | None = None
) -> int:
    """Print the results of some claims, write their figure if --plot asks for one, and return the exit status."""
    from verify.cli.views.claims import show_results, warn_of_disagreements
    from verify.results.claims import exit_status

    records = [result.to_json() for result in results]
    print_result({"claims": records}, options, as_json, lambda: show_results(results))
    warn_of_disagreements(records)
    if plot is not None:
        from verify.api.plotting import save_plot

        save_plot(results, plot)
        write_to_stderr(f"wrote {plot}\n")
    return exit_status(results, strict)
