"""The built-in claims, one to a file, with their proofs and the errata of Zhang and Ong's paper.

A *claim* is a statement made of inequalities, its *parts*. The *kernel* is the proof checker, in `verify.proofs`.

    paper/              the paper's statements
    ours/               our sharper bounds, and in repairs/ the mended forms of the paper's
    rivals/             bounds from other papers, for comparison
    derivations/        the proofs that the kernel checks
    printed_proofs/     the steps of the paper's own proofs, for the audit
    automatic_proofs/   the search for a derivation of a user's claim
    errata/             the paper's errors, each with its evidence

A claim's id is the name of its file, with hyphens for underscores, so nothing has to be registered. This module finds
the claims. Listing them imports none of them, which keeps the command line quick to start.
"""

import pkgutil
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from bounds.errors import unknown_name_error

if TYPE_CHECKING:
    from verify.claims import Claim, Route

MIDPOINT = "midpoint"
"""The id of the planner's midpoint lemma. It has a derivation, but is not a claim, because it has no cases to check."""

_PACKAGE_OF_ORIGIN = {"paper": "paper", "repair": "ours.repairs", "ours": "ours", "rival": "rivals"}

_KINDS = ("lemma", "theorem", "proposition", "corollary")
"""The kinds of statement in the paper, in the order in which they are listed."""


@cache
def claim_ids(origin: str | None = None) -> tuple[str, ...]:
    """Return the ids of the built-in claims, with the paper's first.

    Args:
        origin: `"paper"`, `"repair"`, `"ours"` or `"rival"`, to list only the claims of that origin.

    Returns:
        The ids, each of which `get_claim` accepts.

    >>> claim_ids("paper")[:3]
    ('lemma1', 'lemma2', 'lemma3')
    """
    if origin is None:
        return tuple(name for origin in _PACKAGE_OF_ORIGIN for name in claim_ids(origin))
    names = (module.replace("_", "-") for module in _modules_in(_PACKAGE_OF_ORIGIN[origin]))
    return tuple(sorted(names, key=_place_in_list))


@cache
def get_claim(name: str) -> "Claim":
    """Return the built-in claim with this id.

    Args:
        name: One of `claim_ids()`. Any other raises `InputError`.

    Returns:
        The claim, with the steps of its printed proof if it has one. It is the same object at each call.

    >>> [part.name for part in get_claim("lemma1").parts]
    ['tail', 'mgf']
    """
    for origin, package in _PACKAGE_OF_ORIGIN.items():
        if name in claim_ids(origin):
            module = name.replace("-", "_")
            claim = import_module(f"{__name__}.{package}.{module}").CLAIM
            return replace(claim, routes=_routes_in(module), origin=origin, command=(name,))
    raise unknown_name_error("claim", name, claim_ids())


def is_built_in(claim: "Claim") -> bool:
    """Whether this is a built-in claim itself, and not an edited copy or another claim that has its id."""
    return claim.id in claim_ids() and claim is get_claim(claim.id)


def check_ids(names: Iterable[str]) -> None:
    """Raise `InputError` for the first name that is not the id of a built-in claim."""
    for name in names:
        if name not in claim_ids():
            raise unknown_name_error("claim", name, claim_ids())


def _modules_in(package: str) -> list[str]:
    """Return the names of the public modules in one of this folder's packages, without importing it."""
    folder = Path(__file__).parent.joinpath(*package.split("."))
    modules = pkgutil.iter_modules([str(folder)])
    return [module.name for module in modules if not module.name.startswith("_") and not module.ispkg]


def _routes_in(module: str) -> tuple["Route", ...]:
    """Return the proofs in the file of this name in `printed_proofs/`, or none if there is no such file."""
    if module not in _modules_in("printed_proofs"):
        return ()
    return import_module(f"{__name__}.printed_proofs.{module}").ROUTES


def _place_in_list(name: str) -> tuple[int, int, str]:
    """Return the sort key of an id: the paper's statements go by kind and number, and any others follow by name."""
    numbered = re.fullmatch(rf"({'|'.join(_KINDS)})(\d+)", name)
    if numbered is None:
        return len(_KINDS), 0, name
    kind, number = numbered.groups()
    return _KINDS.index(kind), int(number), ""
