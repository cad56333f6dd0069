"""Gathering results and handing them to `reports`."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import TemplateError

from bounds.bandit.environment import Sample
from bounds.bandit.schedule import POLICIES
from bounds.errors import InputError, of_writing
from bounds.numbers import Number
from reports.growing import GrowingSite
from reports.output.folder import FolderError, check_folder, write_folder
from reports.output.results_file import MAX_BYTES, PACKED, unpacked
from reports.render import page_names, render
from simulations.parallel.runner import Job, Runner
from simulations.rewards import Options
from verify.api.best_constants import constant_jobs, tighten
from verify.api.claims import audit_claim, claims_named, result_of
from verify.api.reporting.claim_pages import for_its_page
from verify.api.reporting.options import as_inputs, sorted_options
from verify.api.reporting.sections import SECTIONS, Section, reproduction_section, section
from verify.checking.request import Request
from verify.checking.sweep import Sweep
from verify.claims import Claim
from verify.experiments.bandit import bandit
from verify.experiments.reproduce import is_vaccine
from verify.experiments.task import DEFAULT_CONFIDENCE, read_data, read_task
from verify.library import claim_ids
from verify.library.audit import audit
from verify.library.constants import varied_in
from verify.library.errata import ERRATA
from verify.results.claims import ClaimResult, worst_status
from verify.results.provenance import SCHEMA, document, libraries, open_store
from verify.results.record import Json

DEFAULT_FOLDER = Path("reports", "html")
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
    plain: bool = False,
    announce: Callable[[Path], None] | None = None,
    **options: Any,
) -> Json:
    """Write the site into `out`, and return its results record.

    `claims` holds claims, ids and .toml files, and `options` may choose their cases as those of `check` do. `data` is
    the authors' vaccine file or a user's rewards, for which `options` holds arguments of `bandit`: `m`, `tau` and
    `budget` are then about the file. With neither claims nor a user's rewards, the site covers everything.
    `plain` keeps a large site's cases unpacked. A site of several pages can be read as it grows: `announce` is called
    with its front page, and then with its first finished page. Finished work is kept in `out` until the site is
    written, so an interrupted call resumes.
    """
    runner, folder = runner or Runner(), Path(out)
    named = [found for claim in claims for found in (claims_named(claim) if isinstance(claim, str) else [claim])]
    asked = sorted_options(options, has_claims=bool(named), has_data=data is not None)
    cases, with_constants = asked.cases, asked.leaves_the_sweep_whole
    request = Request.read(trials=trials, seed=seed, **cases)
    if cases:
        Sweep(named, request)  # which refuses bad options, before the folder is touched
    own, vaccine = _own_experiment(data, asked.experiment, runner)
    everything = not named and own is None
    chosen = _distinct([found for name in claim_ids() for found in claims_named(name)] if everything else named)
    built_in, users = ([claim for claim in chosen if (claim.origin == "user") == mine] for mine in (False, True))
    sections = {name: section(name, request.seed) for name in SECTIONS if everything}
    if own is None and (everything or data is not None):
        sections["reproduction"] = reproduction_section(vaccine, request.seed)
    inputs: Json = {"claims": "all" if everything else [claim.id for claim in chosen], "trials": request.trials}
    inputs |= {"data": data and Path(data).name, **asked.experiment, **as_inputs(cases)}
    given = {name: value for name, value in inputs.items() if value not in (None, [])}
    header = _as_stored(document({"libraries": libraries()}, seed=request.seed, inputs=given))
    if everything:  # claims' pages link to the errata before those are recomputed
        header["errata"] = [{"id": e.id, "kind": e.kind, "where": e.where, "claims": e.claims} for e in ERRATA.values()]
    titles, pages = {claim.id: claim.title for claim in (*built_in, *users)}, [*["bandit"] * bool(own), *sections]
    statuses, left_open = [], []
    with _as_input_error():
        site = GrowingSite(folder, header, titles, pages, plain, announce)

        def add(claim: Claim, result: ClaimResult, constants: list[Json]) -> Json:
            statuses.append(result.exit_status(strict))
            left_open.append(result.is_left_open)
            record = result.to_json() | _as_stored(for_its_page(claim, result, constants, request))
            record["cases"] = record.pop("cases")  # last, as in a file that was unpacked
            site.add_claim(record)
            return record

        with _resuming(runner, folder):
            if own:
                site.add_section("bandit", _as_stored(bandit(**own, seed=seed, runner=runner)))
            _compute(built_in, sections, request, runner, add, site, with_constants)
            for claim in users:
                common: Json = {"seed": seed, "trials": trials, "runner": runner}
                result = audit_claim(claim, **common, **cases)
                add(claim, result, [tighten(claim, **common)] if claim.constant and with_constants else [])
            status = worst_status(statuses, any_left_open=any(left_open)) if statuses else 0
            return site.finish({"status": status})


def _compute(
    claims: list[Claim],
    sections: dict[str, Section],
    request: Request,
    runner: Runner,
    add: Callable[[Claim, ClaimResult, list[Json]], Json],
    site: GrowingSite,
    with_constants: bool,
) -> None:
    """Add each page as soon as its jobs are done. The first claim goes ahead, so that there is a page to read.

    The others are swept a setting at a time, because that is where work is shared.
    """
    kinds = dict.fromkeys(type(claim.setting) for claim in claims[1:])
    groups = [claims[:1], *([claim for claim in claims[1:] if type(claim.setting) is kind] for kind in kinds)]
    sweeps = [Sweep(group, request) for group in groups]
    stages: list[tuple[Sweep | str, list[Job]]] = [
        (sweep, sweep.jobs + [job for claim in sweep.claims if with_constants for job in constant_jobs(claim, request)])
        for sweep in sweeps
    ]
    stages[2:2] = [(name, found.jobs) for name, found in sections.items() if found.jobs]
    waiting: dict[str, list[Any]] = {name: [] for name, found in sections.items() if not found.jobs}
    places = [(number, place) for number, (_, jobs) in enumerate(stages) for place in range(len(jobs))]
    results: dict[int, dict[int, Any]] = defaultdict(dict)
    records: dict[str, Json] = {}
    for index, result in runner.each([job for _, jobs in stages for job in jobs], "report"):
        number, place = places[index]
        results[number][place] = result
        if number == 0 and len(results[0]) == 1:  # its proof is audited while its other cases are computed
            audit(claims[0])
        stage, jobs = stages[number]
        if len(results[number]) < len(jobs):
            continue
        done = [found for _, found in sorted(results.pop(number).items())]
        if isinstance(stage, Sweep):
            for claim, cases in zip(stage.claims, stage.cases(done[: len(stage.jobs)]), strict=True):
                constants = [found for found in done[len(stage.jobs) :] if found["id"] in varied_in(claim.id)]
                records[claim.id] = add(claim, result_of(claim, cases, request), constants)
        else:
            waiting[stage] = done
        for name in [name for name in waiting if records.keys() >= set(sections[name].claims)]:
            wanted = (records[claim] for claim in sections[name].claims)
            site.add_section(name, _as_stored(sections[name].record(waiting.pop(name), *wanted)))


def _as_stored(record: Any) -> Any:
    """The site is drawn from exactly what is stored."""
    return json.loads(json.dumps(record, default=str))


def report_from(
    path: Path | str, *, out: Path | str = DEFAULT_FOLDER, runner: Runner | None = None, plain: bool = False
) -> Json:
    """Write the site of a stored result, computing nothing."""
    record = load_results(path)
    with _as_input_error():
        check_folder(Path(out), page_names((), ()))
        with _as_damage(path):
            files = render(record, partial((runner or Runner()).map, label="drawing"), plain)
        write_folder(Path(out), files)
    return record


@contextmanager
def _as_damage(path: Path | str) -> Iterator[None]:
    try:
        yield
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        ArithmeticError,
        RecursionError,
        TemplateError,
    ) as error:
        raise InputError(f"{path} is damaged ({type(error).__name__}: {error}): write it again with `report`") from None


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


def _own_experiment(
    data: Path | str | None, experiment: dict[str, Any], runner: Runner
) -> tuple[dict[str, Any] | None, tuple[Sample, ...]]:
    """The arguments of `bandit` for a user's rewards, or else the authors' vaccine rewards if those were given.

    The default is the best median, over a range of budgets. The file is read once, as it may be a pipe.
    """
    if data is None:
        if experiment:
            raise InputError(f"{next(iter(experiment))} is about a file of rewards: give --data too")
        return None, ()
    reading = {name: value for name, value in experiment.items() if name in Options.__annotations__}
    rewards = read_data(data, Options(**reading), runner)
    if not experiment and is_vaccine(rewards.arms):
        return None, rewards.arms
    own = {"m": 1, "tau": "0.5", "minimize": False, "confidence": DEFAULT_CONFIDENCE, "policy": _POLICIES, **experiment}
    given = read_task(None, rewards, own["m"], own["tau"], own["minimize"], own["confidence"], {}, runner)
    shape = given.environment.K, given.environment.m, given.environment.tau, own.get("estimator", "paper")
    least = max(POLICIES[name].least_budget(*shape) for name in _POLICIES)
    return {"data": rewards, "budget": [least * multiple for multiple in (2, 5, 10, 20, 50, 100, 200)], **own}, ()


def load_results(file: Path | str) -> Json:
    """A stored results.json of any release, as a record of schema 1: each claim with its list of `cases`."""
    path, fix = Path(file), "give a results.json that `report` wrote"
    try:
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is not a file of at most 1 GB: {fix}")
        record = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}): {fix}") from None
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON ({error}): {fix}") from None
    if not isinstance(record, dict) or "schema" not in record or "claims" not in record:
        raise InputError(f"{path} holds no claim results: {fix}")
    if record["schema"] not in (SCHEMA, PACKED):
        cause = f"{path} has schema {record['schema']!r} and this release reads {SCHEMA} and {PACKED}"
        raise InputError(f"{cause}: upgrade quantile-verify")
    with _as_damage(path):
        return unpacked(record)
