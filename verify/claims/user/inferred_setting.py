"""Work out what a user's claim ranges over, from what it mentions.

    It mentions                                  Its setting
    the level tau, or b, h_q or Q_hat with it    `Levels`: the rank k is then the estimator's own
    a sample (n, k or any draw), but no level    `Ranks`
    neither                                      `Laws`

Q_hat is the empirical tau-quantile, b is the constant in its bias, and h_q is the hazard rate at the quantile. A
setting's `focus`, for a claim with no k, is the rank to which default parameter values are scaled.

The setting also has the sample sizes to check if the user names none. They choose which points are tried, and have no
bearing on the outcome at any one. A term in two neighbouring draws takes a double integral, so its sizes are smaller.
"""

from collections.abc import Sequence

import sympy as sp

from bounds.order.integrand.formula import is_pair
from bounds.symbols import b, h_q, k, n, tau
from verify.claims.bodies import Body, body_of
from verify.claims.claim import Part
from verify.claims.definitions import without_shortcuts
from verify.claims.parsing import Scope
from verify.claims.settings import Laws, Levels, Ranks, Setting
from verify.claims.terms import Functional, Q_hat

_SIZES_AT_LEVELS = (10, 1000, 10**6)
_SIZES_AT_LEVELS_FOR_PAIRS = (10, 1000)
_SIZES_AT_RANKS = (2, 20, 10**6)
_SIZES_AT_RANKS_FOR_PAIRS = (2, 10, 100)
_EXTRA_SIZES_WITHOUT_K = (1, 3, 5, 50)
"""A claim that does not range over k has fewer cases at each n, and so can afford more values of n."""


def inferred_setting(part: Part, scope: Scope) -> Setting:
    """Return the setting of a claim with this one inequality. `scope` is the one in which its texts were read."""
    typed_estimate = scope.terms & {Q_hat}  # it counts even if SymPy cancelled it
    formulas = without_shortcuts(sp.Tuple(*part.sides, part.condition, part.defined, *part.mentions, *typed_estimate))
    bodies = [body_of(term.body, scope.estimator) for term in sp.ordered(formulas.atoms(Functional))]

    has_level = formulas.has(tau, b, h_q, Q_hat)
    has_k = formulas.has(k, Q_hat)
    has_sample = bool(has_k or bodies or scope.ranks or formulas.has(n))
    has_pair = any(is_pair(body.expr) for body in bodies)

    if has_level:
        level_sizes = _SIZES_AT_LEVELS_FOR_PAIRS if has_pair else _SIZES_AT_LEVELS
        if has_k or formulas.has(b):
            return Levels(scope.estimator, level_sizes)
        # The claim uses no estimator. `inverse-cdf` has a rank at every n and tau, and so rules no point out.
        return Levels("inverse-cdf", level_sizes if has_sample else (), focus=_main_rank(bodies))

    if has_sample:
        rank_sizes = _SIZES_AT_RANKS_FOR_PAIRS if has_pair else _SIZES_AT_RANKS
        if has_k:
            return Ranks(rank_sizes)
        return Ranks(tuple(sorted({*_EXTRA_SIZES_WITHOUT_K, *rank_sizes})), focus=_main_rank(bodies))

    return Laws()


def _main_rank(bodies: Sequence[Body]) -> sp.Expr:
    """Return the first rank of a P, E or Var that depends on n and tau alone, or else the middle rank."""
    for body in bodies:
        if body.rank.free_symbols <= {n, tau}:
            return body.rank
    return (n + 1) / 2
