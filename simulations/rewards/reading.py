"""`read_rewards`: from a path, or standard input, to the arms of a bandit.

An *arm* is one of the alternatives being compared, and its *rewards* are its measured results. This file fetches the
bytes, has them split into rows of cells (`formats`) and then into arms (`arms`), and puts the file's name in front of
any message about it.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

from bounds.bandit.environment import MAX_ARMS, Sample
from bounds.errors import InputError, quoted
from simulations.rewards.arms.extraction import arms_of
from simulations.rewards.formats.detection import read_grid
from simulations.rewards.formats.npy import NPY_SIGNATURE, read_array
from simulations.rewards.options import Options

MAX_BYTES = 50 * 10**6
"""A larger file is refused, to bound time and memory. No file is ever read in part."""

_MAX_ARMS_IN_NOTE = 30
"""How many arms the note on missing rewards lists. It affects only that note."""


@dataclass(frozen=True)
class Rewards:
    """The arms of a reward file, and notes on the choices that were made in reading it.

    - `arms`: a `Sample` for each arm, with its `name`, its `values` in increasing order, and the number of rewards
      that were `missing`.
    - `notes`: sentences for the user, such as which row gave the names and which columns were skipped.

    >>> rewards = Rewards((Sample("old", [3, 1]), Sample("new", [2, 4])))
    >>> rewards.arms[0].values.tolist()
    [1.0, 3.0]
    """

    arms: tuple[Sample, ...]
    notes: tuple[str, ...] = ()


def read_rewards(path: Path | str, options: Options | None = None) -> Rewards:
    r"""Read the arms of a bandit from a file of rewards.

    `path` is the file, or `"-"` for standard input. It may hold a table in text (CSV and the like), an `.xlsx`
    workbook, JSON, JSON Lines, or a `.npy` array with a row for each arm. The format is recognised from the content. A
    table is *wide*, with a column for each arm, or *long*, with a column of arm names and a column of rewards. Titles,
    comments, and columns of seeds, steps and times are skipped. Missing rewards are left out and counted.

    `options` is a `simulations.rewards.Options`. What it does not give is inferred from the file. Its fields are:

    - `encoding`: the encoding of a text file that has no byte-order mark, such as `"cp1251"`.
    - `decimal`: the decimal mark, `"."` or `","`.
    - `header`: whether the first row holds the columns' names.
    - `layout`: `"wide"` or `"long"`.
    - `arm_column`: the column of a long table that names the arms.
    - `reward_column`: the column of a long table that holds the rewards. Where columns are named `run - metric`, it
      is the metric to read.
    - `sheet`: the worksheet of an `.xlsx` file.
    - `filter`: conditions written `COLUMN=VALUE`. Only matching rows are read. Several values of one column are
      alternatives, and different columns must all match.
    - `column`: the columns of a wide table that are arms, even if they would otherwise be skipped.

    Returns a `Rewards`. Each of its `arms` has a `name`, its `values` in increasing order, and a count of `missing`
    rewards. Its `notes` say which choices were made.

    Raises `InputError` if the file cannot be read, is larger than 50 MB, does not hold from 2 to 1,000 arms, or is
    ambiguous. The message names the cause, and the option that settles it if there is one.

    >>> from tempfile import TemporaryDirectory
    >>> from pathlib import Path
    >>> from simulations.rewards import Options
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "returns.csv")
    ...     _ = path.write_text("seed,ppo,sac\n42,3.5,2.5\n7,1.5,4.5\n")
    ...     rewards = read_rewards(path)
    ...     chosen = read_rewards(path, Options(column=["sac", "seed"]))
    >>> {arm.name: arm.values.tolist() for arm in rewards.arms}
    {'ppo': [1.5, 3.5], 'sac': [2.5, 4.5]}
    >>> print(rewards.notes[-1])
    columns skipped: 'seed' (seeds)
    >>> [arm.name for arm in chosen.arms]
    ['sac', 'seed']
    """
    options = options or Options()
    notes: list[str] = []
    is_piped = path == "-"
    source = "standard input" if is_piped else Path(path)
    try:
        content = _read_standard_input() if is_piped else _read_file(Path(path))
        is_array = content.startswith(NPY_SIGNATURE) or Path(path).suffix.lower() == ".npy"
        if is_array:
            arms = read_array(content, options, notes)
        else:
            grid = read_grid(content, options, notes)
            arms = arms_of(grid, options, notes)
        if not 2 <= len(arms) <= MAX_ARMS:
            raise InputError(f"found {len(arms)} arms: give from 2 to {MAX_ARMS}")
    except OSError as error:
        raise InputError(f"cannot read {source} ({error.strerror}): check the path and its permissions") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    _note_missing_rewards(arms, notes)
    return Rewards(tuple(arms), tuple(notes))


def _read_standard_input() -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("nothing is piped in: give a file's name, or pipe the rewards into --data -")
    binary_stream = getattr(sys.stdin, "buffer", None)  # a stand-in such as io.StringIO has none
    content = binary_stream.read(MAX_BYTES + 1) if binary_stream else sys.stdin.read(MAX_BYTES + 1).encode()
    _refuse_if_too_large(len(content))
    return content


def _read_file(path: Path) -> bytes:
    if not (path.is_file() or path.is_fifo()):
        raise InputError("no such file: check the path")
    _refuse_if_too_large(path.stat().st_size)
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    _refuse_if_too_large(len(content))  # the size of a named pipe is not known until it is read
    return content


def _refuse_if_too_large(byte_count: int) -> None:
    if byte_count > MAX_BYTES:
        raise InputError(f"the file is larger than {MAX_BYTES // 10**6} MB: keep a random subset of the rewards")


def _note_missing_rewards(arms: list[Sample], notes: list[str]) -> None:
    counts = [f"{arm.missing:,} of {quoted(arm.name)}" for arm in arms if arm.missing]
    if not counts:
        return
    shown = ", ".join(counts[:_MAX_ARMS_IN_NOTE])
    if len(counts) > _MAX_ARMS_IN_NOTE:
        shown += ", and more"
    notes.append(f"missing rewards were left out, which is fair only if they went missing by chance: {shown}")
