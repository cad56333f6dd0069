"""What `lint-imports` cannot see of the architecture, and that it can fail."""

import shutil
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("bounds", "simulations", "verify", "reports")


@pytest.fixture
def copy(tmp_path):
    """The source, to be changed."""
    for package in PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("html", "*.nb?"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    return tmp_path


def run_in(folder, *args):
    return subprocess.run([sys.executable, *args], cwd=folder, capture_output=True, encoding="utf-8")


def test_no_module_imports_itself_through_others():
    """The linter's contract is about siblings, and misses a circle through a package's own `__init__`."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    TopologicalSorter(imports).prepare()
    imports["bounds.laws.law"].add("bounds.laws")
    with pytest.raises(CycleError):
        TopologicalSorter(imports).prepare()


def test_each_contract_can_be_broken(copy):
    for path, module in {
        "bounds/symbols.py": "simulations.streams",
        "reports/wording/text.py": "sympy",
        "verify/searching/hill_climbing.py": "verify.proofs.audit.steps",
        "verify/claims/claim.py": "verify.checking.judge",
        "verify/checking/models/base.py": "verify.checking.decision",
        "verify/proofs/kernel/facts.py": "verify.proofs.tactics.logic",
        "verify/library/paper/lemma1.py": "verify.library.printed_proofs.lemma1",
    }.items():
        with (copy / path).open("a") as file:
            file.write(f"import {module}\n")
    found = run_in(copy, "-c", "from importlinter.cli import lint_imports_command as lint; lint()", "--no-cache")
    assert found.returncode == 1 and "0 kept, 8 broken" in found.stdout


@pytest.mark.slow
def test_the_recipes_of_the_manual_each_take_one_file(copy):
    """docs/architecture.md marks each with the file that it goes in."""
    recipes = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("```py\n# ")[1:]
    for recipe in recipes:
        path, _, code = recipe.partition("```")[0].partition("\n")
        (copy / path).write_text(code, encoding="utf-8")
    found = run_in(copy, "-m", "verify", "far-mean", "--dist", "quadratic(1,3)", "--n", "5", "--k", "2")
    assert len(recipes) == 3 and found.returncode == 0, found.stderr
    assert "supported" in found.stdout and "certified" in found.stdout


def test_bounds_draw_nothing_at_random():
    assert not any(
        "random" in path.read_text(encoding="utf-8").replace("randomness", "").replace("random variables", "")
        for path in (ROOT / "bounds").rglob("*.py")
    )
