"""One site with every kind of page, for the tests that open it or compile its downloads."""

import json

import pytest

import verify
from verify.api.best_constants import constant_jobs
from verify.api.claim_pages import for_its_page
from verify.api.report_sections import SECTIONS, section
from verify.checking.request import Request

HOSTILE = "<img src=x onerror=alert(1)> $x_$"
REQUEST = Request(trials=200)


def done(jobs):
    return [job.function(job.argument) for job in jobs]


def page_of(claim, **options):
    result = verify.check(claim, trials=REQUEST.trials, **options)
    return result.to_json() | for_its_page(claim, result, done(constant_jobs(claim, REQUEST)[:1]), REQUEST)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Every statement on a few subjects, and every section, with two of Q-SAR's environments."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "own.csv").write_text(f"{HOSTILE},=1+1\n" + "".join(f"{i}.5,{2 * i}.5\n" for i in range(50)))
    own = verify.tail_claim("order-right", "gamma/L", "exp(-gamma)", id=HOSTILE)
    record = verify.report([own], out=folder / "html", data=folder / "own.csv", trials=100)
    subjects = {
        "dist": {"dist": ["exponential(1)", "absgauss(5,1)"]},
        "arms": {"arms": ["15*absgauss(0,2)", "5*absgauss(3.5,2)", "5*exponential(1/4)"], "m": 5, "tau": 0.5},
        "space": {"space": [1, 2]},
    }
    for claim in map(verify.get_claim, verify.claim_ids("paper")):
        record["claims"].append(page_of(claim, **subjects[claim.setting.subject_option]))
    for name, statement in {
        "signed": "E(X(k)) - harmonic(n) >= mean - a*sd",
        "bare": "sd < quantile(3/4)",
        r"Erdős & 中 \input{x} 100% *[": "P(X(k) > quantile(0.9)) <= 1/2",
    }.items():
        claim = verify.claim_from(statement, id=name, laws="ihr", free={"a": "a > 0"} if name == "signed" else None)
        record["claims"].append(page_of(claim, dist=["normal(-5,1)", "uniform(0,1)"]))
    for name in SECTIONS:
        work = section(name, 0)
        record[name] = work.record(done(work.jobs[:3]), *(c for c in record["claims"] if c["id"] in work.claims))
    (folder / "all.json").write_text(json.dumps(record | {"reproduction": verify.reproduce(runs=100)}))
    verify.report_from(folder / "all.json", out=folder / "html")
    return folder / "html"
