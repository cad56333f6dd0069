"""Functions and steps that several proofs share."""

import sympy as sp
from sympy import Derivative, log, sqrt

from bounds.constants import phi
from bounds.symbols import gamma, k, lam, n, tau
from verify.claims import Part
from verify.proofs.audit.steps import Classical, Holds, Slip, Step, at_most, equation, prefactor_of_bound, rate_of_bound

u, v, c, w, z, h = sp.symbols("u v c w z h", positive=True)
M = sp.Function("M", positive=True)

FLOOR = (tau < 1, k <= n * (1 - tau), n * (1 - tau) < k + 1)
"""What it means that k = floor(n(1 - tau))."""


def h_1(x: sp.Expr) -> sp.Expr:
    return 1 + x - sqrt(1 + 2 * x)


MARKOV = Classical("Markov's inequality", "P(Z ≥ r) ≤ exp(ψ(λ) − λr) for every λ ≥ 0, where ψ is the log-MGF of Z.")
UNION = Classical("the union bound", "The chance of any of several events is at most the sum of their chances.")
MONOTONE = Classical("monotonicity of expectation", "An inequality that holds at every point survives averaging.")

PHI_BELOW_SQUARE = Holds("phi-below-square", "φ(−u) ≤ u²/2.", at_most(phi(-u), u**2 / 2), from_zero=(u, 2))
HERBST = Holds(
    "herbst",
    "With M the MGF, Ent/(λ²M) is the derivative of log(M)/λ, which tends to 0 at λ = 0 for a centred variable.",
    equation((u * Derivative(M(u), u) - M(u) * log(M(u))) / (u**2 * M(u)), Derivative(log(M(u)) / u, u)),
)
HERBST_AS_PRINTED = Slip(
    Holds(
        "herbst-integrand",
        "The integrand is printed with E[tZ] = 0 where the tilted mean belongs. Here Z is standard normal, ψ = u²/2.",
        equation((0 - u**2 / 2) / u**2, Derivative(u**2 / 2 / u, u)),
    ),
    HERBST,
)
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


def chernoff(mgf: Part, tail: Part, variance: sp.Expr, scale: sp.Expr) -> tuple[Step, ...]:
    """From a sub-gamma log-MGF bound to its tail bound, on the very formulas of the two parts."""
    tilt = w / (1 + scale * w)
    gain = tilt * tail.left.args[0] - mgf.right.subs(lam, tilt)
    statement = equation(*(side.subs(gamma, w**2 * variance / 2) for side in (gain, rate_of_bound(tail))))
    return MARKOV, Holds(
        "chernoff-tilt", "With γ = w²v/2, the tilt w/(1 + cw), below 1/c, gives the exponent γ.", statement
    )


def implies(name: str, text: str, stronger: Part, weaker: Part, *given: sp.Basic) -> Holds:
    """The step that one bound of the form c·exp(-r) has the larger r, and no larger c."""
    statement = at_most(rate_of_bound(weaker), rate_of_bound(stronger)) & (
        prefactor_of_bound(stronger) <= prefactor_of_bound(weaker)
    )
    return Holds(name, text, statement, given=given)


def both_sides(part: Part) -> tuple[Step, ...]:
    """The step from two one-sided bounds to a two-sided one with the same exponent."""
    return UNION, Holds("two-sides", "The two sides add up.", at_most(sp.Integer(2), prefactor_of_bound(part)))
