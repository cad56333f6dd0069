"""Write the figure of the results of some checks to a file. `reports.charts.result_figure` draws it."""

import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from bounds.errors import InputError, quoted, write_error
from verify.results.claims import ClaimResult

MAX_CLAIMS_IN_A_FIGURE = 40
"""Each claim adds charts to the one figure, so this only limits its size and the time that it takes."""

_SUFFIXES = (".svg", ".pdf", ".png")


def save_plot(results: ClaimResult | Iterable[ClaimResult], file: Path | str) -> None:
    """Write the figure that `ClaimResult.plot` draws, of one result or of several, to a file.

    Args:
        results: A result of `check`, `search` or `audit_claim`, or up to 40 of them.
        file: Where to write. Its suffix gives the format: .svg, .pdf or .png. A file of that name is replaced, but
            only once the new one is complete.

    Raises:
        InputError: If the suffix is another, there are too many results, or the file cannot be written.
        SurroundingsError: If the disk is full or failing.

    >>> import tempfile, verify
    >>> from pathlib import Path
    >>> result = verify.check(verify.claim_from("sd <= mean"), dist="exponential(1)", trials=0)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_plot(result, Path(folder, "figure.pdf"))
    ...     Path(folder, "figure.pdf").read_bytes()[:4]
    b'%PDF'
    """
    from reports.charts.result_figure import as_file, figure_of_claims  # Matplotlib is slow to load

    results = [results] if isinstance(results, ClaimResult) else list(results)
    path = Path(file)
    check_plot_file(path, len(results))
    figure = figure_of_claims([result.for_plotting() for result in results])
    file_format = path.suffix.lower().removeprefix(".")
    _replace_file(path, as_file(figure, file_format))


def check_plot_file(file: Path | str, claim_count: int = 1) -> None:
    """Raise `InputError` if a figure of `claim_count` claims could not be written there. Call it before long work."""
    path = Path(file)
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot tell the format of {quoted(file)}: end its name with .svg, .pdf or .png")
    if claim_count > MAX_CLAIMS_IN_A_FIGURE:
        raise InputError(
            f"a figure takes at most {MAX_CLAIMS_IN_A_FIGURE} claims, not {claim_count:,}: use `report` for more"
        )
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder: give the name of a file")
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise _cannot_write(path, error) from None


def _replace_file(path: Path, content: bytes) -> None:
    """Write the content beside the path and then rename it, so that a failure leaves any old file whole."""
    try:
        with tempfile.TemporaryDirectory(prefix=".staging-", dir=path.parent) as staging:
            staged = Path(staging, "figure")
            staged.write_bytes(content)
            os.replace(staged, path)
    except OSError as error:
        raise _cannot_write(path, error) from None


def _cannot_write(path: Path, error: OSError) -> InputError:
    return write_error(error, f"cannot write {path} ({error.strerror or error}): choose another place for the figure")
