"""Reading users' reward files: tables in text, `.xlsx`, JSON, JSON Lines and `.npy`."""

import sys
from dataclasses import dataclass
from pathlib import Path

from bounds.bandit.environment import MAX_ARMS, Sample
from bounds.errors import InputError, quoted
from simulations.rewards.array import read_array
from simulations.rewards.cells import Options
from simulations.rewards.grid import read_grid
from simulations.rewards.layout import arms_of

MAX_BYTES = 50 * 10**6
_MOST_COUNTS_NOTED = 30

__all__ = ["Options", "Rewards", "read_rewards"]


@dataclass(frozen=True)
class Rewards:
    """The arms of a file, and notes on each choice that was made in reading it."""

    arms: tuple[Sample, ...]
    notes: tuple[str, ...] = ()


def read_rewards(path: Path | str, options: Options | None = None) -> Rewards:
    """The arms in a file, or in standard input if `path` is "-". Its kind is told from its content."""
    options, notes = options or Options(), list[str]()
    source = "standard input" if path == "-" else Path(path)
    try:
        content = _content(source)
        if content.startswith(b"\x93NUMPY") or Path(path).suffix.lower() == ".npy":
            arms = read_array(content, options, notes)
        else:
            arms = arms_of(read_grid(content, options, notes), options, notes)
        if not 2 <= len(arms) <= MAX_ARMS:
            raise InputError(f"found {len(arms)} arms: give from 2 to {MAX_ARMS}")
    except OSError as error:
        raise InputError(f"cannot read {source} ({error.strerror}): check the path and its permissions") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if counts := [f"{arm.missing:,} of {quoted(arm.name)}" for arm in arms if arm.missing]:
        shown = ", ".join(counts[:_MOST_COUNTS_NOTED]) + ", and more" * (len(counts) > _MOST_COUNTS_NOTED)
        notes.append(f"missing rewards were left out, which is fair only if they went missing by chance: {shown}")
    return Rewards(tuple(arms), tuple(notes))


def _content(source: Path | str) -> bytes:
    too_large = InputError(f"the file is larger than {MAX_BYTES // 10**6} MB: keep a random subset of the rewards")
    if isinstance(source, str):
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("nothing is piped in: give a file's name, or pipe the rewards into --data -")
        stream = getattr(sys.stdin, "buffer", None)
        content = stream.read(MAX_BYTES + 1) if stream else sys.stdin.read(MAX_BYTES + 1).encode()
    elif not (source.is_file() or source.is_fifo()):
        raise InputError("no such file: check the path")
    elif source.stat().st_size > MAX_BYTES:
        raise too_large
    else:
        with source.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise too_large
    return content
