"""The glossary is short, true to the code, and in every site."""

import re
from pathlib import Path

import pytest

import verify
from bounds.laws import CATALOGUE, CONTROLS
from reports.render import claim_links
from reports.wording import glossary
from reports.wording.text import slug
from reports.wording.verdicts import EVIDENCE, MEANINGS

ENTRIES = [entry for group in glossary.GROUPS.values() for entry in group]


def test_each_entry_is_short_and_has_an_address_of_its_own():
    assert len({slug(entry.name) for entry in ENTRIES}) == len(ENTRIES)
    assert [entry.name for entry in ENTRIES if len(re.findall(r"\.(?: |$)", entry.text)) not in (1, 2, 3)] == []


def test_a_verdict_means_what_the_terminal_says():
    texts = {entry.name: entry.text.lower() for entry in ENTRIES}
    assert all(texts[word].startswith(meaning) for word, meaning in (MEANINGS | EVIDENCE).items())


def test_every_family_on_the_distributions_page_is_explained():
    explained = {name.partition("(")[0] for name in glossary.FAMILIES}
    assert {name.partition("(")[0] for name in (*CATALOGUE, *CONTROLS)} <= explained


def test_no_claim_takes_its_page():
    assert claim_links(["Glossary"]) == {"Glossary": "glossary-claim.html"}


@pytest.mark.slow
def test_it_is_in_a_site_from_the_start_and_in_one_of_stored_results(tmp_path):
    seen = []

    def read_glossary(page):
        seen.append(page.with_name("glossary.html").read_text(encoding="utf-8"))

    verify.report(["theorem7", "theorem5"], out=tmp_path / "new", announce=read_glossary)
    verify.report_from(Path(__file__).parents[2] / "released/results-0.1.0-theorem3.json", out=tmp_path / "old")
    read_glossary(tmp_path / "old/index.html")
    assert len(seen) == 3 and all("k-th largest" in text for text in seen)
