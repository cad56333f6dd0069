"""What a reader would find wrong with a page that is open in the browser. inspection.js does the measuring."""

import re
from decimal import Decimal
from pathlib import Path

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_TERMS = {
    **{word: rf"\b{word}\b" for word in ("proved", "supported", "refuted", "vacuous", "inapplicable", "undecided")},
    "cited-and-checked": r"cited and checked",
    "certified": r"\b[Cc]ertified\b",
    "tightness": r"\b[Tt]ight(ness|est)\b",
    "looseness": r"\b[Ll]ooseness\b",
    "radius": r"\b[Rr]adius\b",
    "proof-kernel": r"\bkernel\b",
    "ihr": r"\bIHR\b",
    "l": r"\bL\b",
    "b": r"\bb\b",
    "tau": r"τ",
    "gamma": r"γ",
    "assumption-1": r"Assumption 1",
    "assumption-2": r"Assumption 2",
    "log-mgf": r"MGF",
    "distribution-names": r"\babsgauss\(",
    "q-sar": r"Q-SAR",
    "budget": r"\b[Bb]udgets?\b",
    "environment": r"\b[Ee]nvironments?\b",
    "separated": r"\bseparated\b",
}
"""Entries of the glossary that a probabilist could not guess, and how each appears on a page."""

_PRIVATE_WORDS = r"\b([Ss]tanding|env[12]|[vc]_[rl]|b_upper|error_paper_estimator)\b"
_PLAIN_NUMBER = re.compile(r"(?:≥ )?(-?[\d,]*\.?\d+(?:e[-+]?\d{1,15})?)(?:×| \(.*\))?")


def faults_of(page, folder):
    """The first screen is judged as it opens, and the rest with every <details> open."""
    if page.locator("script[src*=picker]").count():
        page.wait_for_load_state("networkidle")
    page.evaluate(_SCRIPT)
    faults = _unexplained(**page.evaluate("inspection.firstScreen()"))
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    faults += page.evaluate("inspection.layout()")
    sources = {name: (folder / name).read_text(encoding="utf-8") for name in page.evaluate("inspection.imageFiles()")}
    faults += page.evaluate("sources => inspection.figures(sources)", sources)
    for _ in range(page.evaluate("inspection.watchTab()")):
        page.keyboard.press("Tab")
    faults += page.evaluate("inspection.afterTab()")
    return faults + _unsorted(page.evaluate("inspection.sortedColumns()"))


def _unexplained(text, linked, defined):
    """A term is explained if it links to the glossary, or stands in a <dfn> or a <dt>."""
    faults = [f"a private word: {word}" for word in re.findall(_PRIVATE_WORDS, text)]
    for entry, pattern in _TERMS.items():
        is_explained = entry in linked or any(re.search(pattern, term) for term in defined)
        if not is_explained and (used := re.search(pattern, text)):
            faults.append(f"not explained on the first screen: {used[0]}")
    return faults


def _unsorted(columns):
    faults = []
    for heading, texts in columns:
        matches = filter(None, map(_PLAIN_NUMBER.fullmatch, texts))
        numbers = [Decimal(match[1].replace(",", "")) for match in matches]
        if numbers != sorted(numbers):
            faults.append(f"not sorted by value: {heading}")
    return faults
