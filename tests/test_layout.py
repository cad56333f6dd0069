"""Imports run only the way the architecture says."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
ALLOWED = {"bounds": set(), "simulations": {"bounds"}, "reports": set(), "verify": {"bounds", "simulations", "reports"}}


def imported_by(package):
    nodes = (node for path in (ROOT / package).rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes())))
    found = set()
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            found |= {
                name.partition(".")[0]
                for name in ([node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names])
            }
    return found


@pytest.mark.parametrize("package", ALLOWED)
def test_packages_import_only_downward(package):
    assert imported_by(package) & ALLOWED.keys() - {package} <= ALLOWED[package]


def test_reports_compute_no_mathematics_and_bounds_draw_nothing_at_random():
    assert not imported_by("reports") & {"sympy", "scipy", "flint", "mpmath"}
    assert not any(
        "random" in path.read_text(encoding="utf-8").replace("randomness", "").replace("random variables", "")
        for path in (ROOT / "bounds").rglob("*.py")
    )
