"""Axes, the graph's layout, and what a site's record holds for its figures."""

import re

import pytest

import verify
from reports.charts import scales
from reports.components.dependency_graph import drawing
from verify.results.figures import log_of


def test_a_stretched_axis_keeps_the_bound_and_the_truth_readable():
    scale = scales.logarithmic([0, -1.3, -5000])
    assert scale.place(0) - scale.place(-1.3) > 0.05 and 0 < scale.place(-5000) < 0.1
    assert scales.logarithmic([0, -8]).kind == "log" and {"1", "10⁻¹⁰⁰⁰"} <= {label for _, label in scale.ticks}


@pytest.mark.parametrize("logs", [[0], [-700.1, -700], [1e9, -1e9], [2, 2.0000001], [400, 400.5], [-3e8, -1e8]])
def test_any_range_has_places_and_distinct_labels(logs):
    scale = scales.logarithmic(logs)
    assert all(0 <= scale.place(log) <= 1 for log in logs)
    assert 2 <= len({label for _, label in scale.ticks}) == len(scale.ticks)


def test_the_graph_has_only_the_crossings_that_it_must():
    assert drawing({"a": [], "b": [], "c": ["b"], "d": ["a"], "e": ["d", "c", "a"]}).crossings == 0
    found = drawing({"a": [], "b": [], "c": ["a", "b"], "d": ["a", "b"]})
    assert found.crossings == 1 and found.places["a"][1] < found.places["c"][1] and len(found.edges) == 4


@pytest.mark.xdist_group("browser")
@pytest.mark.slow
def test_the_record_of_a_site(site):
    record = verify.load_results(site / "results.json")
    claims = {claim["id"]: claim for claim in record["claims"]}
    assert all(len(curve["x"]) >= 60 for name in verify.claim_ids("paper") for curve in claims[name]["curves"])
    assert not re.search(r"\d+e\d{3,}×", "".join(page.read_text(encoding="utf-8") for page in site.glob("*.html")))
    (best,) = claims["lemma2"]["constants"]
    assert 0.98 < best["refuted_at"] < 1 <= best["supported_at"] < 1.03 and best["witness"]["evidence"] == "certified"
    first = record["qsar"]["curves"][0]
    assert first["needed"] == pytest.approx(4300, rel=0.15) and first["asks"]["theorem4"] == pytest.approx(6.55e7, 0.01)
    planned = record["qsar"]["plan"]["budgets"]
    assert (first["needed"], first["asks"]["theorem4"]) == (planned["simulated"], planned["paper"])
    biting = [point for point in first["points"] if float(point["theorem4"]) < 1]
    assert biting and all(log_of(point["error"]) < log_of(point["union"]) < -100 for point in biting)
    assert len(first["ours"]["bound"]) >= 60 <= len(first["lines"]["floor"])
