"""Variants of the paper's claims whose truth is known without the checker.

A variant counts as false only if the oracle here finds it broken by more than 1%. The oracle knows exponential
and two-step hazards in closed form, through SciPy and mpmath, and uses none of the product's numerics.
A variant counts as true if it is a weakening of a claim that is proved.
"""

import math
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import mpmath as mp
import numpy as np
import sympy as sp
from scipy import special

import verify
from bounds.constants import expanded
from bounds.symbols import L, b, c_r, epsilon, gamma, h_q, k, lam, n, tau, v_l, v_r, w_n
from verify.claims import Levels
from verify.claims import quantities as q

SOURCES = (
    "lemma1",
    "lemma2",
    "theorem2",
    "corollary1-every-epsilon",
    "corollary2",
    "lemma3",
    "lemma4",
    "proposition2",
    "theorem3",
)
NAMES = (n, k, tau, L, b, h_q, gamma, epsilon, lam)
RANKS = [
    (2, 1),
    (2, 2),
    (3, 2),
    (10, 1),
    (10, 2),
    (10, 9),
    (10, 10),
    (100, 50),
    (1000, 1),
    (1000, 500),
    (1000, 999),
    (1000, 1000),
]
LEVELS = [(size, level) for size in (3, 9, 20, 100, 1000) for level in (0.125, 0.5, 0.875) if size * (1 - level) >= 1]


@dataclass(frozen=True)
class Mutant:
    label: str
    claim: verify.Claim


@cache
def exponential_b(level):
    sizes = np.arange(math.ceil(1 / (1 - level)), 5000)
    means = special.digamma(sizes + 1) - special.digamma(np.floor(sizes * (1 - level)))
    return 1.001 * float(np.max(sizes * np.abs(means + math.log(1 - level))))


@cache
def log_tail(size, rank, y, upper):
    """log P(Y_(k) > y) or log P(Y_(k) < y), as a binomial sum in log space."""
    if y <= 0:
        return 0.0 if upper else -math.inf
    heads = np.arange(rank, size + 1) if upper else np.arange(rank)
    ways = special.gammaln(size + 1) - special.gammaln(heads + 1) - special.gammaln(size - heads + 1)
    return float(np.logaddexp.reduce(ways - heads * y + (size - heads) * math.log(-math.expm1(-y))))


@dataclass(frozen=True)
class Point:
    """The hazard is `rate`, except that it is 20 times smaller where H is below `knee`."""

    n: int
    k: int
    tau: float
    rate: float
    knee: float
    free: float

    def values(self):
        floor = self.rate / 20 if self.knee else self.rate
        spread = math.sqrt(1 / self.k - 1 / (self.n + 1)) / self.rate
        bias = exponential_b(self.tau) / self.rate
        return (
            self.n,
            self.k,
            self.tau,
            floor,
            bias,
            self.rate,
            self.free**2,
            self.free * spread,
            self.free / spread / 4,
        )

    def tail(self, kind, radius):
        centre = (
            -math.log(1 - self.tau) if kind.about_quantile else special.digamma(self.n + 1) - special.digamma(self.k)
        )
        ys = [centre + side * self.rate * float(radius) for side in kind.sides]
        ys = [self.knee - (self.knee - y) / 20 if self.knee and y < self.knee else y for y in ys]
        return sum(mp.exp(log_tail(self.n, self.k, y, side > 0)) for y, side in zip(ys, kind.sides, strict=True))

    def log_mgf(self, tilt):
        shares = float(tilt) / self.rate / np.arange(self.k, self.n + 1)
        return mp.mpf(np.sum(-np.log1p(-shares) - shares)) if shares[0] < 1 else mp.nan

    def spacing(self, rank, kind, tilt):
        """E S, E S² or E S(exp(λS) − 1), for a spacing that is exponential."""
        rate = mp.mpf(rank * self.rate)
        return (1 / rate, 2 / rate**2, rate / (rate - tilt) ** 2 - 1 / rate if tilt < rate else mp.nan)[kind]


def points(part, setting):
    shapes = (
        [(a, int(a * (1 - t)), t) for a, t in LEVELS] if isinstance(setting, Levels) else [(*r, 0.5) for r in RANKS]
    )
    frees = (0.03, 0.3, 1, 2, 4, 10, 25) if part.ranges else (1,)
    # With the knee the law's mean and b are not known here, so it serves only claims that need neither.
    knees = (0, 0.9) if h_q in part.symbols and b not in part.symbols else (0,)
    rates = (1, 1e-3, 1e3) if part.name.endswith("units") else (1,)
    return [
        Point(*s, rate, -knee * math.log(1 - s[2]), free)
        for s, rate, knee, free in product(shapes, rates, knees, frees)
    ]


def worst_ratio(part, setting):
    """The largest left side over right side on the oracle's grid."""
    spacing = sp.Function("spacing")
    sides = [
        side.replace(q.Spacing, lambda j, _, g: spacing(j, 2 if g.has(sp.exp) else int(sp.degree(g.expr)) - 1, lam))
        for side in part.sides
    ]
    here = {}
    functions = {
        kind.__name__: lambda radius, kind=kind: here["point"].tail(kind, radius) for kind in q.Tail.__subclasses__()
    }
    functions["LogMgfRight"] = lambda tilt: here["point"].log_mgf(tilt)
    functions["LogMgfLeft"] = lambda tilt: here["point"].log_mgf(-tilt)
    functions["spacing"] = lambda *args: here["point"].spacing(*args)
    condition, both = (sp.lambdify(NAMES, e, [functions, "mpmath"], dummify=True) for e in (part.condition, sides))
    worst = 0
    for here["point"] in points(part, setting):
        try:
            if condition(*here["point"].values()):
                left, right = both(*here["point"].values())
                worst = max(worst, left / right) if right > 0 else worst
        except (ZeroDivisionError, TypeError):
            continue
    return worst


def scaled(part, factor):
    """The part with its constant multiplied: a tail's radius, or else the bound."""
    if isinstance(part.left, q.Tail):
        return replace(part, left=part.left.func(factor * part.left.args[0]))
    return replace(part, right=factor * part.right)


def sharp_factor(part, setting):
    """The largest factor, to within 1%, at which the oracle still finds the scaled part broken."""
    low, high = 1e-4, 1.0
    while high > 1.01 * low:
        middle = math.sqrt(low * high)
        low, high = (
            (middle, high) if worst_ratio(scaled(part, sp.Rational(f"{middle:.4g}")), setting) > 1.01 else (low, middle)
        )
    return low


def edited(part, changes):
    return replace(
        part,
        left=expanded(part.left.subs(changes)).subs(changes),
        right=expanded(part.right.subs(changes)).subs(changes),
    )


def candidates(part, setting):
    sharp = sharp_factor(part, setting)
    for share in (0.99, 0.9, 0.5):
        yield f"constant at {share} of sharp", scaled(part, sp.Rational(f"{share * sharp:.3g}"))
    for term in (v_r, v_l, c_r, w_n):
        yield f"{term} dropped", edited(part, {term: 0})
    yield "b dropped and L replaced by the hazard at the quantile", edited(edited(part, {b: 0}), {L: h_q})
    for rank in (k + 1, 2 * k, n):
        yield f"rank {rank}", replace(edited(part, {k: rank}), where=part.condition)
    for power in (sp.S.Half, 2):
        yield f"L to the power {power}", replace(edited(part, {L: L**power}), name=f"{part.name}-units")
    swaps = [(q.OrderRight, q.OrderLeft), (q.QuantileRight, q.QuantileLeft), (q.LogMgfRight, q.LogMgfLeft)]
    for one, other in [*swaps, *map(reversed, swaps)]:
        if isinstance(part.left, one):
            yield "side swapped", replace(part, left=other(*part.left.args))


def true_parts(sources):
    for claim in map(verify.get_claim, sources):
        yield from ((claim, part) for part in claim.parts if not part.erratum)


def false_mutants(sources=SOURCES):
    for claim, original in true_parts(sources):
        for label, part in candidates(original, claim.setting):
            defined = not part.right.has(sp.zoo, sp.nan) and (
                h_q not in part.symbols or isinstance(claim.setting, Levels)
            )
            same_spacing = part.left.atoms(q.Spacing) | part.right.atoms(q.Spacing) == (
                original.left + original.right
            ).atoms(q.Spacing)
            if defined and same_spacing and worst_ratio(part, claim.setting) > 1.01:
                yield Mutant(f"{claim.id} {original.name}: {label}", replace(claim, parts=(part,), command=None))


def true_mutants(sources=SOURCES):
    for claim, part in true_parts(sources):
        for factor in (sp.Rational(1001, 1000), 3):
            yield Mutant(
                f"{claim.id} {part.name}: constant times {factor}",
                replace(claim, parts=(scaled(part, factor),), command=None),
            )
