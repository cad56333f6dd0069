"""Start the `Runner` that a command's --jobs, --scheduler and --cache ask for, and show its progress.

A `Runner` runs a command's jobs: in this process, in worker processes, or on a Dask cluster. Its *store* keeps finished
jobs, so that a run can resume. A `Meter` shows the progress, or for work of unknown size a *clock* with the time so
far.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from verify.cli.options.shared import ParsedOptions
from verify.cli.progress import Meter

if TYPE_CHECKING:
    from simulations.parallel.runner import Runner

_MANY_ARMS = 20
_SECONDS_BEFORE_THE_CLOCK = 1.5
"""With 20 or more --arms, a clock is shown after 1.5 seconds of start-up. Both bear only on what is displayed."""


@contextmanager
def open_runner(options: ParsedOptions, meter: Meter | None = None) -> Iterator["Runner"]:
    """Yield a runner that reports to the meter. When the block ends, its workers stop and the meter is cleared."""
    from simulations.parallel.runner import Runner, cores
    from verify.results.provenance import open_store

    meter = meter or Meter()
    store = None if options["cache"] is None else open_store(options["cache"])
    try:
        jobs = options["jobs"] or cores()
        with Runner(jobs, scheduler=options["scheduler"], store=store, progress=meter) as runner:
            yield runner
    finally:
        meter.close()


def meter_for_arms(options: ParsedOptions, max_arms: int) -> Meter:
    """Return a meter whose clock is running already if there are many arms, since even reading them is then slow.

    Call it before the command's slow imports. With more than `max_arms` it stays silent, as the command will refuse.
    """
    meter = Meter()
    if _MANY_ARMS <= len(options["arms"]) <= max_arms:
        meter.begin("reading the arms", patience=_SECONDS_BEFORE_THE_CLOCK)
    return meter
