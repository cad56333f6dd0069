"""What the pages say beside a lemma, a line and a remark, so that a reader can follow them."""

import re
from pathlib import Path

import pytest

import verify
from bounds.symbols import H
from reports.pages import errata
from reports.render import draw, empty_site, without_cases
from verify.library.derivations import every_lemma
from verify.proofs import printing
from verify.proofs.theory import q_sar

STORED = Path(__file__).parents[2] / "released/results-0.7.0.json"


def page_citing(name, latex="x", others=(), **changes):
    """The page of a stored claim, made to list one lemma."""
    results = verify.load_results(STORED)
    claim = next(one for one in results["claims"] if (one.get("proof") or {}).get("derivations"))
    claim |= {"cited": {"rules": [], "lemmas": [{"name": name, "latex": latex}]}, **changes}
    site = empty_site(results | {"claims": [without_cases(claim)]}, [claim["id"], *others], [], plain=True)
    page = draw(site, claim)[site.links[claim["id"]]].decode()
    return claim["id"], re.search(r'<li id="lemma-1">.*?</li>', page, re.DOTALL)[0]


@pytest.mark.slow
def test_each_form_of_a_statement_links_to_a_part_of_it():
    forms = [lemma for lemma in every_lemma() if lemma.generalises]
    assert forms
    for lemma in forms:
        _, item = page_citing(lemma.name, others=[lemma.generalises])
        part = re.search(rf'a form of <a href="{lemma.generalises}[\w-]*\.html#proof-([\w-]+)"', item)[1]
        assert part in [one.name for one in verify.get_claim(lemma.generalises).parts]


@pytest.mark.slow
def test_any_other_lemma_has_only_the_command():
    claim_id, item = page_citing("every gap is positive", r"\mathrm{largest}_{1}", others=["lemma3"])
    assert f"python -m verify steps {claim_id} --lemmas" in item and "<a " not in item
    assert "is its maximum" in item
    assert "steps --lemmas --json" in page_citing("every gap is positive", origin="user")[1]


def test_the_complexity_is_written_as_in_the_paper():
    assert (printing.text(H), printing.latex(H)) == ("H^τ", r"H^{\tau}")
    assert printing.latex(q_sar.maximum(H)).startswith(r"\max\left\{\max")


@pytest.mark.slow
def test_a_remark_is_not_marked_as_a_failure():
    results = verify.load_results(STORED) | {"errata": verify.errata("theorem1-hypothesis")}
    site = empty_site(results, [], ["errata"], plain=True)
    errata.add_page(site, "errata.html")
    page = site.files["errata.html"].decode()
    assert "the left side is not finite" in page
    assert not any(words in page for words in ("✘", "It fails", "the sides are equal", "right side"))
