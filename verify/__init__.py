"""Judgement: claims, checks, counterexample search and result records. docs/architecture.md has the map.

The public names load on first use, so that `--help` does not wait for SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from verify import _packages
from verify._version import __version__ as __version__

_packages.secure()
import_module("bounds")  # which installs the old import paths, such as `verify.claim`

if TYPE_CHECKING:
    from verify.api import *  # noqa: F403


def __getattr__(name: str) -> Any:
    if name == "__all__" or not name.startswith("_"):
        from importlib.util import find_spec

        if find_spec(f"{__name__}.{name}") is None:
            _packages.require("reports")
            if name in ("__all__", *(api := import_module("verify.api")).__all__):
                return globals().setdefault(name, getattr(api, name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*import_module("verify.api").__all__, "__version__"]
