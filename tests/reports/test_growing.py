"""A report can be read while it grows, and a large one is stored compactly."""

import base64
import gzip
import json
import zipfile

import pytest

import verify
from reports.output import results_file

CLAIMS = ["theorem7", "theorem6"]
NOTICE = "unfinished"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def pages(folder):
    return {path.stem: path.read_text(encoding="utf-8") for path in folder.glob("*.html")}


def stop_at_the_first_page(page):
    if page.stem != "index":
        raise KeyboardInterrupt


@pytest.mark.slow
def test_the_front_page_and_the_first_claim_come_first(tmp_path):
    seen = {}
    verify.report(CLAIMS, out=tmp_path, announce=lambda page: seen.update({page.name: pages(page.parent)}))
    assert list(seen) == ["index.html", "theorem7.html"]
    at_once, then = seen.values()
    assert all(NOTICE in text and "<math" not in text for text in at_once.values()) and len(at_once) == 4
    assert "<math" in then["theorem7"] and "<math" not in then["theorem6"]
    assert all(NOTICE in text for text in then.values())
    assert not any(NOTICE in text for text in pages(tmp_path).values())


@pytest.mark.slow
def test_an_interrupted_run_leaves_a_finished_site_as_it_was(tmp_path):
    verify.report(CLAIMS, out=tmp_path)
    before = contents(tmp_path)
    with pytest.raises(KeyboardInterrupt):
        verify.report(CLAIMS[::-1], out=tmp_path, seed=1, announce=stop_at_the_first_page)
    assert before.items() < contents(tmp_path).items() and "<math" in pages(tmp_path / "unfinished")["theorem6"]
    verify.report(CLAIMS, out=tmp_path)
    assert contents(tmp_path) == before


def test_an_interrupted_first_run_has_no_results_and_is_finished_by_the_next(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        verify.report(CLAIMS, out=tmp_path / "a", announce=stop_at_the_first_page)
    assert not (tmp_path / "a/results.json").exists()
    verify.report(CLAIMS, out=tmp_path / "a")
    verify.report_from(tmp_path / "a/results.json", out=tmp_path / "b")
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_another_site_in_the_place_of_the_preview_is_safe(refused, tmp_path):
    verify.report(CLAIMS[:1], out=tmp_path / "unfinished")
    before = contents(tmp_path / "unfinished")
    verify.report(CLAIMS[:1], out=tmp_path)
    assert "move it" in refused("report", *CLAIMS, "--out", tmp_path)
    assert contents(tmp_path / "unfinished") == before


@pytest.mark.slow
def test_a_compact_site_loses_nothing(cli, tmp_path, monkeypatch):
    record = verify.report(CLAIMS, out=tmp_path / "plain")
    monkeypatch.setattr(results_file, "_MOST_PLAIN_CLAIMS", 1)
    verify.report_from(tmp_path / "plain/results.json", out=tmp_path / "packed")
    stored = json.loads((tmp_path / "packed/results.json").read_bytes())
    cases = json.loads(gzip.decompress(base64.b64decode(stored["claims"][0]["packed_cases"])))
    assert (stored["schema"], cases) == (2, record["claims"][0]["cases"])
    assert verify.load_results(tmp_path / "packed/results.json") == record
    with zipfile.ZipFile(tmp_path / "packed/tables/claim-theorem7.csv.zip") as archive:
        assert archive.read("claim-theorem7.csv") == (tmp_path / "plain/tables/claim-theorem7.csv").read_bytes()
    assert cli("report", "--from", tmp_path / "packed/results.json", "--plain", "--out", tmp_path / "again").status == 0
    assert contents(tmp_path / "again") == contents(tmp_path / "plain")


@pytest.mark.parametrize(
    "packed",
    [None, 7, "not Base64", b"no gzip", gzip.compress(b"[]")[:-3], gzip.compress(b"[1"), gzip.compress(b" " * 2000)],
    ids=["null", "number", "text", "bytes", "cut", "json", "huge"],
)
def test_damaged_packing_is_refused(refused, tmp_path, monkeypatch, packed):
    monkeypatch.setattr(results_file, "MAX_BYTES", 1000)
    text = base64.b64encode(packed).decode() if isinstance(packed, bytes) else packed
    (tmp_path / "r.json").write_text(json.dumps({"schema": 2, "claims": [{"id": "a", "packed_cases": text}]}))
    assert "damaged" in refused("report", "--from", tmp_path / "r.json", "--out", tmp_path / "out")
