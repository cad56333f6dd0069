"""Load each public name of a package when it is first used, so that importing the package is quick.

`bounds`, `simulations` and `verify.api` export names whose modules import SymPy or Numba, which take a second or more.
Each package therefore defines a module-level `__getattr__` (PEP 562), made here from a table of where its names live.
The package also imports those names under `if TYPE_CHECKING`, because a type checker cannot read the table.
"""

import inspect
from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from typing import Any

from bounds._old_paths import find_moved


def exports(
    package: str, modules: Mapping[str, str], unlocked: Collection[str] = ()
) -> tuple[list[str], Callable[[str], Any], Callable[[], list[str]]]:
    """Return the `__all__`, the `__getattr__` and the `__dir__` for a package to assign.

    Users may call from any thread, and Arb's precision belongs to the whole process. So each exported function
    that is not `unlocked` is wrapped to run under the lock of `bounds.runtime.threads`. Classes are not wrapped.

    Args:
        package: The name of the package.
        modules: For each module, the names that it gives the package, separated by spaces. A module's name may be
            relative to the package.
        unlocked: The functions that are not to be wrapped.
    """
    module_of = {name: module for module, names in modules.items() for name in names.split()}
    loaded: dict[str, object] = {}

    def load(name: str) -> object:
        from bounds.runtime.threads import exclusive

        with exclusive:  # some modules compute as they are imported
            export = getattr(import_module(module_of[name], package), name)
        is_function = inspect.isfunction(inspect.unwrap(export))
        if is_function and name not in unlocked:
            export = exclusive(export)
            export.__module__ = package  # where pickle will look for it
        return export

    def get_attribute(name: str) -> object:
        if name not in module_of:
            return find_moved(package, name)  # it may be a name from an earlier release
        if name in loaded:
            return loaded[name]
        # If two threads load a name at once, both get the wrapper that was stored first.
        return loaded.setdefault(name, load(name))

    def list_attributes() -> list[str]:
        return sorted({*module_of, *vars(import_module(package))})

    return sorted(module_of), get_attribute, list_attributes
