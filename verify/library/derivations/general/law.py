"""What Assumption 1 says of a law's cumulative hazard H, and of its inverse R.

For a law with the distribution function F, H is −log(1 − F). The paper's Assumption 1 is that the support is [0, ∞),
and that the hazard rate h = H′ never falls and is at least L > 0. So H is convex with a slope of at least L, and R is
concave with a slope of at most 1/L. A draw from the law is R of a standard exponential. That is why, in the later
files, the exponential law of rate L is the worst case: it has R(t) = t/L.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from bounds.symbols import L
from verify.proofs.formulas import Both, Equal, Fn, If
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Line, Proof, definition, definition_body
from verify.proofs.theory.rules import QUANTILE
from verify.proofs.theory.terms import Assumption1, H, R, between, e, h, has_slope, law, t, u, x, y, z

RISING_HAZARD = Assumption1(law, L)
"""The premise that the law meets Assumption 1, with a hazard rate of at least L."""


def _assumption_unfolded(p: Proof) -> Line:
    """Add a line that writes out Assumption 1, for a lemma that has it as its first premise.

    The line has three "for all" clauses, which `which` counts from 0: H is 0 up to 0, h is the slope of H and at least
    L, and h never falls.
    """
    assumption, *_ = p.given
    return p.have(definition_body(RISING_HAZARD), assumption, definition(RISING_HAZARD))


@lemma("the support starts at 0", RISING_HAZARD, shows=Equal(R(0), 0) & If(x <= 0, Equal(H(x), 0)))
def support_starts_at_0(p: Proof) -> None:
    """This is a clause of Assumption 1."""
    p.qed(_assumption_unfolded(p).at(x))


@lemma("the hazard is the slope of H", RISING_HAZARD, x >= 0, shows=has_slope(Fn(y, H(y)), x, h(x)) & (h(x) >= L))
def hazard_is_slope(p: Proof) -> None:
    """This is a clause of Assumption 1."""
    p.qed(_assumption_unfolded(p).at(x, which=1))


@lemma("the hazard rises", RISING_HAZARD, shows=If(between(0, x, y), h(x) <= h(y)))
def hazard_rises(p: Proof) -> None:
    """This is a clause of Assumption 1."""
    p.qed(_assumption_unfolded(p).at(x, y, which=2))


@lemma("H lies above its tangents", RISING_HAZARD, x >= 0, y >= 0, shows=(H(x) + h(x) * (y - x) <= H(y)) & (h(x) >= L))
def H_above_tangent(p: Proof) -> None:
    """H is convex: H(z) − h(x)·z has the derivative h(z) − h(x), so it is least at z = x."""
    slope_is_hazard = p.have(If(z >= 0, has_slope(Fn(y, H(y)), z, h(z))), hazard_is_slope(x=z))
    with p.suppose(x <= y):
        to_the_right = p.rises(z, H(z) - h(x) * z, x, y, slope_is_hazard, hazard_rises(y=z))
    with p.suppose(y <= x):
        to_the_left = p.rises(z, h(x) * z - H(z), y, x, slope_is_hazard, hazard_rises(x=z, y=x))
    p.qed(to_the_right, to_the_left, hazard_is_slope)


@lemma("R inverts H", RISING_HAZARD, t >= 0, shows=(R(t) >= 0) & Equal(H(R(t)), t))
def R_inverts_H(p: Proof) -> None:
    """For t > 0 this holds of the quantile function of any continuous law. At t = 0, both R and H are 0."""
    p.qed(QUANTILE(x=0), support_starts_at_0(x=R(t)))


@lemma(
    "R lies below its tangents",
    RISING_HAZARD,
    t >= 0,
    u >= 0,
    shows=(h(R(t)) * (R(u) - R(t)) <= u - t) & (h(R(t)) >= L),
    generalises="proposition3",
)
def R_below_tangent(p: Proof) -> None:
    """R is concave, with the slope 1/h(R(t)) at t. This is the tangent bound on H, at the points R(t) and R(u)."""
    inverse_at_t = p.by(R_inverts_H)
    inverse_at_u = p.by(R_inverts_H(t=u))
    above_tangent = p.by(H_above_tangent(x=R(t), y=R(u)), inverse_at_t, inverse_at_u)
    p.qed(inverse_at_t, inverse_at_u, above_tangent)


@lemma(
    "R rises, with a slope of at most 1/L",
    RISING_HAZARD,
    between(0, t, u),
    shows=Both(R(t) <= R(u), If(t < u, R(t) < R(u)), L * (R(u) - R(t)) <= u - t),
)
def increments_of_R(p: Proof) -> None:
    """The tangent at t bounds R(u) − R(t) from above, and the tangent at u bounds it from below."""
    p.qed(R_below_tangent, R_below_tangent(t=u, u=t))


@lemma("a gap in R needs a gap in t", RISING_HAZARD, t >= 0, u >= 0, e > 0, shows=If(R(u) - R(t) >= e, u - t >= L * e))
def gap_needed(p: Proof) -> None:
    """R has a slope of at most 1/L, so it rises by e only across an interval of length at least L·e."""
    p.qed(R_below_tangent)


_later_increment_is_less = R(u + z) - R(u) <= R(t + z) - R(t)


@lemma(
    "of two separate chords of R, the later is flatter",
    RISING_HAZARD,
    t >= 0,
    z >= 0,
    t + z <= u,
    shows=_later_increment_is_less,
)
def later_chord_is_flatter(p: Proof) -> None:
    """R's slope at t + z is at most that of the earlier chord, and at least its slope at u, which bounds the later."""
    slopes_fall = p.have(
        h(R(t + z)) <= h(R(u)), R_inverts_H(t=t + z), increments_of_R(t=t + z), hazard_rises(x=R(t + z), y=R(u))
    )
    p.qed(slopes_fall, R_below_tangent(t=t + z, u=t), R_below_tangent(t=u, u=u + z))


@lemma("the increments of R fall", RISING_HAZARD, between(0, t, u), z >= 0, shows=_later_increment_is_less)
def increments_fall(p: Proof) -> None:
    """Of two intervals of length z, R rises no more across the later one than across the earlier.

    If [t, t + z] and [u, u + z] overlap, cancel what they share. That leaves [t, u] and [t + z, u + z], which are
    separate.
    """
    p.qed(later_chord_is_flatter, later_chord_is_flatter(u=t + z, z=u - t))
