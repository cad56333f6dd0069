"""One site with every kind of page, for the tests that open it or compile its downloads."""

import json
import os
import shutil
from pathlib import Path

import pytest

import verify
from reports.render import draw, empty_site, without_cases
from tests.reports.browsing import BROWSER, DESKTOP, PHONE
from verify.api.best_constants import constant_jobs
from verify.api.reporting.claim_pages import extra_keys_for_page
from verify.api.reporting.sections import SECTION_NAMES, section_named
from verify.checking.request import Request

HOSTILE = "<img src=x onerror=alert(1)> $x_$"
REQUEST = Request(trials=200)


def done(jobs):
    return [job.function(job.argument) for job in jobs]


def page_of(claim, **options):
    result = verify.check(claim, trials=REQUEST.trials, **options)
    return result.to_json() | extra_keys_for_page(claim, result, done(constant_jobs(claim, REQUEST)[:1]), REQUEST)


def computed_results(folder):
    """Every statement on a few populations, and every section, with two of Q-SAR's environments."""
    (folder / "own.csv").write_text(f"{HOSTILE},=1+1\n" + "".join(f"{i}.5,{2 * i}.5\n" for i in range(50)))
    own = verify.tail_claim("order-right", "gamma/L", "exp(-gamma)", id=HOSTILE)
    record = verify.report([own], out=folder / "html", data=folder / "own.csv", trials=100)
    populations = {
        "dist": {"dist": ["exponential(1)", "absgauss(5,1)"]},
        "arms": {"arms": ["15*absgauss(0,2)", "5*absgauss(3.5,2)", "5*exponential(1/4)"], "m": 5, "tau": 0.5},
        "space": {"space": [1, 2]},
    }
    for claim in map(verify.get_claim, verify.claim_ids("paper")):
        record["claims"].append(page_of(claim, **populations[claim.setting.subject_option]))
    for name, statement in {
        "signed": "E(X(k)) - harmonic(n) >= mean - a*sd",
        "bare": "sd < quantile(3/4)",
        r"Erdős & 中 \input{x} 100% *[": "P(X(k) > quantile(0.9)) <= 1/2",
    }.items():
        claim = verify.claim_from(statement, id=name, laws="ihr", free={"a": "a > 0"} if name == "signed" else None)
        record["claims"].append(page_of(claim, dist=["normal(-5,1)", "uniform(0,1)"]))
    for name in SECTION_NAMES:
        work = section_named(name, 0)
        record[name] = work.record(done(work.jobs[:3]), *(c for c in record["claims"] if c["id"] in work.claims))
    return record | {"reproduction": verify.reproduce(runs=100)}


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Its results take two minutes. To work on pages, name a file in $TEST_SITE_RESULTS, and they are kept there."""
    folder = tmp_path_factory.mktemp("site")
    results = Path(os.environ.get("TEST_SITE_RESULTS") or folder / "all.json")
    if not results.exists():
        results.write_text(json.dumps(computed_results(folder)))
    verify.report_from(results, out=folder / "html")
    return folder / "html"


@pytest.fixture(scope="session")
def papers_front_page(site):
    """The front page as it is without a user's rewards, which would otherwise fill its first screen."""
    results = verify.load_results(site / "results.json")
    del results["bandit"]
    light = results | {"claims": list(map(without_cases, results["claims"]))}
    files = draw(empty_site(light, [claim["id"] for claim in light["claims"]], results, plain=False), "index")
    folder = shutil.copytree(site, site.with_name("paper"))
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder / "index.html"


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        yield playwright.chromium.launch(executable_path=BROWSER, args=quiet)


@pytest.fixture(params=[DESKTOP, PHONE], ids=["desktop", "phone"])
def viewport(request):
    return request.param


@pytest.fixture
def browse(browser):
    """Open a file. The test fails if the page logs a problem, opens a dialog, or asks for anything but its folder."""
    pages, problems = [], []

    def invoke(path, fragment="", **options):
        folder = path.parent.as_uri()
        pages.append(page := browser.new_page(**options))
        page.on("console", lambda message: problems.append(message.text))
        for event in ("pageerror", "requestfailed", "dialog"):
            page.on(event, lambda what: problems.append(what))
        page.on("request", lambda request: request.url.startswith((folder, "blob:")) or problems.append(request.url))
        page.goto(path.as_uri() + fragment)
        return page

    yield invoke
    for page in pages:
        page.close()
    assert problems == []


@pytest.fixture
def visit(browse, site):
    """Open a page of the `site`, by its name."""
    return lambda name, fragment="", **options: browse(site / f"{name}.html", fragment, **options)
