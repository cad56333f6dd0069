"""Writing the figure of some results to a file."""

import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from bounds.errors import InputError, of_writing, quoted
from verify.results.claims import ClaimResult

MOST_CLAIMS = 40
_SUFFIXES = (".svg", ".pdf", ".png")


def check_plot(file: Path | str, claims: int = 1) -> None:
    """Refuse, before any work is done, a figure that could not be written."""
    path = Path(file)
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot tell the format of {quoted(file)}: end its name with .svg, .pdf or .png")
    if claims > MOST_CLAIMS:
        raise InputError(f"a figure takes at most {MOST_CLAIMS} claims, not {claims:,}: use `report` for more")
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder: give the name of a file")
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise _failure(path, error) from None


def save_plot(results: ClaimResult | Iterable[ClaimResult], file: Path | str) -> None:
    """Write what `ClaimResult.plot` draws, of one result or several, as SVG, PDF or PNG by the file's suffix.

    A file of that name is replaced, but only once the new one is complete.
    """
    from reports.charts.result_figure import as_file, figure_of_claims

    found, path = [results] if isinstance(results, ClaimResult) else list(results), Path(file)
    check_plot(path, len(found))
    content = as_file(figure_of_claims([result.for_plotting() for result in found]), path.suffix.lower()[1:])
    try:
        with tempfile.TemporaryDirectory(prefix=".staging-", dir=path.parent) as staging:
            staged = Path(staging, "figure")
            staged.write_bytes(content)
            os.replace(staged, path)
    except OSError as error:
        raise _failure(path, error) from None


def _failure(path: Path, error: OSError) -> InputError:
    return of_writing(error, f"cannot write {path} ({error.strerror or error}): choose another place for the figure")
