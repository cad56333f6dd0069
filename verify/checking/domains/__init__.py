"""For each kind of setting: which points a sweep tries, and the model of a point."""

from typing import Any

from verify.checking.domains.bandits import BanditDomain
from verify.checking.domains.base import Domain
from verify.checking.domains.finite import FiniteDomain
from verify.checking.domains.samples import LawDomain, LevelDomain, RankDomain
from verify.claims import Bandits, FiniteSpaces, Laws, Levels, Ranks, Setting

__all__ = ["Domain", "domain_of"]

_DOMAINS: dict[type[Setting], type[Domain[Any]]] = {
    Ranks: RankDomain,
    Levels: LevelDomain,
    Laws: LawDomain,
    FiniteSpaces: FiniteDomain,
    Bandits: BanditDomain,
}


def domain_of(setting: Setting) -> Domain[Any]:
    return _DOMAINS[type(setting)](setting)
