"""The paper's constants for a law or for a set of arms, from plain arguments.

Each is a ball, which is an enclosure if the law is `certifiable`. `verify.constants` gives labelled decimals.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import sympy as sp
from flint import arb

from bounds import symbols
from bounds.balls import accuracy, exact
from bounds.bandit.complexity import Complexity
from bounds.bandit.environment import Environment
from bounds.bias.estimate import largest_bias, why_no_b
from bounds.bias.upper_bound import b_upper
from bounds.constants import DEFINITIONS
from bounds.errors import InputError
from bounds.formulas.program import evaluate
from bounds.laws import Law, LawLike, distribution
from bounds.numbers import Number, integer, level

__all__ = ["BiasConstant", "bias_constant", "c_r", "complexity", "hazard_floor", "v_l", "v_r"]


class BiasConstant(NamedTuple):
    """`b` is the largest n·|bias| met, at n = `at_n`. The supremum is at most `upper`, where that is proved."""

    b: arb
    at_n: int
    upper: Fraction | None


def hazard_floor(dist: LawLike) -> arb:
    """L, the least hazard of a law that meets Assumption 1."""
    law = distribution(dist)
    for finding in (law.assumptions.support, law.assumptions.monotone, law.assumptions.floor):
        if not finding.holds:
            raise InputError(f"{law.name} breaks Assumption 1 ({finding.reason}): give a law that meets it")
    with accuracy():
        return arb(law.hazard_floor())


def v_r(dist: LawLike, k: Number) -> arb:
    """v^r = 2/(kL²), the variance factor of Lemma 1."""
    return _constant(symbols.v_r, dist, k=integer(k, "k"))


def c_r(dist: LawLike, k: Number) -> arb:
    """c^r = 2/(kL), the scale of Lemma 1."""
    return _constant(symbols.c_r, dist, k=integer(k, "k"))


def v_l(dist: LawLike, n: Number, k: Number) -> arb:
    """v^l = 2(n - k + 1)/((k - 1)²L²), the variance factor of Lemma 2."""
    size = integer(n, "n", 2)
    return _constant(symbols.v_l, dist, n=size, k=integer(k, "k", 2, size))


def bias_constant(dist: LawLike, tau: Number) -> BiasConstant:
    """b, the supremum over n of n times the bias of the empirical tau-quantile (Theorem 1)."""
    law, quantile = distribution(dist), level(tau)
    _require_b(law, quantile)
    with accuracy():
        return BiasConstant(*largest_bias(law, quantile), b_upper(law, quantile))


def complexity(arms: Iterable[LawLike], m: Number, tau: Number) -> arb:
    """H^tau, the complexity of finding the m best arms (Theorem 4), with each arm's b at the largest value met."""
    environment = Environment.read(arms, m, tau)
    for arm in environment.kinds:
        if not isinstance(arm, Law):
            raise InputError("recorded rewards have no density, so no L or b: give laws")
        hazard_floor(arm)
        _require_b(arm, environment.tau)
    with accuracy():
        return Complexity(environment).maximum(symbols.H).value


def _constant(symbol: sp.Symbol, dist: LawLike, **sizes: int) -> arb:
    known = {"L": hazard_floor(dist), **{name: exact(size) for name, size in sizes.items()}}
    with accuracy():
        return arb(evaluate(DEFINITIONS[symbol], known.__getitem__))


def _require_b(law: Law, tau: Fraction) -> None:
    law.require_support()
    if reason := why_no_b(law, tau):
        raise InputError(f"{law.name}: {reason}; choose another tau")
