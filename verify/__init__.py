"""Check inequalities about order statistics and quantile bandits: those of Zhang and Ong's paper, or your own.

A *claim* is one or more inequalities, and a *case* is one of them at one law and one value of each parameter. `check`
decides a grid of cases, `search` looks for a counterexample, `prove` looks for a derivation, and `report` writes what
they find as HTML. docs/python.md is the manual, and docs/architecture.md is a map of the code.

>>> import verify
>>> claim = verify.claim_from("Var(X(k)) <= 1/(k*L**2)")
>>> verify.check(claim, dist="exponential(1)", n=2, k=1, trials=0).verdict
'refuted'

The public names are those of `verify.api`. Each is loaded on first use, so that `--help` does not wait for SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from verify import _packages
from verify._version import __version__ as __version__

_packages.put_ours_on_the_path()
import_module("bounds")  # which installs the old import paths, such as `verify.claim`

if TYPE_CHECKING:
    from verify.api import *  # noqa: F403


def __getattr__(name: str) -> Any:
    """Load a public name, or `__all__`, from `verify.api`. It is kept here, so this runs once for each."""
    may_be_exported = name == "__all__" or not name.startswith("_")
    if may_be_exported and not _is_submodule(name):
        _packages.require_ours("reports")
        api = import_module("verify.api")
        if name == "__all__" or name in api.__all__:
            return globals().setdefault(name, getattr(api, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _is_submodule(name: str) -> bool:
    """`from verify import cli` asks for an attribute first, and imports the submodule only if that is refused."""
    from importlib.util import find_spec

    return find_spec(f"{__name__}.{name}") is not None


def __dir__() -> list[str]:
    return [*import_module("verify.api").__all__, "__version__"]
