"""Make sure that the names `bounds`, `simulations` and `reports` import the packages that were installed with `verify`.

These names are common, and Python looks in the current folder first, so a user's own module or folder can hide ours.
On the command line the process is ours, and we put our packages first. In a user's program we must not hide their
modules in turn, so a real clash raises an `ImportError` that names the file.

This runs before any of our other packages is imported, and so uses only the standard library.
"""

import os
import sys
from importlib.machinery import PathFinder

_ROOT = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
"""The folder that holds `verify` and the other three packages."""

_PACKAGES = ("bounds", "simulations", "reports")


def put_ours_on_the_path() -> None:
    """Edit `sys.path` so that our packages win over plain folders, and on the command line over users' modules too.

    Raises `ImportError` if `bounds` or `simulations` is still hidden. `reports` is tested when the API is first used.
    """
    if _is_command_line():
        path_starts_with_current_folder = sys.argv[0] == "-m" and not sys.flags.safe_path
        # `python -m` puts the current folder first. Drop it, unless it is the folder that holds our packages.
        if path_starts_with_current_folder and os.path.realpath(sys.path[0]) != _ROOT:
            del sys.path[0]
        if _is_any_hidden():
            sys.path.insert(0, _ROOT)
    elif _is_any_hidden() and _ROOT not in sys.path:
        sys.path.append(_ROOT)  # a package anywhere on the path beats a folder with no __init__.py
    require_ours("bounds", "simulations")


def require_ours(*names: str) -> None:
    """Raise `ImportError`, naming the clash, if a user's own module has taken one of these names."""
    for name in names:
        if path := _path_that_hides(name):
            raise ImportError(
                f"{path} hides the package {name!r} of quantile-verify: rename it, or use the command line", name=name
            )


def _is_command_line() -> bool:
    """Whether this process was started as `python -m verify` or as `quantile-verify`."""
    if not sys.argv:
        return False
    if sys.argv[0] == "-m":
        # While `python -m` imports a package, "-m" stands in `argv` where `orig_argv` has the module's name.
        module = sys.orig_argv[-len(sys.argv)].removeprefix("-m")  # it may have been typed as -mverify
        return module == "verify"
    return os.path.basename(sys.argv[0]).startswith("quantile-verify")


def _is_any_hidden() -> bool:
    return any(_path_that_hides(name) for name in _PACKAGES)


def _path_that_hides(name: str) -> str | None:
    """Return the file or folder that this name would import, or None if that is our package or is nothing."""
    spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else PathFinder.find_spec(name)
    if spec is None:
        return None
    # A folder with no __init__.py is a namespace package, which has locations and no origin.
    path = spec.origin or next(iter(spec.submodule_search_locations or ()), None)
    if not path:
        return None
    is_ours = os.path.realpath(path) == os.path.join(_ROOT, name, "__init__.py")
    return None if is_ours else path
