"""The manual's examples run: every `python` block, and every `$` line of a `console` block."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import verify
from verify.library.audit import audit
from verify.library.errata import ERRATA
from verify.proofs.theory.rules import RULES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [
        pytest.param(block, id=page.stem)
        for page in PAGES
        for block in pattern.findall(page.read_text(encoding="utf-8"))
    ]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("block", blocks("python"))
def test_python_examples(block):
    if block.startswith(">>>"):
        example = doctest.DocTestParser().get_doctest(block, {"verify": verify}, "manual", None, 0)
        assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0
    else:
        exec(block, names := {})
        assert [test() for name, test in names.items() if name.startswith("test_")] == [None]


@pytest.mark.slow
@pytest.mark.parametrize("block", blocks("console"))
def test_console_examples(cli, block):
    """Each line shown under a command must appear in its output, spacing aside."""
    for example in block.replace("\\\n", "").split("$ ")[1:]:
        command, *shown = example.splitlines()
        outcome = cli(*shlex.split(command)[3:])
        assert outcome.status in (0, 1), outcome.err
        for line in shown:
            assert " ".join(line.split()) in " ".join(outcome.out.split())


def test_links_lead_somewhere_and_every_erratum_is_listed():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)
    assert all(f"`{name}`" in (ROOT / "docs/errata.md").read_text(encoding="utf-8") for name in ERRATA)


@pytest.mark.slow
def test_the_counts_in_the_readme():
    proofs = list(map(audit, map(verify.get_claim, verify.claim_ids("paper"))))
    derived, cited = ([proof for proof in proofs if proof["standing"] == word] for word in ("derived", "cited"))
    remarks = sum(erratum.kind == "remark" for erratum in ERRATA.values())
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    for phrase in (
        f"{len(derived)} statements are derived",
        f"{len(RULES)} textbook rules",
        f"The other {len(cited)} are cited",
        f"For {sum(proof['as_printed'] != 'sound' for proof in derived + cited)} of them",
        f"[{len(ERRATA) - remarks} errata]",
        f"{remarks} remarks",
    ):
        assert phrase in readme


def test_every_rule_is_on_the_page_of_what_is_trusted():
    page = (ROOT / "docs/verdicts.md").read_text(encoding="utf-8").lower()
    assert [name for name in RULES if name.lower() not in page] == []
