"""Inequalities of real numbers, about exp, log, φ(x) = exp(x) − x − 1 and ζ(x) = 1 + (x − 1)·exp(x).

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.

`p.have` adds a line that follows by the kernel's arithmetic, and `p.qed` reaches the goal in the same way. That
arithmetic knows that exp(x) ≥ 1 + x, and that exp turns sums into products. The first two lemmas are that inequality,
rescaled. Most of the rest use `p.rises(z, f, a, b)`, which shows f(a) ≤ f(b) because the derivative of f in z is not
negative in between. Usually f is the difference of the two sides, which is 0 at 0.
"""

from sympy import exp, log

from bounds.constants import phi, zeta
from verify.proofs.formulas import Equal
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.terms import between, w, x, y, z


@lemma("the exponential lies above its tangents", shows=exp(x) * (1 + y - x) <= exp(y))
def exp_tangent(p: Proof) -> None:
    """Multiply 1 + (y − x) ≤ exp(y − x) by exp(x)."""
    p.qed(p.have(Equal(exp(y), exp(x) * exp(y - x))))


@lemma("the logarithm lies below its tangents", x > 0, y > 0, shows=log(y) - log(x) <= (y - x) / x)
def log_tangent(p: Proof) -> None:
    """This is log(u) ≤ u − 1, at u = y/x."""
    p.qed(p.have(Equal(log(y), log(x) + log(y / x))))


@lemma("the logarithm to second order, below 1", x >= 0, x < 1, shows=-log(1 - x) - x <= x**2 / (2 * (1 - x)))
def log_below_one(p: Proof) -> None:
    """The right side less the left has the derivative z²/(2(1 − z)²)."""
    p.qed(p.rises(z, z**2 / (2 * (1 - z)) + log(1 - z) + z, 0, x))


@lemma("the logarithm to second order, above 1", x >= 0, shows=x - log(1 + x) <= x**2 / 2)
def log_above_one(p: Proof) -> None:
    """The right side less the left has the derivative z²/(1 + z)."""
    p.qed(p.rises(z, z**2 / 2 + log(1 + z) - z, 0, x))


@lemma("φ(−x) from above", x >= 0, shows=phi(-x) <= x**2 / 2)
def phi_at_most(p: Proof) -> None:
    """The right side less the left has the derivative φ(−z), which is not negative."""
    p.qed(p.rises(z, z**2 / 2 - phi(-z), 0, x))


@lemma("φ(−x) from below", x >= 0, shows=x**2 / (2 + x) <= phi(-x))
def phi_at_least(p: Proof) -> None:
    """With the fraction cleared, this says that (2 + x)·exp(−x) + x is at least its value at 0, which is 2."""
    derivative_sign = p.have((1 + z) * exp(-z) <= 1, exp_tangent(x=-z, y=0))
    p.qed(p.rises(z, (2 + z) * exp(-z) + z, 0, x, derivative_sign))


@lemma("φ(x) by the trapezoid rule", x >= 0, shows=phi(x) <= x * (exp(x) - 1) / 2)
def phi_trapezoid(p: Proof) -> None:
    """φ(x) is the integral from 0 to x of the convex function exp(z) − 1, so a trapezoid overestimates it.

    The right side less the left has the derivative ζ(z)/2, which is not negative.
    """
    p.qed(p.rises(z, z * (exp(z) - 1) / 2 - phi(z), 0, x, exp_tangent(x=z, y=0)))


@lemma("the exponential of a sum", Equal(w, x + y), shows=Equal(exp(w), exp(x) * exp(y)))
def exp_of_sum(p: Proof) -> None:
    """Cite this to tell arithmetic how an exponent w is to be split."""
    p.qed(p.have(Equal(exp(x + y), exp(x) * exp(y))))


@lemma("ζ rises", between(0, x, y), shows=zeta(x) <= zeta(y))
def zeta_rises(p: Proof) -> None:
    """ζ has the derivative z·exp(z)."""
    p.qed(p.rises(z, zeta(z), x, y))
