"""Options and output that commands share."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import click

from verify.cli.spelling import spelled_for

if TYPE_CHECKING:
    from simulations.parallel import Runner

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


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
    click.option("--cache", metavar="DIR", help="Keep finished work here, and resume from it."),
)


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that have a value."""
    return {
        name: value
        for name, value in options.items()
        if value not in (None, ()) and (value is not False or name == "header")
    }


@contextmanager
def running(options: dict[str, Any]) -> Iterator["Runner"]:
    """A runner for the options, which it removes from them, that shows progress on standard error."""
    from simulations.parallel import Runner, cores
    from verify.provenance import open_store

    meter, cache = _Meter(), options.pop("cache")
    store = None if cache is None else open_store(cache)
    try:
        with Runner(
            options.pop("jobs") or cores(), scheduler=options.pop("scheduler"), store=store, progress=meter
        ) as runner:
            yield runner
    finally:
        meter.clear()


def tell(text: str) -> None:
    """Write to standard error. If nobody is listening there, the work still goes on."""
    with suppress(OSError, AttributeError):
        sys.stderr.write(spelled_for(sys.stderr, text))
        sys.stderr.flush()


class _Meter:
    """One line, redrawn on a terminal; a line now and then in a log. Short runs show nothing."""

    def __init__(self) -> None:
        self._live = sys.stderr is not None and sys.stderr.isatty()
        self._due = time.monotonic() + (0.5 if self._live else 3)
        self._width = 0

    def __call__(self, label: str, done: int, total: int) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + (0.1 if self._live else 5)
        line = f"{label}: {done} of {total} ({done / total:.0%})"
        tell(f"\r{line:<{self._width}}" if self._live else f"{line}\n")
        self._width = len(line)

    def clear(self) -> None:
        if self._live and self._width:
            tell(f"\r{'':<{self._width}}\r")


def emit(body: dict[str, Any], options: dict[str, Any], as_json: bool, show: Callable[[dict[str, Any]], None]) -> None:
    """Print a result: as JSON with its header, or for a reader."""
    from verify.records import document
    from verify.request import read_seed

    inputs = {"command": click.get_current_context().info_name, **given(options)}
    seed = read_seed(inputs.pop("seed")) if "seed" in inputs else None
    if as_json:
        click.echo(json.dumps(document(body, seed=seed, inputs=inputs), allow_nan=False))
    else:
        show(body)
