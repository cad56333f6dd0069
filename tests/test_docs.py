"""The manual's examples run: every `python` block, and every `$` line of a `console` block."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import verify
from docs import api_reference
from verify.library.audit import audit
from verify.library.errata import ERRATA
from verify.proofs.theory.rules import RULES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [
        pytest.param(block, id=page.stem)
        for page in PAGES
        if page != TUTORIAL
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


def examples_in(block):
    """The words of each command in a `console` block, with the lines that are shown under it."""
    for example in block.replace("\\\n", "").split("$ ")[1:]:
        command, *shown = example.splitlines()
        yield shlex.split(command), shown


def assert_shown(lines, output):
    """Each line must appear in the output, spacing aside."""
    for line in lines:
        assert " ".join(line.split()) in " ".join(output.split())


def without_numbers(text):
    return re.sub(r"(?<= )[\d.,]+(?= )", "#", text)


@pytest.mark.slow
@pytest.mark.parametrize("block", blocks("console"))
def test_console_examples(cli, block):
    for words, shown in examples_in(block):
        if words[:3] == ["python", "-m", "pytest"]:  # which examples are drawn depends on the release of Hypothesis
            done = subprocess.run([sys.executable, *words[1:]], cwd=ROOT, capture_output=True, encoding="utf-8")
            assert done.returncode == 0, done.stdout
            assert_shown(map(without_numbers, shown), without_numbers(done.stdout))
        else:
            outcome = cli(*words[3:])
            assert outcome.status in (0, 1), outcome.err
            assert_shown(shown, outcome.out)


@pytest.mark.slow
def test_the_tutorial_from_start_to_end(cli):
    """Its blocks run in order in one folder. A `toml` block is saved under the name in its first line."""
    text = TUTORIAL.read_text(encoding="utf-8")
    statuses = []
    for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "toml":
            Path(block.splitlines()[0].removeprefix("# ")).write_text(block, encoding="utf-8")
            continue
        for words, shown in examples_in(block):
            outcome = cli(*words[3:])
            statuses.append(outcome.status)
            assert_shown(shown, outcome.out)
    assert statuses == [0, 3, 0, 1, 1, 1, 1]
    pages = re.findall(r"`(site/[\w-]+\.html)`", text)
    assert len(pages) == 3 and all(Path(page).exists() for page in pages)


def test_the_api_reference_is_up_to_date():
    assert api_reference.PAGE.read_text(encoding="utf-8") == api_reference.page(), "run: make api-reference"


def test_every_public_function_has_an_example():
    """pytest runs the examples, as doctests of the modules that define the functions."""
    functions = {name: value for _, name, value in api_reference.public_objects() if api_reference.is_function(value)}
    assert {"check", "v_r", "cases", "assert_case"} <= functions.keys()
    assert [name for name, function in functions.items() if ">>>" not in (function.__doc__ or "")] == []


@pytest.mark.slow
def test_the_examples_of_the_api_reference_need_only_public_names():
    """As doctests they also see the private names of the modules that define them, which a reader does not have."""
    failed = []
    for section in api_reference.page().split("\n### ")[1:]:
        heading = section.partition("\n")[0]
        names = {}
        exec(f"from {heading.rpartition('.')[0] or 'bounds'} import *", names)
        examples = "\n".join(map(textwrap.dedent, re.findall(r"```pycon\n(.*?) *```", section, re.DOTALL)))
        test = doctest.DocTestParser().get_doctest(examples, names, heading, None, 0)
        if doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed:
            failed.append(heading)
    assert failed == []


def anchors_of(page):
    """The anchor of each heading, as GitHub forms it."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_to_a_heading_that_exists():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([\w./-]*)#([^)]+)\)", page.read_text(encoding="utf-8")):
            assert anchor in anchors_of(page.parent / target if target else page), (page.name, target, anchor)


def test_links_lead_somewhere_and_every_erratum_is_listed():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)
    assert all(f"`{name}`" in (ROOT / "docs/errata.md").read_text(encoding="utf-8") for name in ERRATA)


@pytest.mark.slow
def test_the_counts_in_the_readme():
    proofs = list(map(audit, map(verify.get_claim, verify.claim_ids("paper"))))
    derived, cited = ([proof for proof in proofs if proof["standing"] == word] for word in ("derived", "cited"))
    faulty = [proof for proof in derived + cited if proof["as_printed"] != "sound"]
    remarks = sum(erratum.kind == "remark" for erratum in ERRATA.values())
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    for phrase in (
        f"{len(derived)} statements are derived",
        f"{len(RULES)} textbook rules",
        f"The other {len(cited)} are cited",
        f"For {len(faulty)} of the {len(derived + cited)} true statements",
        f"[{len(ERRATA) - remarks} errata]",
        f"{remarks} remarks",
    ):
        assert phrase in readme


def test_every_rule_is_on_the_page_of_what_is_trusted():
    page = (ROOT / "docs/verdicts.md").read_text(encoding="utf-8").lower()
    assert [name for name in RULES if name.lower() not in page] == []
