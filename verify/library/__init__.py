"""What is said? The built-in claims, one to a file, with their proofs. Listing them imports none of them."""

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
    from verify.claims import Claim

MIDPOINT = "midpoint"
"""The planner's lemma. It has a derivation, and is not a claim: it has no cases."""

_PACKAGES = {"paper": "paper", "repair": "ours.repairs", "ours": "ours", "rival": "rivals"}
_KINDS = ("lemma", "theorem", "proposition", "corollary")


def _modules(package: str) -> list[str]:
    found = pkgutil.iter_modules([str(Path(__file__).parent.joinpath(*package.split(".")))])
    return [module.name for module in found if module.name[0] != "_" and not module.ispkg]


def _order(name: str) -> tuple[int, int, str]:
    match = re.fullmatch(rf"({'|'.join(_KINDS)})(\d+)", name)
    return (_KINDS.index(match[1]), int(match[2]), "") if match else (len(_KINDS), 0, name)


@cache
def claim_ids(origin: str | None = None) -> tuple[str, ...]:
    """The ids of the built-in claims, or of those with one origin."""
    if origin is None:
        return tuple(name for origin in _PACKAGES for name in claim_ids(origin))
    return tuple(sorted((module.replace("_", "-") for module in _modules(_PACKAGES[origin])), key=_order))


@cache
def get_claim(name: str) -> "Claim":
    """The built-in claim with this id."""
    for origin, package in _PACKAGES.items():
        if name in claim_ids(origin):
            module = name.replace("-", "_")
            claim = import_module(f"{__name__}.{package}.{module}").CLAIM
            routes = (
                import_module(f"{__name__}.printed_proofs.{module}").ROUTES
                if module in _modules("printed_proofs")
                else ()
            )
            return replace(claim, routes=routes, origin=origin, command=(name,))
    raise unknown("claim", name, claim_ids())


def is_built_in(claim: "Claim") -> bool:
    """False for a claim that only has the id of a built-in one, as an edited copy does."""
    return claim.id in claim_ids() and claim is get_claim(claim.id)


def check_ids(names: Iterable[str]) -> None:
    """Refuse any name that is not a built-in claim."""
    for name in names:
        if name not in claim_ids():
            raise unknown("claim", name, claim_ids())
