"""At one n, the stitched bound is weaker than Chernoff's: its rate is below the divergence, and its factor above 1."""

from typing import Any

from sympy import Rational, exp, log
from sympy import zeta as riemann

from bounds.symbols import n
from verify.library.derivations.general.counting import (
    CHANCE_HIGH,
    CHANCE_LOW,
    SEEN_HIGH,
    SEEN_LOW,
    share_above,
    share_below,
)
from verify.library.derivations.general.quantiles import HIGH, LOW
from verify.library.rivals.howard_ramdas import CLAIM, bound, eta, k1_squared, k2
from verify.library.rivals.howard_ramdas import s as shape
from verify.proofs.formulas import Both, Equal, Fn, If, Log, When, defined, formal
from verify.proofs.tactics.lemmas import derives, lemma
from verify.proofs.tactics.writing import Line, Proof, derivative
from verify.proofs.theory.rules import MEAN_VALUE
from verify.proofs.theory.terms import (
    P,
    Slope,
    Smooth,
    a,
    between,
    c,
    divergence,
    for_all,
    has_slope,
    r,
    u,
    v,
    w,
    x,
    y,
    z,
)

_ORDERED = Both(a > 0, a < r, r < 1)
_ROUND = Rational(41, 20) * a * (1 - a), Rational(4, 5) * (1 - 2 * a)
"""The two coefficients of the rate's divisor, rounded so that it is smaller."""


def _bends_less(level: Any, slope: Any) -> Any:
    divisor = level + slope * (z - a)
    return If(between(a, z, r), Both(divisor > 0, 2 * level**2 * z * (1 - z) <= divisor**3))


@lemma(
    "a rate that bends less than the divergence",
    _ORDERED,
    for_all(z, _bends_less(u, v)),
    shows=(r - a) ** 2 / (u + v * (r - a)) <= divergence(r, a),
)
def by_bending(p: Proof) -> None:
    def slope(at: Any) -> Any:
        odds = Log(at) - Log(a) - Log(1 - at) + Log(1 - a)
        return odds - (at - a) * (2 * u + v * (at - a)) / (u + v * (at - a)) ** 2

    def rising(term: Any, at: Any, is_slope: Any, *cites: Any) -> Line:
        function = Fn(at, term)
        exists_here = p.by(p.given[1].at(at))
        same = p.have(has_slope(function, at, is_slope), p.by(derivative(function, at), exists_here), exists_here)
        return p.have(Smooth(function, at) & (Slope(function, at) >= 0), same, exists_here, *cites)

    divisor, excess = u + v * (z - a), divergence(y, a) - (y - a) ** 2 / (u + v * (y - a))
    with p.suppose(between(a, z, r)):
        bent = rising(slope(z), z, 1 / (z * (1 - z)) - 2 * u**2 / divisor**3)
    with p.suppose(between(a, y, r)):
        steeper = p.by(MEAN_VALUE(g=Fn(z, slope(z)), u=a, v=y), bent, over=[z])
        grows = rising(excess, y, slope(y), steeper)
    p.qed(
        p.by(MEAN_VALUE(g=Fn(y, excess), u=a, v=r), grows, over=[y]),
        p.have(u + v * (r - a) > 0, p.given[1].at(r)),
    )


_divisor = k1_squared * a * (1 - a) + 2 * k2 * (r - a) * (1 - 2 * a) / 3


@lemma(
    "the stitched rate is below the divergence",
    _ORDERED,
    shows=(_divisor > 0) & ((r - a) ** 2 / _divisor <= divergence(r, a)),
)
def stitched(p: Proof) -> None:
    p.qed(p.by(by_bending(u=_ROUND[0], v=_ROUND[1]), over=[z]))


@lemma(
    "a slower rate and a larger factor give a larger bound",
    c >= 1,
    w <= When(a > 0, exp(-n * x), 0),
    If(a > 0, z >= -n * x),
    shows=w <= c * exp(z),
)
def _looser(p: Proof) -> None:
    p.qed()


@lemma("a rate times n", y <= x, Equal(z, -n * y), shows=z >= -n * x)
def _scaled(p: Proof) -> None:
    p.qed()


@lemma("the stitching factor is at least 1", Both(c >= 1, y > 0, y <= x), shows=c * x**shape / y**shape >= 1)
def _stitching(p: Proof) -> None:
    p.qed()


_stitched = formal(bound(r, a))
_factor, _exponential = _stitched.as_independent(a, r)


@lemma(
    "Chernoff's bound is below the stitched one",
    Both(a >= 0, a < r, r < 1),
    w <= When(a > 0, exp(-n * divergence(r, a)), 0),
    shows=(w <= _stitched) & defined(_stitched),
)
def weaker(p: Proof) -> None:
    with p.suppose(a > 0):
        slower = p.by(_scaled(x=divergence(r, a), y=(r - a) ** 2 / _divisor, z=_exponential.args[0]), stitched)
    large = p.by(_stitching(c=riemann(shape), x=log(eta * n), y=log(eta)))
    p.by(_looser(c=_factor, x=divergence(r, a), z=_exponential.args[0]), slower, large)
    p.qed()


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.by(weaker(w=P(HIGH), a=CHANCE_HIGH, r=SEEN_HIGH), share_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.by(weaker(w=P(LOW), a=CHANCE_LOW, r=SEEN_LOW), share_below)
