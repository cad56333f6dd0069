"""The table of best constants on a claim's page."""

import json

import pytest

import verify


@pytest.mark.slow
def test_a_value_that_only_floats_refute_is_shown_as_not_certified(tmp_path):
    claim = verify.claim_from("mean <= c", laws=["exponential(1)"], let={"c": "2"}, constant="c", id="mine")
    record = verify.report([claim], out=tmp_path / "certified", trials=0)
    assert "floating point shows one" not in (tmp_path / "certified/mine.html").read_text(encoding="utf-8")
    record["claims"][0]["constants"][0] |= {"witness": None, "refuted_at": None, "doubted_at": 0.75}
    (tmp_path / "doubted.json").write_text(json.dumps(record))
    verify.report_from(tmp_path / "doubted.json", out=tmp_path / "doubted")
    page = (tmp_path / "doubted/mine.html").read_text(encoding="utf-8")
    assert "none certified; floating point shows one at 0.75" in page
