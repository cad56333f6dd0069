"""Proposition 3: R inverts H, which lies above its tangents."""

from bounds.symbols import t, x
from verify.library.derivations.general.law import concave, hazard, inverts, tangent
from verify.library.paper.proposition3 import CLAIM
from verify.proofs.formulas import Fn
from verify.proofs.tactics.lemmas import derives
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import INVERSE
from verify.proofs.theory.terms import H, R, y
from verify.proofs.theory.terms import x as point


@derives(CLAIM, "concave")
def below_tangents(p: Proof) -> None:
    p.defining.append(below := p.by(concave(t=t, u=t + x)))
    p.qed(below)


@derives(CLAIM, "slope")
def slope(p: Proof) -> None:
    inside = p.by(inverts(t=t))
    steep = p.by(hazard(x=R(t)), inside)
    inverse = INVERSE(g=Fn(y, H(y)), f=Fn(y, R(y)), a=0, c=0, t=t)
    p.defining.append(steep)
    p.qed(steep, p.by(inverse, steep, tangent, inverts(t=point)))
