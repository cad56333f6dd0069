"""The formulas of two remarks, on statements that are false without the paper's Assumption 1 but do not repeat it.

That assumption is that the hazard rate never falls, and starts above 0. Each `Formula` here is the statement without
it: two sides in LaTeX, with a function that computes them for a law whose hazard rate falls. Each must fail there,
which shows that the assumption is needed. The paper grants it throughout, so neither is an error of the paper. X_(k) is
the k-th largest of n draws, S_(k−1) is X_(k−1) − X_(k), and Assumption 2 is that the density is continuously
differentiable.
"""

from functools import partial

import sympy as sp

from bounds.formulas.symbolic.time_limits import within
from bounds.laws import distribution
from bounds.symbols import n, tau, x
from verify.library.errata.formulas.shared import HALF, survival_function
from verify.library.errata.sides import SYMBOLIC_SECONDS, Formula, Sides, sides_of_case, spelled

# Proposition 4 (the remark `proposition4-hypothesis`)

ASSOCIATION = Formula(
    r"\mathbb{E}[f_1(X_{(k)}) f_2(S_{k-1})]",
    "≤",
    r"\mathbb{E}[f_1(X_{(k)})]\,\mathbb{E}[f_2(S_{k-1})]",
    partial(
        sides_of_case,
        r"a hazard rate that falls from 2 to 1 at $x = 1$, $n = k = 2$, $f_1(x) = f_2(x) = \exp(-x)$",
        "proposition4",
        dist="steps(2,1,1)",
        n=2,
        k=2,
        lam=1,
        mu=1,
        assume_L=1,  # waives Assumption 1, so that the sides are computed for this law
    ),
    where="for non-increasing $f_1$ and $f_2$, and any distribution at all",
)

# Theorem 1 (the remark `theorem1-hypothesis`)


def _bias_of_a_heavy_tail() -> Sides:
    """Return the mean of one draw from a heavy-tailed law, which is infinite, and infinity.

    That mean stands for the bias: the estimate is the larger of two draws, so its mean is no less, and the true median
    is finite.
    """
    survival = survival_function(distribution("lomax(1,1)"))
    mean = within(SYMBOLIC_SECONDS, sp.integrate, survival, (x, 0, sp.oo))  # E[X] is the integral of P(X > x)
    at = rf"the smooth distribution with $\mathbb{{P}}(X > x) = 1/(1+x)$, {spelled({n: 2, tau: HALF})}"
    return Sides(at, mean, sp.oo)


FINITE_BIAS = Formula(
    r"\left|\mathbb{E}[X_{(\lfloor n(1-\tau) \rfloor)}] - Q^\tau\right|",
    "<",
    r"\infty",
    _bias_of_a_heavy_tail,
    where="for every distribution that meets Assumption 2",
)
