"""Gathering results and handing them to `reports`."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import TemplateError

from bounds.bandit.schedule import POLICIES
from bounds.errors import InputError, of_writing
from bounds.numbers import Number
from reports.folder import FolderError, check_folder, write_folder
from reports.render import page_names, render
from simulations.parallel import Runner
from simulations.rewards import Options, read_rewards
from verify.checking import audit_claim, check_all
from verify.claim import Claim
from verify.claim_files import claims_named
from verify.experiments.bandit import bandit, read_environment
from verify.experiments.reproduce import is_vaccine, reproduce
from verify.provenance import libraries, open_store
from verify.records import SCHEMA, Record, document, exit_status
from verify.registry import claim_ids
from verify.request import Request
from verify.sections import SECTIONS, compute_sections

DEFAULT_FOLDER = Path("reports", "html")
MAX_RESULTS_BYTES = 10**9
_CACHE = ".cache"
_POLICIES = ("q-sar", "q-sr", "q-uniform")


def report(
    claims: Iterable[Claim | str] = (),
    *,
    out: Path | str = DEFAULT_FOLDER,
    data: Path | str | None = None,
    trials: Number | None = None,
    seed: Number = 0,
    strict: bool = False,
    runner: Runner | None = None,
    **experiment: Any,
) -> Record:
    """Write the site into `out`, and return its results record.

    `claims` holds claims, ids and .toml files. `data` is the authors' vaccine file or a user's rewards, for which
    `experiment` holds arguments of `bandit`. With neither claims nor a user's rewards, the site covers everything.
    Finished work is kept in `out` until the site is written, so an interrupted call resumes.
    """
    request, runner, folder = Request.read(trials=trials, seed=seed), runner or Runner(), Path(out)
    own = _own_experiment(data, experiment)
    named = [found for claim in claims for found in (claims_named(claim) if isinstance(claim, str) else [claim])]
    everything = not named and own is None
    chosen = _distinct([found for name in claim_ids() for found in claims_named(name)] if everything else named)
    sections = [*SECTIONS] * everything
    extras = ["bandit"] if own else ["reproduction"] * (everything or data is not None)
    with _as_input_error():
        check_folder(folder, page_names((claim.id for claim in chosen), [*sections, *extras]))
    with _resuming(runner, folder):
        body: Record = {"bandit": bandit(**own, seed=seed, runner=runner)} if own else {}
        options: dict[str, Any] = {"seed": seed, "trials": trials, "runner": runner}
        results = check_all([claim for claim in chosen if claim.origin != "user"], **options)
        results += [audit_claim(claim, **options) for claim in chosen if claim.origin == "user"]
        body |= compute_sections(request.seed, runner) if everything else {}
        if "reproduction" in extras:
            body["reproduction"] = reproduce(data, seed=seed, runner=runner)
        body |= {"libraries": libraries(), "status": exit_status(results, strict) if results else 0}
        inputs: Record = {"claims": "all" if everything else [claim.id for claim in chosen], "trials": request.trials}
        inputs |= {"data": data and Path(data).name, **experiment}
        given = {name: value for name, value in inputs.items() if value not in (None, [])}
        record = document({**body, "claims": [result.to_json() for result in results]}, seed=request.seed, inputs=given)
        record = json.loads(json.dumps(record, default=str))  # the site is drawn from exactly what is stored
        with _as_input_error():
            write_folder(folder, render(record, partial(runner.map, label="drawing")))
    return record


def report_from(path: Path | str, *, out: Path | str = DEFAULT_FOLDER, runner: Runner | None = None) -> Record:
    """Write the site of a stored result, computing nothing."""
    record = _stored(Path(path))
    with _as_input_error():
        check_folder(Path(out), page_names((), ()))
        try:
            files = render(record, partial((runner or Runner()).map, label="drawing"))
        except (
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            ArithmeticError,
            RecursionError,
            TemplateError,
        ) as error:
            raise InputError(
                f"{path} is damaged ({type(error).__name__}: {error}): write it again with `report`"
            ) from None
        write_folder(Path(out), files)
    return record


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except FolderError as error:
        raise of_writing(error.__cause__, str(error)) from None


@contextmanager
def _resuming(runner: Runner, folder: Path) -> Iterator[None]:
    """Keep finished work in the folder, unless the runner has a store already, and drop it after success."""
    own_store = runner.store
    runner.store = store = own_store or open_store(folder / _CACHE)
    try:
        yield
    finally:
        runner.store = own_store
    if own_store is None:
        store.clear()


def _distinct(claims: list[Claim]) -> list[Claim]:
    by_id: dict[str, Claim] = {}
    for claim in claims:
        if by_id.setdefault(claim.id, claim) != claim:
            raise InputError(f"two different claims have the id {claim.id!r}: rename one")
    return list(by_id.values())


def _own_experiment(data: Path | str | None, experiment: dict[str, Any]) -> dict[str, Any] | None:
    """The arguments of `bandit` for a user's rewards: by default the best median, over a range of budgets."""
    if data is None and experiment:
        raise InputError(f"{next(iter(experiment))} is about a file of rewards: give --data too")
    reading = {name: value for name, value in experiment.items() if name in Options.__annotations__}
    if data is None or (not experiment and is_vaccine(read_rewards(data).arms)):
        return None
    own = {"data": data, "m": 1, "tau": "0.5", "policy": _POLICIES, **experiment}
    environment = read_environment(None, data, own["m"], own["tau"], own.get("minimize", False), reading)[0]
    shape = environment.K, environment.m, environment.tau, own.get("estimator", "paper")
    least = max(POLICIES[name].least_budget(*shape) for name in _POLICIES)
    return {"budget": [least * multiple for multiple in (2, 5, 10, 20, 50, 100, 200)], **own}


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
