"""Reading users' reward files: `.npy`, CSV, TSV and `.xlsx`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bounds.bandit.environment import MAX_ARMS, Sample
from bounds.errors import InputError
from simulations.rewards.grid import MAX_CELLS, Options, read_sheet, read_text
from simulations.rewards.layout import arms_of

MAX_BYTES = 50 * 10**6

__all__ = ["Options", "Rewards", "read_rewards"]


@dataclass(frozen=True)
class Rewards:
    """The arms of a file, and notes on each choice that was made in reading it."""

    arms: tuple[Sample, ...]
    notes: tuple[str, ...] = ()


def read_rewards(path: Path | str, options: Options | None = None) -> Rewards:
    """The arms in a file. Its kind is told from its content, not from its name."""
    file, options, notes = Path(path), options or Options(), list[str]()
    try:
        if not file.is_file():
            raise InputError("no such file: check the path")
        if file.stat().st_size > MAX_BYTES:
            raise InputError(f"the file is larger than {MAX_BYTES // 10**6} MB: keep a random subset of the rewards")
        content = file.read_bytes()
        if content.startswith(b"\x93NUMPY") or file.suffix.lower() == ".npy":
            arms = _from_array(file)
        else:
            grid = (read_sheet if content.startswith(b"PK\x03\x04") else read_text)(content, options, notes)
            arms = arms_of(grid, options, notes)
        if not 2 <= len(arms) <= MAX_ARMS:
            raise InputError(f"found {len(arms)} arms: give from 2 to {MAX_ARMS}")
    except OSError as error:
        raise InputError(f"cannot read {file} ({error.strerror}): check the path and its permissions") from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    return Rewards(tuple(arms), tuple(notes))


def _from_array(file: Path) -> list[Sample]:
    try:
        # Mapping checks the header against the file's size before anything is allocated, and refuses pickles.
        array = np.lib.format.open_memmap(file, mode="r")
    except Exception:  # a damaged header can raise almost anything
        raise InputError("this is damaged or holds Python objects: save a numeric array with numpy.save") from None
    if array.ndim != 2 or array.dtype.kind not in "fiub":
        raise InputError(
            f"the array has shape {array.shape} and type {array.dtype}: give real numbers, arms by samples"
        )
    if len(array) > MAX_ARMS or array.size > MAX_CELLS:
        raise InputError(
            f"the array has shape {array.shape}: give at most {MAX_ARMS} arms (rows) and {MAX_CELLS:,} values"
        )
    if (bad := np.argwhere(~np.isfinite(array))).size:
        row, column = bad[0]
        raise InputError(
            f"row {row}, column {column} (from 0) is {array[row, column]}: replace it with a finite reward"
        )
    return [Sample(str(index), values) for index, values in enumerate(array)]
