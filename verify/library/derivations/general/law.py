"""What a rising hazard says of H and of its inverse R."""

from bounds.symbols import L
from verify.proofs.formulas import Both, Equal, Fn, If
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Line, Proof, definition, definition_body
from verify.proofs.theory.rules import QUANTILE
from verify.proofs.theory.terms import Assumption1, H, R, between, e, h, has_slope, law, t, u, x, y, z

RISING = Assumption1(law, L)


def _unfolded(p: Proof) -> Line:
    return p.have(definition_body(RISING), p.given[0], definition(RISING))


@lemma("the support starts at 0", RISING, shows=Equal(R(0), 0) & If(x <= 0, Equal(H(x), 0)))
def origin(p: Proof) -> None:
    p.qed(_unfolded(p).at(x))


@lemma("the hazard is the slope of H", RISING, x >= 0, shows=has_slope(Fn(y, H(y)), x, h(x)) & (h(x) >= L))
def hazard(p: Proof) -> None:
    p.qed(_unfolded(p).at(x, which=1))


@lemma("the hazard rises", RISING, shows=If(between(0, x, y), h(x) <= h(y)))
def hazard_rises(p: Proof) -> None:
    p.qed(_unfolded(p).at(x, y, which=2))


@lemma("H lies above its tangents", RISING, x >= 0, y >= 0, shows=(H(x) + h(x) * (y - x) <= H(y)) & (h(x) >= L))
def tangent(p: Proof) -> None:
    slope = p.have(If(z >= 0, has_slope(Fn(y, H(y)), z, h(z))), hazard(x=z))
    with p.suppose(x <= y):
        after = p.rises(z, H(z) - h(x) * z, x, y, slope, hazard_rises(y=z))
    with p.suppose(y <= x):
        before = p.rises(z, h(x) * z - H(z), y, x, slope, hazard_rises(x=z, y=x))
    p.qed(after, before, hazard)


@lemma("R inverts H", RISING, t >= 0, shows=(R(t) >= 0) & Equal(H(R(t)), t))
def inverts(p: Proof) -> None:
    p.qed(QUANTILE(x=0), origin(x=R(t)))


@lemma(
    "R lies below its tangents",
    RISING,
    t >= 0,
    u >= 0,
    shows=(h(R(t)) * (R(u) - R(t)) <= u - t) & (h(R(t)) >= L),
    generalises="proposition3",
)
def concave(p: Proof) -> None:
    there = p.by(inverts), p.by(inverts(t=u))
    p.qed(*there, p.by(tangent(x=R(t), y=R(u)), *there))


@lemma(
    "R rises, with a slope of at most 1/L",
    RISING,
    between(0, t, u),
    shows=Both(R(t) <= R(u), If(t < u, R(t) < R(u)), L * (R(u) - R(t)) <= u - t),
)
def increments(p: Proof) -> None:
    p.qed(concave, concave(t=u, u=t))


@lemma("a gap in R needs a gap in t", RISING, t >= 0, u >= 0, e > 0, shows=If(R(u) - R(t) >= e, u - t >= L * e))
def gap_needed(p: Proof) -> None:
    p.qed(concave)


_later_is_less = R(u + z) - R(u) <= R(t + z) - R(t)


@lemma("of two separate chords of R, the later is flatter", RISING, t >= 0, z >= 0, t + z <= u, shows=_later_is_less)
def chords(p: Proof) -> None:
    rises = p.have(h(R(t + z)) <= h(R(u)), inverts(t=t + z), increments(t=t + z), hazard_rises(x=R(t + z), y=R(u)))
    p.qed(rises, concave(t=t + z, u=t), concave(t=u, u=u + z))


@lemma("the increments of R fall", RISING, between(0, t, u), z >= 0, shows=_later_is_less)
def increments_fall(p: Proof) -> None:
    p.qed(chords, chords(u=t + z, z=u - t))
