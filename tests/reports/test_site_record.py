"""What a site's record holds for its figures."""

import re

import pytest

import verify
from verify.results.figures import log_of_figure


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
    assert biting and all(log_of_figure(point["error"]) < log_of_figure(point["union"]) < -100 for point in biting)
    assert len(first["ours"]["bound"]) >= 60 <= len(first["lines"]["floor"])
