"""Proposition 3: the inverse R of the cumulative hazard H has the slope 1/h(R(t)), and lies below its tangents.

H is −log(1 − F), for the distribution function F. Assumption 1 is that the support is [0, ∞), and that the hazard rate
never falls and is at least L > 0.

Under Assumption 1 the hazard rate h = H′ never falls, so H is convex and its inverse is concave. Both parts divide by
h(R(t)). So each puts into `p.defining` a line with h(R(t)) ≥ L > 0, which shows that the division is defined.

`paper/proposition3.py` has the statement. Each function under `@derives` writes a proof into `p`. The kernel (the proof
checker, in `verify.proofs`) checks every line, so a mistake here can lose a proof but cannot make one.
`derivations/__init__.py` has the notation, and says how to read a proof.
"""

from bounds.symbols import t, x
from verify.library.derivations.general.law import H_above_tangent, R_below_tangent, R_inverts_H, hazard_is_slope
from verify.library.paper.proposition3 import CLAIM
from verify.proofs.formulas import Fn
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory import terms
from verify.proofs.theory.rules import INVERSE
from verify.proofs.theory.terms import H, R, y


@derives(CLAIM, "concave")
def below_tangents(p: Proof) -> None:
    """This is `R_below_tangent`, between t and t + x."""
    below_tangent = p.by(R_below_tangent(t=t, u=t + x))
    p.defining.append(below_tangent)
    p.qed(below_tangent)


@derives(CLAIM, "slope")
def slope(p: Proof) -> None:
    """Use the rule for the derivative of an inverse. H is strictly increasing, as it lies above its tangents."""
    is_in_support = p.by(R_inverts_H(t=t))
    slope_of_H = p.by(hazard_is_slope(x=R(t)), is_in_support)
    p.defining.append(slope_of_H)
    # If g is strictly increasing from a on, and f is its inverse above c, then f′(t) = 1/g′(f(t)) where g′ > 0.
    inverse_rule = INVERSE(g=Fn(y, H(y)), f=Fn(y, R(y)), a=0, c=0, t=t)
    # The claim's x is positive. The rule's premise about every point is shown at the theory's x, which is any number.
    p.qed(slope_of_H, p.by(inverse_rule, slope_of_H, H_above_tangent, R_inverts_H(t=terms.x)))
