"""Settings for a process that is ours alone: the command line, a worker or a helper."""

import gc


def collect_seldom() -> None:
    """The work makes many small objects and few cycles, so the collector would take a tenth of the time."""
    gc.set_threshold(50_000, 20, 100)
