"""What the bounds that count samples share.

X_(k) >= x exactly when at least k samples are at least x, and X_(k) <= x exactly when at least n - k + 1 are at
most x. So a bound on the share `seen` of coins that land heads, each with a smaller `chance`, bounds both tails.
"""

from collections.abc import Callable

import sympy as sp

from bounds.symbols import epsilon, k, n
from verify.claims import ASSUMPTION_1, Claim, Levels, Part
from verify.claims.quantities import QuantileLeft, QuantileRight, SurvivalPast, spread

SWEEP = {epsilon: (spread / 2, 2 * spread, 5 * spread, 12 * spread)}


def counting_claim(name: str, title: str, bound: Callable[[sp.Expr, sp.Expr], sp.Expr], note: str) -> Claim:
    sides = (
        ("right", QuantileRight, k / n, SurvivalPast(epsilon), sp.true),
        ("left", QuantileLeft, (n - k + 1) / n, 1 - SurvivalPast(-epsilon), k > 1),
    )
    parts = tuple(
        Part(side, tail(epsilon), bound(seen, chance), where=(chance < seen) & where, sweep=SWEEP)
        for side, tail, seen, chance, where in sides
    )
    note += " It holds for any continuous law, and needs the survival function S to give a radius."
    return Claim(name, title, Levels(sizes=(1000,)), parts, assumes=(ASSUMPTION_1,), note=note)
