"""A package's exports, loaded on first use, so that `--help` does not wait for SymPy."""

import inspect
from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from typing import Any

from bounds._old_paths import find_moved


def exports(
    package: str, modules: Mapping[str, str], unlocked: Collection[str] = ()
) -> tuple[list[str], Callable[[str], Any], Callable[[], list[str]]]:
    """The package's `__all__`, `__getattr__` and `__dir__`. `modules` has the names that each module gives it.

    Users may call from any thread, so each function runs under the lock of `bounds.runtime.threads`, unless it
    is `unlocked`.
    """
    homes = {name: module for module, names in modules.items() for name in names.split()}
    loaded: dict[str, Any] = {}

    def find(name: str) -> Any:
        if name not in homes:
            return find_moved(package, name)
        if name in loaded:
            return loaded[name]
        from bounds.runtime.threads import exclusive

        with exclusive:  # some modules compute as they are imported
            export = getattr(import_module(homes[name], package), name)
        if inspect.isfunction(inspect.unwrap(export)) and name not in unlocked:
            export = exclusive(export)
            export.__module__ = package  # where pickle will look for it
        return loaded.setdefault(name, export)

    return sorted(homes), find, lambda: sorted({*homes, *vars(import_module(package))})
