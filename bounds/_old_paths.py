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
from collections.abc import Callable, Sequence
from functools import partial, wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType

from bounds._moved import MOVED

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


def _names_for_star_import(module: ModuleType) -> list[str]:
    """The module's own public names, those of its successor, and those that moved one by one."""
    names = set(vars(module))
    if module.__name__ in MOVED:
        names.update(vars(import_module(MOVED[module.__name__])))
    for path in MOVED:
        old_module, _, name = path.partition(":")
        if old_module == module.__name__ and name.isidentifier():
            names.add(name)
    return sorted(name for name in names if not name.startswith("_"))


def _missing_attribute(module: ModuleType, name: str) -> object:
    if name == "__all__" and module.__name__ in _OLD_MODULES:
        return _names_for_star_import(module)
    return find_moved(module.__name__, name)


def _add_old_names(module: ModuleType) -> None:
    """A module that defines a `__getattr__` of its own keeps it, and calls `find_moved` itself."""
    vars(module).setdefault("__getattr__", partial(_missing_attribute, module))


def _add_old_methods(module: ModuleType) -> None:
    """Give the module's classes their renamed methods under the old names too."""
    for old_path, new_path in _RENAMED_METHODS.items():
        new_module, _, qualified_name = new_path.partition(":")
        if new_module == module.__name__:
            class_name, new_name = qualified_name.split(".")
            owner = getattr(module, class_name)
            setattr(owner, old_path.rpartition(".")[2], _forwarding_method(owner, new_name))


def _forwarding_method(owner: type, name: str) -> Callable[..., object]:
    """A method that calls the one named. It looks that up on each call, so that a subclass's override is used."""

    @wraps(getattr(owner, name))
    def forward(self: object, *args: object, **kwargs: object) -> object:
        return getattr(self, name)(*args, **kwargs)

    vars(forward).pop("__isabstractmethod__", None)
    return forward


class _LoaderOfLivingModule(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module)
        _add_old_methods(module)


class _LoaderOfRemovedModule:
    def create_module(self, spec: ModuleSpec) -> None:
        """None asks for Python's default: an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        _add_old_names(module)


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        is_top_level = "." not in name
        if is_top_level or name not in _MODULES_TO_PATCH:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # a leftover folder with no source in it has no origin
            return ModuleSpec(name, _LoaderOfRemovedModule(), is_package=name in _PARENTS)  # type: ignore[arg-type]
        spec.loader = _LoaderOfLivingModule(name, spec.origin)
        return spec
