"""Read the results.json that a report stored, and draw its site again without computing anything.

The file may come from an earlier release, or may have been edited. Only its outline is validated. Other damage may
raise an error while the file is unpacked or drawn, and that error is then blamed on the file. An edit that keeps the
structure, such as a changed number, is not detected.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from jinja2 import TemplateError

from bounds.errors import InputError
from reports.output.folder import check_folder, write_folder
from reports.output.results_file import MAX_BYTES, PACKED, unpacked
from reports.render import page_names, render
from simulations.parallel.runner import Runner
from verify.api.reporting.site_writer import DEFAULT_FOLDER, folder_errors_as_ours
from verify.results.provenance import SCHEMA
from verify.results.record import Json

_SIGNS_OF_DAMAGE = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError, TemplateError)
"""What code raises when a record lacks a key, or has a value of the wrong type or size."""


def load_results(file: Path | str) -> Json:
    """Read the results.json that `report` wrote, in this release or an earlier one.

    Args:
        file: The path of the file, which may have up to 1 GB.

    Returns:
        The record, with schema 1: each of its `claims` has a list of `cases`, even if the file holds them packed.

    Raises:
        InputError: If the file cannot be read, is damaged, holds no results, or has a schema from a later release.

    >>> import tempfile, verify
    >>> from pathlib import Path
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = verify.report([verify.claim_from("sd <= 2*mean")], out=folder, dist="exponential(1)", trials=0)
    ...     record = load_results(Path(folder, "results.json"))
    >>> [case["outcome"] for case in record["claims"][0]["cases"]]
    ['holds']
    """
    path = Path(file)
    fix = "give a results.json that `report` wrote"
    try:
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is not a file of at most 1 GB: {fix}")
        record = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}): {fix}") from None
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON ({error}): {fix}") from None

    holds_results = isinstance(record, dict) and "schema" in record and "claims" in record
    if not holds_results:
        raise InputError(f"{path} holds no claim results: {fix}")
    if record["schema"] not in (SCHEMA, PACKED):
        cause = f"{path} has schema {record['schema']!r} and this release reads {SCHEMA} and {PACKED}"
        raise InputError(f"{cause}: upgrade quantile-verify")
    with _blaming_the_file(path):
        return unpacked(record)


def report_from(
    path: Path | str, *, out: Path | str = DEFAULT_FOLDER, runner: Runner | None = None, plain: bool = False
) -> Json:
    """Write the HTML site of a stored results.json, without checking any claim again.

    Args:
        path: A results.json that `report` wrote, in this release or an earlier one.
        out: The folder to write. A file there that no report wrote, or that was edited, is never replaced.
        runner: Where the pages are drawn. The default is one core.
        plain: Whether to leave the cases of a large site unpacked, in results.json and in CSV files.

    Returns:
        The stored record, as `load_results` gives it.

    Raises:
        InputError: If the file cannot be read or is damaged, or if `out` cannot be written.
        SurroundingsError: If a worker is killed, a cluster is lost or the disk is full.

    >>> import tempfile, verify
    >>> from pathlib import Path
    >>> with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as copy:
    ...     _ = verify.report([verify.claim_from("sd <= 2*mean")], out=first, dist="exponential(1)", trials=0)
    ...     record = report_from(Path(first, "results.json"), out=copy)
    ...     Path(copy, "index.html").is_file(), record["claims"][0]["verdict"]
    (True, 'supported')
    """
    record = load_results(path)
    folder = Path(out)
    draw_each = partial((runner or Runner()).map, label="drawing")
    with folder_errors_as_ours():
        check_folder(folder, page_names((), ()))  # the pages that every site has, so that a bad folder fails early
        with _blaming_the_file(path):
            files = render(record, draw_each, plain)
        write_folder(folder, files)
    return record


@contextmanager
def _blaming_the_file(path: Path | str) -> Iterator[None]:
    """Turn an error that a malformed record would cause into an `InputError` that names its file."""
    try:
        yield
    except _SIGNS_OF_DAMAGE as error:
        raise InputError(f"{path} is damaged ({type(error).__name__}: {error}): write it again with `report`") from None
