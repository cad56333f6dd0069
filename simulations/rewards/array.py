"""A `.npy` file: arms by samples."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from bounds.bandit.environment import MAX_ARMS, Sample
from bounds.errors import InputError
from simulations.rewards.cells import MAX_CELLS, Options


def read_array(content: bytes, options: Options, notes: list[str]) -> list[Sample]:
    if options.filter or options.column:
        raise InputError("an array has no named columns: give it without --filter and --column")
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (file := Path(folder, "rewards.npy")).write_bytes(content)
        array = _loaded(file)
    if (bad := np.argwhere(np.abs(array) > 1e290)).size:
        row, column = bad[0]
        raise InputError(
            f"row {row}, column {column} (from 0) is {array[row, column]}: replace it with a finite reward"
        )
    notes.append("read as an array, a row to each arm")
    absent = np.isnan(array)
    return [Sample(str(i), row[~absent[i]], missing=int(absent[i].sum())) for i, row in enumerate(array)]


def _loaded(file: Path) -> np.ndarray:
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
    return np.array(array, dtype=float)
