"""The derivations that the kernel checks: a file to a statement, and in `general` the lemmas that they share."""

import pkgutil
from functools import cache
from importlib import import_module

from verify.proofs.tactics.lemmas import Lemma


def _lemmas_in(module: str) -> list[Lemma]:
    found = import_module(f"{__name__}.{module}")
    own = (one for one in vars(found).values() if isinstance(one, Lemma) and one.script.__module__ == found.__name__)
    return list(own)


@cache
def _modules() -> tuple[str, ...]:
    return tuple(module.name for module in pkgutil.iter_modules(__path__) if not module.ispkg)


def derivations_of(claim_id: str) -> dict[str, Lemma]:
    """The derivation of each part of a built-in claim that has one, by the part's name."""
    module = claim_id.replace("-", "_")
    return {one.of[1]: one for one in _lemmas_in(module) if one.of} if module in _modules() else {}


def every_lemma() -> list[Lemma]:
    """All that has a derivation. Nothing is checked yet."""
    shared = pkgutil.iter_modules(import_module(f"{__name__}.general").__path__)
    return [one for module in (*(f"general.{m.name}" for m in shared), *_modules()) for one in _lemmas_in(module)]
