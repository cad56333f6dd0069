"""Finding the built-in claims. Listing them imports none of them."""

import pkgutil
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from bounds.errors import unknown

if TYPE_CHECKING:
    from verify.claim import Claim

_PACKAGES = {"paper": "statements", "repair": "repairs", "ours": "sharp", "rival": "rivals"}
_KINDS = ("lemma", "theorem", "proposition", "corollary")


def _order(name: str) -> tuple[int, int, str]:
    match = re.fullmatch(rf"({'|'.join(_KINDS)})(\d+)", name)
    return (_KINDS.index(match[1]), int(match[2]), "") if match else (len(_KINDS), 0, name)


@cache
def claim_ids(origin: str | None = None) -> tuple[str, ...]:
    """The ids of the built-in claims, or of those with one origin."""
    if origin is None:
        return tuple(name for origin in _PACKAGES for name in claim_ids(origin))
    modules = pkgutil.iter_modules([str(Path(__file__).parent / _PACKAGES[origin])])
    return tuple(sorted((module.name.replace("_", "-") for module in modules if module.name[0] != "_"), key=_order))


@cache
def get_claim(name: str) -> "Claim":
    """The built-in claim with this id."""
    for origin, package in _PACKAGES.items():
        if name in claim_ids(origin):
            claim = import_module(f"verify.{package}.{name.replace('-', '_')}").CLAIM
            return replace(claim, origin=origin, command=(name,))
    raise unknown("claim", name, claim_ids())


def check_ids(names: Iterable[str]) -> None:
    """Refuse any name that is not a built-in claim."""
    for name in names:
        if name not in claim_ids():
            raise unknown("claim", name, claim_ids())
