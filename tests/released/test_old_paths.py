"""The table of moved names: every kind of import reaches through it, and our own code does not need it."""

import ast
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from bounds._moved import MOVED

ROOT = Path(__file__).parents[2]
FOLDERS = ("bounds", "simulations", "verify", "reports", "benchmarks", "examples", "tests")


def test_each_entry_leads_to_the_very_object_at_its_new_place():
    for old_path, new_path in MOVED.items():
        old_module, _, old_name = old_path.partition(":")
        new_module, _, new_name = new_path.partition(":")
        old, new = import_module(old_module), import_module(new_module)
        assert Path(new.__file__).is_file(), f"{new_module} has moved too"
        if old_name.isidentifier():
            assert getattr(old, old_name) is vars(new)[new_name], old_path


@pytest.mark.parametrize(
    "program",
    [
        "from verify.claim import Claim, DEFAULT_SWEEP",
        "from verify.quantities import *; OrderRight",
        "from simulations.parallel import Runner",
        "from simulations import spaces; spaces.ProductSpace",
        "import bounds.order.general.single; bounds.order.general.single.mean",
        "import bounds.laws; bounds.laws.symbolic.SymbolicLaw",
        "from bounds.balls import *; ladder, accuracy",
        "from bounds.formulas.pieces import *; NotShown",
    ],
)
@pytest.mark.slow
def test_an_old_import_works_as_the_first_line_of_a_program(program):
    done = subprocess.run([sys.executable, "-W", "error", "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_a_pickle_that_names_an_old_path_opens():
    from simulations.product_spaces import ProductSpace

    assert pickle.loads(b"csimulations.spaces\nProductSpace\n.") is ProductSpace


def test_a_renamed_method_answers_to_its_old_name():
    from bounds.laws.hazard.sampling import TypedHazardSampler

    class Overriding(TypedHazardSampler):
        def __init__(self):
            pass

        def refined_grid(self, edges):
            return f"refined {edges}"

    assert Overriding().landmarks("these") == "refined these"


def test_a_name_that_never_was_is_still_missing():
    with pytest.raises(AttributeError, match=r"'bounds\.bias_upper' has no attribute 'b_lower'"):
        import_module("bounds.bias_upper").b_lower  # noqa: B018
    with pytest.raises(ModuleNotFoundError):
        import_module("bounds.order.general.nothing")


def is_old_path(module, name):
    """Whether `from module import name` works only through the table."""
    if f"{module}:{name}" in MOVED:
        return True
    if f"{module}.{name}" in MOVED:
        return not ROOT.joinpath(*module.split("."), name, "__init__.py").exists()
    if module in MOVED:
        place = ROOT.joinpath(*module.split("."), name)
        is_submodule = place.with_suffix(".py").exists() or (place / "__init__.py").exists()
        return not is_submodule and name not in vars(import_module(module))
    return False


def old_paths_in(source):
    imports = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom)]
    return [f"{node.module}:{one.name}" for node in imports for one in node.names if is_old_path(node.module, one.name)]


def test_our_own_code_uses_the_new_paths():
    assert old_paths_in("from bounds.bias_upper import b_upper") == ["bounds.bias_upper:b_upper"]
    assert old_paths_in("from bounds.laws import symbolic") == ["bounds.laws:symbolic"]
    files = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py") if path.parent.name != "released"]
    assert {path.name: old for path in files if (old := old_paths_in(path.read_bytes()))} == {}
