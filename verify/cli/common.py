"""Options and output that commands share."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from verify.cli.progress import Meter

if TYPE_CHECKING:
    from simulations.parallel.runner import Runner

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
_SLICE = 2**16


def together(*options: Decorator) -> Decorator:
    """Several click options as one decorator."""

    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
digits_option = click.option("--digits", default="15", metavar="D", help="Significant digits, up to 300.")
assume_option = click.option(
    "--assume-L", "assume_L", metavar="L", help="Waive the assumptions and check the law anyway, with this L."
)
sampling_options = together(
    click.option("--seed", default="0", metavar="S", help="Seed of all random streams (default 0)."),
    click.option("--jobs", metavar="J", help="Cores to use (default all). Results do not depend on it."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."),
    click.option("--cache", metavar="DIR", help="Keep finished sweeps and simulations here, and resume from them."),
)


def with_no_cache_option(command: click.Command) -> click.Command:
    """Add --no-cache to a command. It changes no result, so it is not among the inputs that the command records."""
    callback = command.callback
    assert callback is not None

    def invoke(no_cache: bool, **options: Any) -> Any:
        if not no_cache:
            return callback(**options)
        from simulations.storage import proof_cache

        with proof_cache.turned_off():
            return callback(**options)

    text = "Derive every proof afresh: neither read nor write the proof cache."
    if any(option.name == "cache" for option in command.params):
        text += " It has no effect on --cache."
    command.params.append(click.Option(["--no-cache"], is_flag=True, help=text))
    command.callback = invoke
    return command


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that have a value."""
    return {
        name: value
        for name, value in options.items()
        if value not in (None, ()) and (value is not False or name == "header")
    }


@contextmanager
def running(options: dict[str, Any], meter: Meter | None = None) -> Iterator["Runner"]:
    """A runner for the options, which it removes from them, that shows progress on standard error."""
    from simulations.parallel.runner import Runner, cores
    from verify.results.provenance import open_store

    meter, cache = meter or Meter(), options.pop("cache")
    store = None if cache is None else open_store(cache)
    try:
        with Runner(
            options.pop("jobs") or cores(), scheduler=options.pop("scheduler"), store=store, progress=meter
        ) as runner:
            yield runner
    finally:
        meter.close()


def emit(body: dict[str, Any], options: dict[str, Any], as_json: bool, show: Callable[[dict[str, Any]], None]) -> None:
    """Print a result: as JSON with its header, or for a reader."""
    from verify.checking.request import read_seed
    from verify.results.provenance import document

    inputs = {"command": click.get_current_context().info_name, **given(options)}
    seed = read_seed(inputs.pop("seed")) if "seed" in inputs else None
    if as_json:
        text = json.dumps(document(body, seed=seed, inputs=inputs), allow_nan=False)
        for start in range(0, len(text), _SLICE):  # each write copies what it is given
            click.echo(text[start : start + _SLICE], nl=start + _SLICE >= len(text))
    else:
        show(body)
