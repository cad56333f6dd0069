"""The constants of Zhang and Ong's paper, for a law or for a bandit's arms. `import bounds` offers these.

Ranks count from the top: X_(k) is the k-th largest of n draws. Assumption 1 is the paper's class of laws: support
[0, ∞), and a hazard rate that never falls and starts above 0. L is the infimum of that rate.

The formulas are those of `bounds.constants` and `bounds.bandit.complexity`. Each result is an Arb ball (a midpoint and
a radius), which `float` converts. It is a rigorous enclosure if the law is `certifiable`, that is, can be computed in
balls throughout. Otherwise its radius is an estimate. L is computed as the hazard at 0, so where only samples show that
the hazard never falls, they alone show that this is its infimum. `verify.constants` gives the same numbers as decimals,
each labelled with its evidence.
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
    """What is known of b, the supremum over n of n·|bias| of the paper's empirical quantile.

    Attributes:
        b: The largest n·|bias| that was found. It is attained, so it is at most the supremum.
        at_n: The sample size at which it is attained.
        upper: A proved upper bound on the supremum, or None if there is none.

    >>> constant = bias_constant("exponential(1)", tau=0.5)
    >>> float(constant.b) <= constant.upper
    True
    """

    b: arb
    at_n: int
    upper: Fraction | None


def hazard_floor(dist: LawLike) -> arb:
    """Return L, the infimum of a law's hazard rate.

    Args:
        dist: A law that meets Assumption 1, in any form that `bounds.distribution` takes.

    Returns:
        L as a ball. Under Assumption 1 it is the hazard rate at 0.

    Raises:
        InputError: If the law breaks Assumption 1.

    >>> float(hazard_floor("exponential(1/4)"))
    0.25
    """
    law = distribution(dist)
    for finding in (law.assumptions.support, law.assumptions.monotone, law.assumptions.floor):
        if not finding.holds:
            raise InputError(f"{law.name} breaks Assumption 1 ({finding.reason}): give a law that meets it")
    with accuracy():
        return arb(law.hazard_floor())


def v_r(dist: LawLike, k: Number) -> arb:
    """Return v^r = 2/(kL²), the variance factor in Lemma 1's bound on the right tail of X_(k).

    Args:
        dist: A law that meets Assumption 1, in any form that `bounds.distribution` takes.
        k: The rank, counted from the top.

    Returns:
        v^r as a ball.

    >>> float(v_r("exponential(1/4)", k=20))
    1.6
    """
    return _constant(symbols.v_r, dist, k=integer(k, "k"))


def c_r(dist: LawLike, k: Number) -> arb:
    """Return c^r = 2/(kL), the scale factor in Lemma 1's bound on the right tail of X_(k).

    Args:
        dist: A law that meets Assumption 1, in any form that `bounds.distribution` takes.
        k: The rank, counted from the top.

    Returns:
        c^r as a ball.

    >>> float(c_r("exponential(1/4)", k=20))
    0.4
    """
    return _constant(symbols.c_r, dist, k=integer(k, "k"))


def v_l(dist: LawLike, n: Number, k: Number) -> arb:
    """Return v^l = 2(n - k + 1)/((k - 1)²L²), the variance factor in Lemma 2's bound on the left tail of X_(k).

    Args:
        dist: A law that meets Assumption 1, in any form that `bounds.distribution` takes.
        n: The sample size, at least 2.
        k: The rank, counted from the top, from 2 to n.

    Returns:
        v^l as a ball.

    >>> float(v_l("exponential(1)", n=10, k=3))
    4.0
    """
    sample_size = integer(n, "n", least=2)
    return _constant(symbols.v_l, dist, n=sample_size, k=integer(k, "k", least=2, most=sample_size))


def bias_constant(dist: LawLike, tau: Number) -> BiasConstant:
    """Return b of Theorem 1, the supremum over n of n times the absolute bias of the empirical quantile.

    Args:
        dist: A law on [0, ∞), in any form that `bounds.distribution` takes.
        tau: The quantile level, strictly between 0 and 1.

    Returns:
        The largest value found, the n that attains it, and an upper bound where one is proved.

    Raises:
        InputError: If no such constant exists, as where the hazard rate jumps at the quantile.

    >>> constant = bias_constant("exponential(1)", tau=0.5)
    >>> round(float(constant.b), 4), constant.at_n
    (3.4206, 3)
    """
    law = distribution(dist)
    quantile_level = level(tau)
    _require_b(law, quantile_level)
    with accuracy():
        b, at_n = largest_bias(law, quantile_level)
        return BiasConstant(b, at_n, b_upper(law, quantile_level))


def complexity(arms: Iterable[LawLike], m: Number, tau: Number) -> arb:
    """Return H^tau of Theorem 4, the complexity of finding the m arms with the highest tau-quantiles.

    Args:
        arms: The law of each arm. All must meet Assumption 1.
        m: How many arms are wanted.
        tau: The quantile level, strictly between 0 and 1.

    Returns:
        H^tau as a ball, with each arm's b at the largest value found (see `bias_constant`).

    >>> round(float(complexity(["exponential(1)", "exponential(2)"], m=1, tau=0.5)))
    13245
    """
    environment = Environment.read(arms, m, tau)
    for arm in environment.kinds:
        if not isinstance(arm, Law):
            raise InputError("recorded rewards have no density, so no L or b: give laws")
        hazard_floor(arm)  # refuses a law that breaks Assumption 1
        _require_b(arm, environment.tau)
    with accuracy():
        return Complexity(environment).maximum(symbols.H).value


def _constant(symbol: sp.Symbol, dist: LawLike, **sizes: int) -> arb:
    """Evaluate a constant's definition at the law's L and at the given n or k."""
    values = {"L": hazard_floor(dist)}
    for name, size in sizes.items():
        values[name] = exact(size)
    with accuracy():
        return arb(evaluate(DEFINITIONS[symbol], values.__getitem__))


def _require_b(law: Law, tau: Fraction) -> None:
    """Raise `InputError` unless the law has a bias constant at this level."""
    law.require_support()
    if reason := why_no_b(law, tau):
        raise InputError(f"{law.name}: {reason}; choose another tau")
