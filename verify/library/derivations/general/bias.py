"""The bias of the empirical quantile is of the order 1/n, under Assumptions 1 and 2. This is the heart of Theorem 1.

The empirical quantile is X(k) = R(Y(k)) at the rank k = ⌊n(1 − τ)⌋, and the true one is Q = R(t) at t = H_at_Q. Here R
inverts the cumulative hazard, and Y(k) is the k-th largest of n standard exponentials. The argument is the delta
method, with a remainder that is bounded everywhere:

1. R(u) is below its tangent at t by at most c·(u − t)², for one constant c and every u ≥ 0. Near t, that is because the
   density is differentiable. Far from t, it is because R's slope lies between 0 and 1/L.
2. Y(k) − t has a mean and a mean square of the order 1/k.
3. So both the tangent and the remainder add only a term of the order 1/k to the bias, and k is about n(1 − τ).

H_at_Q is −log(1 − τ), and h is the hazard rate. Assumption 1 (`RISING_HAZARD`) is that the support is [0, ∞), and that
the hazard rate never falls and is at least L > 0. Theorem 1's constant b is the least bound on n times the bias.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Abs, Expr, exp, log

from bounds.symbols import L, k, n, tau
from verify.library.derivations.general.elementary import log_tangent
from verify.library.derivations.general.law import (
    RISING_HAZARD,
    R_below_tangent,
    R_inverts_H,
    increments_of_R,
    support_starts_at_0,
)
from verify.library.derivations.general.means import dominated_by, linear
from verify.library.derivations.general.sample import (
    centred,
    order_mean,
    order_representation,
    standard_mean,
    standard_variance,
)
from verify.library.derivations.general.sums import harmonic_sum, inverse_squares
from verify.proofs.formulas import Both, Fn, Formula, If
from verify.proofs.statements import rank_condition
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition, definition_body, special_case
from verify.proofs.theory.terms import (
    Assumption2,
    Bounds,
    E,
    H_at_Q,
    Integrable,
    Q,
    R,
    X,
    Y,
    a,
    between,
    c,
    d,
    delta,
    density,
    exists,
    for_all,
    h,
    j,
    law,
    size,
    t,
    u,
    v,
    w,
)

SMOOTH_DENSITY = Assumption2(law)
"""The premise that the law meets Assumption 2: its density is differentiable."""

# 1. R is its tangent to second order


def _shortfall(at: Expr) -> Expr:
    """Return how far R(at) is below the tangent to R at t."""
    return (at - t) / h(R(t)) - (R(at) - R(t))


def _is_quadratic(factor: Expr) -> Formula:
    """Return the formula that says the shortfall at every u is at most factor·(u − t)²."""
    return Both(factor >= 0, for_all(u, If(u >= 0, _shortfall(u) <= factor * (u - t) ** 2)))


@lemma(
    "from a density to a hazard",
    Both(v >= L, w >= L, a >= 0),
    Abs(v * exp(-d) - w) <= a * Abs(d),
    shows=d / w - d / v <= (1 / L + a / L**2) * d**2,
)
def hazard_is_near(p: Proof) -> None:
    """This is the algebra of `shortfall_nearby`, where d = u − t, and v and w are the hazard rates at R(u) and R(t).

    The premise says that the densities there are close, and the conclusion that the slopes 1/v and 1/w of R are.
    Arithmetic needs help only for d < 0.
    """
    with p.suppose(d < 0):
        lower_bound_on_v = p.have(Both(1 + d <= exp(d), exp(d) <= 1, v >= (w + a * d) * exp(d)))
        hazards_are_close = p.have(w - v <= -d * (w + a), lower_bound_on_v)
        negative_case = p.have(d / w - d / v <= (1 / v + a / (v * w)) * d**2, hazards_are_close)
    p.qed(negative_case)


@lemma(
    "R is near its tangent where the density is near its value",
    RISING_HAZARD,
    Both(t >= 0, u >= 0, a >= 0),
    Abs(density(R(u)) - density(R(t))) <= a * Abs(R(u) - R(t)),
    shows=_shortfall(u) <= (1 / L + a * exp(t) / L**3) * (u - t) ** 2,
)
def shortfall_nearby(p: Proof) -> None:
    """As R is concave, the shortfall is at most u − t times the change in R's slope, which is of the order u − t too.

    The slope of R at u is 1/h(R(u)), and the density at R(u) is h(R(u))·exp(−u).
    """
    hazard_floor = p.have(Both(h(R(t)) >= L, h(R(u)) >= L), R_below_tangent, R_below_tangent(t=u, u=t))
    R_is_lipschitz = p.have(Abs(R(u) - R(t)) <= Abs(u - t) / L, increments_of_R, increments_of_R(t=u, u=t))

    # Write the premise in terms of the hazard rates and of u − t.
    densities_are_close = p.have(
        Abs(h(R(u)) * exp(-u) - h(R(t)) * exp(-t)) <= a * Abs(R(u) - R(t)), R_inverts_H, R_inverts_H(t=u)
    )
    rescaled = p.have(
        Abs(h(R(u)) * exp(t - u) - h(R(t))) <= a * exp(t) / L * Abs(u - t), densities_are_close, R_is_lipschitz
    )

    slopes_are_close = p.by(hazard_is_near(v=h(R(u)), w=h(R(t)), d=u - t, a=a * exp(t) / L), hazard_floor, rescaled)
    tangent_at_u = p.have((u - t) / h(R(u)) <= R(u) - R(t), R_below_tangent(t=u, u=t))
    p.qed(slopes_are_close, hazard_floor, tangent_at_u)


@lemma(
    "far from a point, R is below its tangent by at most a square",
    RISING_HAZARD,
    Both(t >= 0, u >= 0, delta > 0, Abs(R(u) - R(t)) >= delta),
    shows=_shortfall(u) <= (u - t) ** 2 / (L**2 * delta),
)
def shortfall_far_away(p: Proof) -> None:
    """The shortfall is never more than |u − t|/L, and here |u − t| is at least Lδ."""
    R_is_lipschitz = p.have(
        Both(L * Abs(R(u) - R(t)) <= Abs(u - t), If(t <= u, R(t) <= R(u))), increments_of_R, increments_of_R(t=u, u=t)
    )
    hazard_floor = p.have(h(R(t)) >= L, R_below_tangent)
    p.qed(hazard_floor, R_is_lipschitz)


@lemma("R is its tangent to second order", RISING_HAZARD, SMOOTH_DENSITY, t > 0, shows=exists(c, _is_quadratic(c)))
def shortfall_is_quadratic(p: Proof) -> None:
    """The density has a derivative d at R(t), so within some δ of there it changes at a rate of at most |d| + 1.

    `shortfall_nearby` applies within δ, and `shortfall_far_away` beyond. The sum of their two factors serves for both.
    """
    _, assumption_2, _ = p.given
    inside_support = p.have(R(t) > 0, increments_of_R(t=0, u=t), support_starts_at_0(x=0))
    is_differentiable = p.have(definition_body(SMOOTH_DENSITY), assumption_2, definition(SMOOTH_DENSITY))
    has_derivative = p.by(is_differentiable.at(R(t)), inside_support)

    with p.suppose(has_derivative.of(d)) as derivative_is_d:
        # Use the definition of the derivative, with a tolerance of 1.
        has_delta = p.by(derivative_is_d.at(1))
        with p.suppose(has_delta.of(delta)) as close_within_delta:
            rate = Abs(d) + 1
            factor = 1 / L + rate * exp(t) / L**3 + 1 / (L**2 * delta)
            hazard_floor = p.have(h(R(t)) >= L, R_below_tangent(u=t))
            with p.suppose(u >= 0, Abs(R(u) - R(t)) < delta):
                densities_are_close = p.have(
                    Abs(density(R(u)) - density(R(t))) <= rate * Abs(R(u) - R(t)), close_within_delta.at(R(u))
                )
                nearby = p.by(shortfall_nearby(a=rate), densities_are_close)
            with p.suppose(u >= 0):
                anywhere = p.have(_shortfall(u) <= factor * (u - t) ** 2, nearby, shortfall_far_away, hazard_floor)
            factor_serves = p.have(_is_quadratic(factor), anywhere, hazard_floor, over=[u])
            given_delta = p.have(p.goal, factor_serves, special_case(p.goal, factor))
        given_d = p.have(p.goal, has_delta, given_delta.for_some(delta))
    p.qed(has_derivative, given_d.for_some(d))


# 2. Y(k) concentrates about H_at_Q

_PAPERS_RANK = Both(tau < 1, rank_condition("paper"))
_gap = Y(k) - H_at_Q


@lemma(
    "Y(k) is near the depth of the quantile",
    _PAPERS_RANK,
    shows=Both(Integrable(Y(k)), between(0, E(Y(k)) - H_at_Q, 2 / k), Integrable(_gap**2), E(_gap**2) <= 6 / k),
)
def standard_concentrates(p: Proof) -> None:
    """E[Y(k)] is a harmonic sum, within 1/k of log(n/k). Rounding k down moves that by at most 1/k from H_at_Q.

    So the offset is at most 2/k. The variance is at most 2/k too, and the mean square is at most 2/k + (2/k)² ≤ 6/k.
    """
    offset = E(Y(k)) - H_at_Q
    deviation = centred(Y(k))
    rounding = p.have(between(0, log(n * (1 - tau)) - log(k), 1 / k), log_tangent(x=k, y=n * (1 - tau)))
    offset_bound = p.have(between(0, offset, 2 / k), standard_mean, rounding, p.by(harmonic_sum))
    variance_bound = p.have(Integrable(deviation**2) & (E(deviation**2) <= 2 / k), standard_variance, inverse_squares)
    mean_square = p.by(linear(_gap**2, (1, deviation**2), (2 * offset, Y(k)), plus=offset**2 - 2 * offset * E(Y(k))))
    p.qed(offset_bound, variance_bound, mean_square)


# 3. The bias


@lemma(
    "the bias at one sample size",
    RISING_HAZARD,
    _PAPERS_RANK,
    Fn(t, _is_quadratic(c))(H_at_Q),
    shows=n * Abs(E(X(k)) - Q) <= 2 * (2 / L + 6 * c) / (1 - tau),
)
def bias_at_one_size(p: Proof) -> None:
    """X(k) − Q is the tangent's rise less the shortfall, whose means are at most 2/(kL) and 6c/k.

    As k ≥ 1, rounding down loses at most half: n/k ≤ 2/(1 − τ).
    """
    _, _, is_quadratic = p.given
    representation = p.by(order_representation)
    moments = p.by(standard_concentrates)
    p.by(order_mean)

    shortfall = _gap / h(Q) - (X(k) - Q)
    below_tangent = p.by(R_below_tangent(t=H_at_Q, u=Y(k)), representation)
    shortfall_bound = p.have(between(0, shortfall, c * _gap**2), below_tangent, representation, is_quadratic.at(Y(k)))
    hazard_floor = p.have(h(Q) >= L, below_tangent)

    # Take means.
    decomposition = p.by(linear(shortfall, (1 / h(Q), Y(k)), (-1, X(k)), plus=Q - H_at_Q / h(Q)), hazard_floor)
    mean_shortfall = p.by(dominated_by(shortfall, (c, _gap**2)), shortfall_bound)
    second_order = p.have(between(0, E(shortfall), 6 * c / k), mean_shortfall, moments, hazard_floor)
    first_order = p.have(between(0, (E(Y(k)) - H_at_Q) / h(Q), 2 / (k * L)), moments, hazard_floor)
    bias_bound = p.have(Abs(E(X(k)) - Q) <= (2 / L + 6 * c) / k, decomposition, first_order, second_order, hazard_floor)
    p.qed(bias_bound)


@lemma("b is finite", RISING_HAZARD, SMOOTH_DENSITY, tau < 1, shows=exists(c, Bounds(law, tau, c)))
def b_is_finite(p: Proof) -> None:
    """The factor c does not depend on n, so the bound of `bias_at_one_size` holds at every size at once."""
    has_factor = p.by(shortfall_is_quadratic(t=H_at_Q))
    with p.suppose(has_factor.of(c)):
        constant = 2 * (2 / L + 6 * c) / (1 - tau)
        is_a_bound = Bounds(law, tau, constant)
        at_every_size = p.have(definition_body(is_a_bound), bias_at_one_size(n=size, k=j), over=[size, j])
        given_factor = p.have(p.goal, at_every_size, definition(is_a_bound), special_case(p.goal, constant))
    p.qed(has_factor, given_factor.for_some(c))
