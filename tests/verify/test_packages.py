"""A user's own `bounds`, `simulations` or `reports` does not silently take the place of ours."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
VERIFY = (sys.executable, "-m", "verify")
ONE = ("lemma1", "--dist", "exponential(1)", "--n", "10", "--k", "2", "--gamma", "1")
TWO = (*ONE, "--dist", "linear(1,1)", "--jobs", "2")


def run(*command, cwd=ROOT, env=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "latin-1", **options}
    return subprocess.run(command, cwd=cwd, env={**os.environ, **dict(env)}, timeout=300, **options)


@pytest.fixture
def crowded(tmp_path):
    """A folder with a user's own modules, and an installation that comes after it on the path."""
    (tmp_path / "bounds.py").write_text("raise SystemExit('the wrong bounds')")
    (tmp_path / "simulations").mkdir()
    (tmp_path / "simulations/__init__.py").write_text("raise SystemExit('the wrong simulations')")
    (tmp_path / "reports/html").mkdir(parents=True)
    return {"cwd": tmp_path, "env": {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}}


@pytest.mark.slow
def test_the_command_line_works_among_modules_of_the_same_names(crowded):
    assert run(*VERIFY, *TWO, **crowded).returncode == 0
    assert run(*VERIFY, "report", "theorem7", **crowded).returncode == 0
    assert (crowded["cwd"] / "reports/html/theorem7.html").exists()


def test_the_python_api_names_the_clash(crowded):
    done = run(sys.executable, "-c", "import verify; verify.check", **crowded)
    assert "bounds.py hides the package 'bounds' of quantile-verify" in done.stderr


@pytest.mark.slow
def test_a_plain_folder_hides_nothing(tmp_path):
    """An editable installation finds its packages only after everything on the path has failed."""
    for name in ("reports", "simulations", "bounds"):
        (tmp_path / name).mkdir()
    done = run(sys.executable, "-c", "import verify; print(verify.report.__name__)", cwd=tmp_path)
    assert done.stdout == "report\n", done.stderr
