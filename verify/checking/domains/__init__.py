"""For each kind of setting: which populations and shapes a sweep tries, and how to build the model of a point.

A claim's *setting* (`verify.claims.settings`) only says what it ranges over. Its *domain* lists the points of a sweep
(a check over a grid). A point has a *population* (a law, a set of bandit arms or a finite probability space) and a
*shape* (n and k, say). Its *model* gives every term a value there.
"""

from collections.abc import Callable
from typing import Any

from verify.checking.domains.bandits import BanditDomain
from verify.checking.domains.base import Domain
from verify.checking.domains.finite import FiniteDomain
from verify.checking.domains.samples import LawDomain, LevelDomain, RankDomain
from verify.checking.populations import Population
from verify.claims import Bandits, FiniteSpaces, Laws, Levels, Ranks, Setting

__all__ = ["Domain", "domain_of"]

# The kinds of setting and of population in each entry depend on its key, which no type can say.
_DOMAINS: dict[type[Setting], Callable[..., Domain[Any, Any]]] = {
    Ranks: RankDomain,
    Levels: LevelDomain,
    Laws: LawDomain,
    FiniteSpaces: FiniteDomain,
    Bandits: BanditDomain,
}


def domain_of(setting: Setting) -> Domain[Setting, Population]:
    """Return the domain of a setting. Its methods must be given populations of that setting's kind."""
    return _DOMAINS[type(setting)](setting)
