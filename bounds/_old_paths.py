"""Keeps the import paths of earlier releases working, from the table in `bounds._moved`.

`install` adds one finder to Python's import system (see `importlib.abc.MetaPathFinder`). For a module that is gone,
the finder makes an empty one. Both that and a module that is still there get a `__getattr__` (PEP 562), which looks
a missing name up at its new place. So the old path gives the very same object as the new one:

>>> from bounds.bias.upper_bound import b_upper
>>> from bounds.bias_upper import b_upper as at_its_old_path
>>> at_its_old_path is b_upper
True

Only reading goes through the table. To patch a name, as `mock.patch` does, use its new path.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING

from bounds._moved import MOVED

if TYPE_CHECKING:
    from importlib.abc import Loader  # slow to import

_OLD_MODULES = {path.partition(":")[0] for path in MOVED}
_PARENTS = {module.rpartition(".")[0] for module in _OLD_MODULES}
_RENAMED_METHODS = {old: new for old, new in MOVED.items() if "." in old.partition(":")[2]}
_MODULES_TO_PATCH = _OLD_MODULES | _PARENTS | {path.partition(":")[0] for path in _RENAMED_METHODS.values()}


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


def _moved_names(module: str) -> set[str]:
    """The names of this module that have an entry of their own in the table."""
    paths = (path.partition(":") for path in MOVED)
    return {name for old_module, _, name in paths if old_module == module and name.isidentifier()}


def _public_names(module: ModuleType) -> list[str]:
    """The module's own public names, those of its successor, and those that moved one by one."""
    names = set(vars(module)) | _moved_names(module.__name__)
    if module.__name__ in MOVED:
        names.update(vars(import_module(MOVED[module.__name__])))
    return sorted(name for name in names if not name.startswith("_"))


def _missing_attribute(module: ModuleType, name: str) -> object:
    if name == "__all__" and module.__name__ in _OLD_MODULES:  # which `from module import *` asks for
        return _public_names(module)
    return find_moved(module.__name__, name)


def _add_old_names(module: ModuleType) -> None:
    """Make the module's old names work. One that has a `__getattr__` of its own calls `find_moved` itself."""
    namespace = vars(module)
    namespace.setdefault("__getattr__", partial(_missing_attribute, module))
    if "__all__" in namespace:
        namespace["__all__"] = sorted({*namespace["__all__"], *_moved_names(module.__name__)})


def _add_old_methods(module: ModuleType) -> None:
    """Give the module's classes their renamed methods under the old names too."""
    for old_path, new_path in _RENAMED_METHODS.items():
        new_module, _, qualified_name = new_path.partition(":")
        if new_module == module.__name__:
            class_name, new_name = qualified_name.split(".")
            _keep_both_names(getattr(module, class_name), old_path.rpartition(".")[2], new_name)


def _keep_both_names(owner: type, old_name: str, new_name: str) -> None:
    """Make a method that is defined under either name answer to both, in this class and in every subclass."""

    def add_other_name(cls: type[object]) -> None:
        for name, other_name in ((old_name, new_name), (new_name, old_name)):
            if name in vars(cls) and other_name not in vars(cls):
                setattr(cls, other_name, vars(cls)[name])
        for subclass in cls.__subclasses__():
            add_other_name(subclass)

    add_other_name(owner)
    owner.__init_subclass__ = classmethod(add_other_name)  # type: ignore[assignment, method-assign]


class _Loader:
    """Runs a module with Python's own loader, and then adds its old names. A module that is gone has no such loader."""

    def __init__(self, own_loader: "Loader | None") -> None:
        self._own_loader = own_loader

    def create_module(self, spec: ModuleSpec) -> None:
        """None asks for Python's default: an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        if self._own_loader is None:
            vars(module)["__dir__"] = partial(_public_names, module)
        else:
            self._own_loader.exec_module(module)
        _add_old_names(module)
        _add_old_methods(module)

    def __getattr__(self, name: str) -> object:
        """Tracebacks and `importlib.resources` ask a module's loader for its source and its files."""
        return getattr(self._own_loader, name)


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        """Take over the import of a module that the table bears on. None leaves any other to Python."""
        is_top_level = "." not in name
        if is_top_level or name not in _MODULES_TO_PATCH:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # a leftover folder with no source in it has no origin
            return ModuleSpec(name, _Loader(None), is_package=name in _PARENTS)  # type: ignore[arg-type]
        spec.loader = _Loader(spec.loader)  # type: ignore[assignment]
        return spec
