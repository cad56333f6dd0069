"""Gathering results and handing them to `reports`."""

import json
import platform
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from jinja2 import TemplateError

from bounds.errors import InputError
from bounds.numbers import Number
from reports.folder import FolderError, check_folder, write_folder
from reports.render import page_names, render
from simulations.parallel import Runner
from verify.claim import Claim
from verify.records import SCHEMA, Record, document, exit_status
from verify.registry import claim_ids, get_claim
from verify.request import Request
from verify.sweep import sweep

DEFAULT_FOLDER = Path("reports", "html")
MAX_RESULTS_BYTES = 10**9
_LIBRARIES = ("python-flint", "sympy", "mpmath", "numpy", "scipy", "numba")


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except FolderError as error:
        raise InputError(str(error)) from None


def report(
    claims: Iterable[Claim | str] = (),
    *,
    out: Path | str = DEFAULT_FOLDER,
    trials: Number | None = None,
    seed: Number = 0,
    strict: bool = False,
    runner: Runner | None = None,
) -> Record:
    """Check `claims` (by default everything), write the site into `out`, and return its results record."""
    named = [get_claim(claim) if isinstance(claim, str) else claim for claim in claims]
    chosen = list({claim.id: claim for claim in named or map(get_claim, claim_ids())}.values())
    request, runner, folder = Request.read(trials=trials, seed=seed), runner or Runner(), Path(out)
    with _as_input_error():
        check_folder(folder, page_names(claim.id for claim in chosen))
    results = [sweep(claim, request, runner) for claim in chosen]
    body = {
        "libraries": {"Python": platform.python_version(), **{name: version(name) for name in _LIBRARIES}},
        "status": exit_status(results, strict),
        "claims": [result.to_json() for result in results],
    }
    inputs = {
        "claims": [claim.id for claim in named] or "all",
        "trials": "default" if trials is None else request.trials,
    }
    record = document(body, seed=request.seed, inputs=inputs)
    with _as_input_error():
        write_folder(folder, render(record))
    return record


def report_from(path: Path | str, *, out: Path | str = DEFAULT_FOLDER) -> Record:
    """Write the site of a stored result, computing nothing."""
    record = _stored(Path(path))
    try:
        files = render({"claims": [], **record})
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, TemplateError) as error:
        raise InputError(f"{path} is damaged ({type(error).__name__}: {error}): write it again with `report`") from None
    with _as_input_error():
        write_folder(Path(out), files)
    return record


def _stored(path: Path) -> Record:
    fix = "give a results.json that `report` wrote"
    try:
        if not path.is_file() or path.stat().st_size > MAX_RESULTS_BYTES:
            raise InputError(f"{path} is not a file of at most 1 GB: {fix}")
        record = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}): {fix}") from None
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON ({error}): {fix}") from None
    if not isinstance(record, dict) or "schema" not in record or "claims" not in record:
        raise InputError(f"{path} holds no claim results: {fix}")
    if record["schema"] != SCHEMA:
        raise InputError(
            f"{path} has schema {record['schema']!r} and this release reads {SCHEMA}: upgrade quantile-verify"
        )
    return record
