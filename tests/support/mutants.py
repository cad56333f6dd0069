"""Variants of the paper's claims whose truth is known without the checker, as in mutation testing.

The search must refute each of `false_mutants`, and no derivation or automatic proof may accept one. Each of
`true_mutants` must be proved. The tests in tests/verify/searching and tests/verify/library use them, and so do
benchmarks/mutation.py and benchmarks/properties.py.

A variant counts as false only if `mutant_oracle.py`, which uses none of the product's numerics, finds it broken by more
than 1%. A variant counts as true if it is a weakening of a claim that is proved.

The symbols are the paper's. k is the rank and n the sample size. L is the least hazard, and h_q the hazard at the
quantile. b is the bias constant. v_r, v_l, c_r and w_n are the terms of a radius, which `bounds.constants` defines.
"""

import math
from dataclasses import dataclass, replace

import sympy as sp

import verify
from bounds.constants import expanded
from bounds.symbols import L, b, c_r, h_q, k, n, v_l, v_r, w_n
from tests.support.mutant_oracle import worst_ratio
from verify.claims import Levels, quantities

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
"""The claims that are varied."""

_BROKEN_RATIO = 1.01
"""The ratio of the left side to the right above which a variant is false. The margin is far above rounding error."""

_OPPOSITE_SIDES = (
    (quantities.OrderRight, quantities.OrderLeft),
    (quantities.QuantileRight, quantities.QuantileLeft),
    (quantities.LogMgfRight, quantities.LogMgfLeft),
)


@dataclass(frozen=True)
class Mutant:
    label: str
    claim: verify.Claim


def _is_broken(part, setting):
    return worst_ratio(part, setting) > _BROKEN_RATIO


def _scaled(part, factor):
    """Return the part with its constant multiplied: a tail's radius, or else the bound. A factor above 1 weakens it."""
    if isinstance(part.left, quantities.Tail):
        return replace(part, left=part.left.func(factor * part.left.radius))
    return replace(part, right=factor * part.right)


def _sharp_factor(part, setting):
    """Return the largest factor at which the scaled part is still found broken, by bisection to within 1%."""
    low, high = 1e-4, 1.0
    while high > 1.01 * low:
        middle = math.sqrt(low * high)
        if _is_broken(_scaled(part, sp.Rational(f"{middle:.4g}")), setting):
            low = middle
        else:
            high = middle
    return low


def _substituted(part, changes):
    """Substitute on both sides, before and after names such as v_r are written out, so as to reach inside those too."""
    return replace(
        part,
        left=expanded(part.left.subs(changes)).subs(changes),
        right=expanded(part.right.subs(changes)).subs(changes),
    )


def _candidates(part, setting):
    """Yield labelled variants of a part, each with a slip that an author might make. Some are still true."""
    sharp = _sharp_factor(part, setting)
    for share in (0.99, 0.9, 0.5):
        yield f"constant at {share} of sharp", _scaled(part, sp.Rational(f"{share * sharp:.3g}"))
    for term in (v_r, v_l, c_r, w_n):
        yield f"{term} dropped", _substituted(part, {term: 0})
    without_b = _substituted(part, {b: 0})
    yield "b dropped and L replaced by the hazard at the quantile", _substituted(without_b, {L: h_q})
    for rank in (k + 1, 2 * k, n):
        yield f"rank {rank}", replace(_substituted(part, {k: rank}), where=part.condition)
    for power in (sp.S.Half, 2):  # the name tells the oracle to try other scales
        yield f"L to the power {power}", replace(_substituted(part, {L: L**power}), name=f"{part.name}-units")
    for side, opposite in [*_OPPOSITE_SIDES, *map(reversed, _OPPOSITE_SIDES)]:
        if isinstance(part.left, side):
            yield "side swapped", replace(part, left=opposite(*part.left.args))


def _can_be_judged(variant, original, setting):
    """Return whether a variant makes sense in its setting, and keeps the spacings whose means the oracle knows."""
    divides_by_zero = variant.right.has(sp.zoo, sp.nan)
    lacks_a_level = h_q in variant.symbols and not isinstance(setting, Levels)
    spacings = variant.left.atoms(quantities.Spacing) | variant.right.atoms(quantities.Spacing)
    keeps_spacings = spacings == (original.left + original.right).atoms(quantities.Spacing)
    return keeps_spacings and not divides_by_zero and not lacks_a_level


def _true_parts(sources):
    """Yield each claim with each of its parts that has no erratum."""
    for claim in map(verify.get_claim, sources):
        for part in claim.parts:
            if not part.erratum:
                yield claim, part


def false_mutants(sources=SOURCES):
    """Yield the variants of these claims that the oracle finds broken. Each is a claim with one part."""
    for claim, original in _true_parts(sources):
        for label, variant in _candidates(original, claim.setting):
            if _can_be_judged(variant, original, claim.setting) and _is_broken(variant, claim.setting):
                yield Mutant(f"{claim.id} {original.name}: {label}", replace(claim, parts=(variant,), command=None))


def true_mutants(sources=SOURCES):
    """Yield each true part of these claims with its constant made a little larger, and much larger."""
    for claim, part in _true_parts(sources):
        for factor in (sp.Rational(1001, 1000), 3):
            weakened = replace(claim, parts=(_scaled(part, factor),), command=None)
            yield Mutant(f"{claim.id} {part.name}: constant times {factor}", weakened)
