"""Symbols and steps that several of the printed proofs share.

Most belong to the two halves of a concentration proof. Herbst's argument turns a bound on an entropy into one on a
log-MGF, which is the logarithm of a moment generating function. Chernoff's method turns that into a tail bound.

A variable is *sub-gamma*, with the variance factor v and the scale c, if its log-MGF at each *tilt* 0 ≤ λ < 1/c is at
most λ²v/(2(1 − cλ)). A *part* is one inequality of a claim, and the *radius* of a tail bound is the deviation whose
probability it bounds. φ(x) = exp(x) − x − 1.

In a step, `Holds` is a formula that the audit decides by machine, for all values that meet its conditions, and
`Classical` cites a textbook fact that nothing checks. `Slip` pairs a line that is false as printed with the one that
was meant. No verdict rests on these steps (see `printed_proofs/__init__.py`).
"""

import sympy as sp
from sympy import Derivative, log, sqrt

from bounds.constants import phi
from bounds.symbols import gamma, k, lam, n, tau
from verify.claims import Part
from verify.proofs.audit.steps import Classical, Holds, Slip, Step, at_most, equation, prefactor_of_bound, rate_of_bound

u, v, c, w, z, h = sp.symbols("u v c w z h", positive=True)
"""Any positive numbers. The text of each step says what they stand for there."""

M = sp.Function("M", positive=True)
"""Any moment generating function (MGF)."""

RANK_IS_FLOOR = (tau < 1, k <= n * (1 - tau), n * (1 - tau) < k + 1)
"""The conditions that say k = ⌊n(1 − τ)⌋, which is the rank of the paper's empirical quantile."""

MARKOV = Classical("Markov's inequality", "P(Z ≥ r) ≤ exp(ψ(λ) − λr) for every λ ≥ 0, where ψ is the log-MGF of Z.")
UNION = Classical("the union bound", "The chance of any of several events is at most the sum of their chances.")
MONOTONE = Classical("monotonicity of expectation", "An inequality that holds at every point survives averaging.")

# Herbst's argument

# `from_zero=(u, 2)` has the inequality proved by Taylor's theorem at u = 0, to the second order.
PHI_BELOW_SQUARE = Holds("phi-below-square", "φ(−u) ≤ u²/2.", at_most(phi(-u), u**2 / 2), from_zero=(u, 2))
# Ent is the entropy E[Y·log Y] − E[Y]·log E[Y] of Y = exp(λZ), which is λ·M′(λ) − M(λ)·log M(λ). Here u stands for λ.
HERBST = Holds(
    "herbst",
    "With M the MGF, Ent/(λ²M) is the derivative of log(M)/λ, which tends to 0 at λ = 0 for a centred variable.",
    equation((u * Derivative(M(u), u) - M(u) * log(M(u))) / (u**2 * M(u)), Derivative(log(M(u)) / u, u)),
)
# The first equation is false on purpose, as it follows the misprint: its sides are −1/2 and 1/2.
HERBST_AS_PRINTED = Slip(
    Holds(
        "herbst-integrand",
        "The integrand is printed with E[tZ] = 0 where the tilted mean belongs. Here Z is standard normal, ψ = u²/2.",
        equation((0 - u**2 / 2) / u**2, Derivative(u**2 / 2 / u, u)),
    ),
    HERBST,
)

# Chernoff's method


def h_1(x: sp.Expr) -> sp.Expr:
    """Return the paper's h₁(x): the supremum of wx − w²/(2(1 − w)) over the tilts 0 ≤ w < 1."""
    return 1 + x - sqrt(1 + 2 * x)


LEGENDRE = (
    Holds(
        "legendre-bound",
        "Scaled so that v = c = 1, the Legendre transform of the sub-gamma bound is at most h₁.",
        at_most(w * u - w**2 / (2 * (1 - w)), h_1(u)),
        given=(w < 1,),
    ),
    Holds(
        "legendre-attained",
        "It equals h₁, at the tilt 1 − 1/√(1 + 2u).",
        equation((w * u - w**2 / (2 * (1 - w))), h_1(u)),
        given=(equation((1 - w) * sqrt(1 + 2 * u), 1),),
    ),
    Holds("h1-inverse", "The inverse of h₁ is u + √(2u).", equation(h_1(u + sqrt(2 * u)), u)),
)
"""The steps that find the Legendre transform of a sub-gamma bound on a log-MGF, and its inverse."""


def chernoff(mgf: Part, tail: Part, variance: sp.Expr, scale: sp.Expr) -> tuple[Step, ...]:
    """Return the steps from a sub-gamma bound on a log-MGF to its tail bound, on the very formulas of the two parts.

    At the best tilt, the tilt times the radius, less the bound on the log-MGF, must be the rate of the tail bound.
    Writing γ as w²·variance/2 removes the square root from the radius.
    """
    tilt = w / (1 + scale * w)
    gamma_in_w = w**2 * variance / 2
    # `mgf.right` is the bound on the log-MGF, and `tail.left.radius` is √(2·variance·γ) + scale·γ.
    chernoff_rate = tilt * tail.left.radius - mgf.right.subs(lam, tilt)
    rates_agree = equation(chernoff_rate.subs(gamma, gamma_in_w), rate_of_bound(tail).subs(gamma, gamma_in_w))
    text = "With γ = w²v/2, the tilt w/(1 + cw), below 1/c, gives the exponent γ."
    return MARKOV, Holds("chernoff-tilt", text, rates_agree)


# From one bound to another


def implies(name: str, text: str, stronger: Part, weaker: Part, *given: sp.Basic) -> Holds:
    """Return the step that, of two bounds of the form c·exp(−r), the stronger has no smaller r and no larger c."""
    rate_is_larger = at_most(rate_of_bound(weaker), rate_of_bound(stronger))
    prefactor_is_smaller = prefactor_of_bound(stronger) <= prefactor_of_bound(weaker)
    return Holds(name, text, rate_is_larger & prefactor_is_smaller, given=given)


def both_sides(part: Part) -> tuple[Step, ...]:
    """Return the steps from two one-sided bounds to this two-sided one, which has the same exponent."""
    return UNION, Holds("two-sides", "The two sides add up.", at_most(sp.Integer(2), prefactor_of_bound(part)))
