"""The LaTeX downloads compile, with no package."""

import shutil
import subprocess

import pytest

pytestmark = [
    pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex on PATH: install texlive-latex-base"),
    pytest.mark.xdist_group("browser"),
]


def compiled(fragment, folder):
    (folder / "main.tex").write_bytes(rb"\documentclass{article}\begin{document}" + fragment + rb"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "main.tex"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="latin-1")


@pytest.mark.slow
def test_every_download_compiles(site, tmp_path):
    downloads = {path.name: path.read_bytes() for path in (site / "tables").glob("*.tex")}
    assert downloads.keys() == {"errata.tex", "constants.tex", "verdicts.tex"}
    assert rb"\textbackslash{}input" in downloads["verdicts.tex"] and b"(U+" not in downloads["errata.tex"]
    for fragment in downloads.values():
        found = compiled(fragment, tmp_path)
        assert found.returncode == 0 and "Output written" in found.stdout and fragment.isascii(), found.stdout[-800:]


def test_the_compiler_can_fail(tmp_path):
    assert compiled("a_b & 中".encode(), tmp_path).returncode
