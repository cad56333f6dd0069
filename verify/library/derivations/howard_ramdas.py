"""Howard and Ramdas' stitched bound on a quantile, at one sample size n.

It bounds the probability that at least a share r of n draws fall in a set whose probability is a < r. It has the form

    factor · exp(−n·(r − a)² / (k₁²·a(1 − a) + 2k₂·(r − a)(1 − 2a)/3))

with the constants of `rivals/howard_ramdas.py`. The proof is that this is weaker than Chernoff's bound
exp(−n·KL(r ‖ a)) in `general/counting.py`: the factor is at least 1, and the rate is at most the divergence KL. That
the bound holds at all n at once is not claimed.

KL, or `divergence`, is the Kullback-Leibler divergence of two coins. `TOO_HIGH` and `TOO_LOW` are the events that the
empirical quantile misses the true one by ε. Each has its share r and its probability a.

`rivals/howard_ramdas.py` has the statement. Each function under `@lemma` or `@derives` writes a proof into `p`. The
kernel (the proof checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make
one. `derivations/__init__.py` has the notation, and says how to read a proof.
"""

from sympy import Expr, Rational, Symbol, exp, log, zeta

from bounds.symbols import n
from verify.library.derivations.general.counting import (
    PROBABILITY_ABOVE,
    PROBABILITY_BELOW,
    SHARE_ABOVE,
    SHARE_BELOW,
    binomial_above,
    binomial_below,
)
from verify.library.derivations.general.quantiles import TOO_HIGH, TOO_LOW
from verify.library.rivals.howard_ramdas import CLAIM, bound, eta, k1_squared, k2, s
from verify.proofs.formulas import Both, Equal, Fn, Formula, If, Log, When, defined, formal
from verify.proofs.tactics.lemmas import derives, lemma
from verify.proofs.tactics.writing import Citation, Line, Proof, derivative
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

# The rate is at most the divergence

_divisor = k1_squared * a * (1 - a) + 2 * k2 * (r - a) * (1 - 2 * a) / 3

_ROUNDED_CONSTANT = Rational(41, 20) * a * (1 - a)
_ROUNDED_SLOPE = Rational(4, 5) * (1 - 2 * a)
"""The coefficients of `_divisor` as a line in r − a, with fractions for k₁² ≈ 2.064 and 2k₂/3 ≈ 0.809.

The kernel checks that they serve, so other values could lose the proof, but could not prove anything false.
"""


def _curves_less(constant: Expr, slope: Expr) -> Formula:
    """Return the formula that compares two second derivatives at z, for z from a to r.

    That of the rate (z − a)²/divisor is 2·constant²/divisor³, and it must be at most that of KL(z ‖ a), which is
    1/(z(1 − z)).
    """
    divisor = constant + slope * (z - a)
    return If(between(a, z, r), Both(divisor > 0, 2 * constant**2 * z * (1 - z) <= divisor**3))


@lemma(
    "a rate that bends less than the divergence",
    _ORDERED,
    for_all(z, _curves_less(u, v)),
    shows=(r - a) ** 2 / (u + v * (r - a)) <= divergence(r, a),
)
def by_curvature(p: Proof) -> None:
    """The divergence less the rate is 0 at a, and so is its derivative. Its second derivative is not negative.

    So the mean value theorem, used twice, shows that it is not negative at r.
    """
    _, curves_less = p.given

    def derivative_of_excess(at: Symbol) -> Expr:
        log_odds_ratio = Log(at) - Log(a) - Log(1 - at) + Log(1 - a)
        return log_odds_ratio - (at - a) * (2 * u + v * (at - a)) / (u + v * (at - a)) ** 2

    def show_rising(term: Expr, at: Symbol, slope: Expr, *cites: Citation) -> Line:
        """Add that the term has this derivative in the symbol `at`, and then that the derivative is not negative."""
        function = Fn(at, term)
        premise_here = p.by(curves_less.at(at))
        by_chain_rule = p.by(derivative(function, at), premise_here)
        simplified = p.have(has_slope(function, at, slope), by_chain_rule, premise_here)
        return p.have(Smooth(function, at) & (Slope(function, at) >= 0), simplified, premise_here, *cites)

    excess = divergence(y, a) - (y - a) ** 2 / (u + v * (y - a))
    second_derivative = 1 / (z * (1 - z)) - 2 * u**2 / (u + v * (z - a)) ** 3
    with p.suppose(between(a, z, r)):
        derivative_rises = show_rising(derivative_of_excess(z), z, second_derivative)
    with p.suppose(between(a, y, r)):
        derivative_sign = p.by(MEAN_VALUE(g=Fn(z, derivative_of_excess(z)), u=a, v=y), derivative_rises, over=[z])
        excess_rises = show_rising(excess, y, derivative_of_excess(y), derivative_sign)
    excess_sign = p.by(MEAN_VALUE(g=Fn(y, excess), u=a, v=r), excess_rises, over=[y])
    divisor_is_positive = p.have(u + v * (r - a) > 0, curves_less.at(r))
    p.qed(excess_sign, divisor_is_positive)


@lemma(
    "the stitched rate is below the divergence",
    _ORDERED,
    shows=(_divisor > 0) & ((r - a) ** 2 / _divisor <= divergence(r, a)),
)
def stitched_rate(p: Proof) -> None:
    """The rounded divisor meets the condition on the curvature, and it is smaller than the true one."""
    # Z3 finds both facts. To see the first, write A = a(1 − a) and w = (1 − 2a)(z − a)/A. Then z(1 − z) ≤ A(1 + w), so
    # w > −1, and it is enough that 2(1 + w) ≤ 2.05·(1 + 16w/41)³. That is tightest near w = −0.22, with 0.006 to spare.
    # For the second, the true divisor exceeds the rounded one by about 0.014·A + 0.009·(r − a)(1 − 2a). The last term
    # is negative only for a > 1/2, and there (r − a)(2a − 1) < A.
    p.qed(p.by(by_curvature(u=_ROUNDED_CONSTANT, v=_ROUNDED_SLOPE), over=[z]))


# Three steps of plain arithmetic, stated in single letters so that Z3 need not look inside the terms put for them


@lemma(
    "a slower rate and a larger factor give a larger bound",
    c >= 1,
    w <= When(a > 0, exp(-n * x), 0),
    If(a > 0, z >= -n * x),
    shows=w <= c * exp(z),
)
def _larger_bound(p: Proof) -> None:
    p.qed()


@lemma("a rate times n", y <= x, Equal(z, -n * y), shows=z >= -n * x)
def _rate_times_n(p: Proof) -> None:
    p.qed()


@lemma("the stitching factor is at least 1", Both(c >= 1, y > 0, y <= x), shows=c * x**s / y**s >= 1)
def _factor_at_least_1(p: Proof) -> None:
    p.qed()


# The two bounds compared

_stitched_bound = formal(bound(r, a))
_factor, _exponential = _stitched_bound.as_independent(a, r)


@lemma(
    "Chernoff's bound is below the stitched one",
    Both(a >= 0, a < r, r < 1),
    w <= When(a > 0, exp(-n * divergence(r, a)), 0),
    shows=(w <= _stitched_bound) & defined(_stitched_bound),
)
def weaker(p: Proof) -> None:
    """Whatever is at most Chernoff's bound, which is 0 for a = 0, is at most the stitched bound."""
    exponent = _exponential.exp
    with p.suppose(a > 0):
        exponent_is_larger = p.by(
            _rate_times_n(x=divergence(r, a), y=(r - a) ** 2 / _divisor, z=exponent), stitched_rate
        )
    factor_is_large = p.by(_factor_at_least_1(c=zeta(s), x=log(eta * n), y=log(eta)))
    p.by(_larger_bound(c=_factor, x=divergence(r, a), z=exponent), exponent_is_larger, factor_is_large)
    p.qed()


@derives(CLAIM, "right")
def right(p: Proof) -> None:
    p.by(weaker(w=P(TOO_HIGH), a=PROBABILITY_ABOVE, r=SHARE_ABOVE), binomial_above)


@derives(CLAIM, "left")
def left(p: Proof) -> None:
    p.by(weaker(w=P(TOO_LOW), a=PROBABILITY_BELOW, r=SHARE_BELOW), binomial_below)
