"""Making sure that `bounds`, `simulations` and `reports` mean this distribution's packages.

Their names are common, and Python looks in the current folder first.
"""

import os
import sys
from importlib.machinery import PathFinder

_ROOT = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
_PACKAGES = ("bounds", "simulations", "reports")


def secure() -> None:
    """Put ours ahead of any plain folder of those names, and on the command line ahead of users' modules too."""
    if _is_command_line():
        if sys.argv[0] == "-m" and not sys.flags.safe_path and os.path.realpath(sys.path[0]) != _ROOT:
            del sys.path[0]  # the current folder
        if any(map(_stranger, _PACKAGES)):
            sys.path.insert(0, _ROOT)
    elif any(map(_stranger, _PACKAGES)) and _ROOT not in sys.path:
        sys.path.append(_ROOT)  # a package anywhere on the path beats a folder with no __init__.py
    require("bounds", "simulations")


def require(*names: str) -> None:
    """Raise `ImportError`, naming the clash, if a user's own module has taken one of these names."""
    for name in names:
        if place := _stranger(name):
            raise ImportError(
                f"{place} hides the package {name!r} of quantile-verify: rename it, or use the command line", name=name
            )


def _is_command_line() -> bool:
    """While `python -m` imports a package, the first argument is still `-m`."""
    if sys.argv[:1] == ["-m"]:
        return sys.orig_argv[-len(sys.argv)].removeprefix("-m") == "verify"
    return bool(sys.argv) and os.path.basename(sys.argv[0]).startswith("quantile-verify")


def _stranger(name: str) -> str | None:
    """Where this name leads, if not to our package."""
    spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else PathFinder.find_spec(name)
    place = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
    return place if place and os.path.realpath(place) != os.path.join(_ROOT, name, "__init__.py") else None
