"""Keeps the import paths of earlier releases working, from the table in `bounds._moved`.

`install` adds one finder to Python's import system (see `importlib.abc.MetaPathFinder`). For a module that is gone,
the finder makes an empty one. Both that and a module that is still there get a `__getattr__` (PEP 562), which looks
a missing name up at its new place. So the old path gives the very same object as the new one:

>>> from bounds.bias.upper_bound import b_upper
>>> from bounds.bias_upper import b_upper as at_its_old_path
>>> at_its_old_path is b_upper
True
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType

from bounds._moved import MOVED

_OLD_MODULES = {path.partition(":")[0] for path in MOVED}
_PARENTS = {module.rpartition(".")[0] for module in _OLD_MODULES}


def install() -> None:
    """Put the finder ahead of Python's own, once."""
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)


def find_moved(module: str, name: str) -> object:
    """What `module.name` was in an earlier release. Raises `AttributeError` if the table does not say."""
    if f"{module}:{name}" in MOVED:
        new_module, _, new_name = MOVED[f"{module}:{name}"].partition(":")
        return getattr(import_module(new_module), new_name)
    if f"{module}.{name}" in _OLD_MODULES | _PARENTS:
        return import_module(f"{module}.{name}")
    if module in MOVED and not name.startswith("__") and not _is_submodule(module, name):
        successor = import_module(MOVED[module])
        if hasattr(successor, name):
            return getattr(successor, name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _is_submodule(module: str, name: str) -> bool:
    """`from package import submodule` first asks for an attribute. That must not load the package's successor."""
    is_package = hasattr(sys.modules[module], "__path__")
    return is_package and find_spec(f"{module}.{name}") is not None


def _names_for_star_import(module: ModuleType) -> list[str]:
    """The module's own public names, those of its successor, and those that moved one by one."""
    names = set(vars(module))
    if module.__name__ in MOVED:
        names.update(vars(import_module(MOVED[module.__name__])))
    for path in MOVED:
        old_module, _, name = path.partition(":")
        if old_module == module.__name__ and name:
            names.add(name)
    return sorted(name for name in names if not name.startswith("_"))


def _missing_attribute(module: ModuleType, name: str) -> object:
    if name == "__all__" and module.__name__ in _OLD_MODULES:
        return _names_for_star_import(module)
    return find_moved(module.__name__, name)


def _add_old_names(module: ModuleType) -> None:
    """A module that defines a `__getattr__` of its own keeps it, and calls `find_moved` itself."""
    vars(module).setdefault("__getattr__", partial(_missing_attribute, module))


class _LoaderOfLivingModule(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module)


class _LoaderOfRemovedModule:
    def create_module(self, spec: ModuleSpec) -> None:
        """None asks for Python's default: an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        _add_old_names(module)


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        is_top_level = "." not in name
        if is_top_level or (name not in _OLD_MODULES and name not in _PARENTS):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # a leftover folder with no source in it has no origin
            return ModuleSpec(name, _LoaderOfRemovedModule(), is_package=name in _PARENTS)  # type: ignore[arg-type]
        spec.loader = _LoaderOfLivingModule(name, spec.origin)
        return spec
