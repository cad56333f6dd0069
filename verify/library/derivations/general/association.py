"""An order statistic and the spacing above it are negatively associated: Proposition 4, for all monotone functions.

X(k + 1) is the (k + 1)-th largest of n draws, and S(k) = X(k) − X(k + 1). Under Assumption 1, a larger X(k + 1) comes
with a higher hazard rate, and so with a smaller spacing. Hence E[f(X(k + 1))·g(S(k))] ≤ E[f(X(k + 1))]·E[g(S(k))] if f
and g are both non-increasing (a = 1, as in the paper) or both non-decreasing (a = −1).

R inverts the law's cumulative hazard. In Rényi's representation, X(k) = R(Y(k)) and Y(k) = Y(k + 1) + Z(k)/k, where
Z(k) is a standard exponential that is independent of Y(k + 1). Assumption 1 (`RISING_HAZARD`) is that the support is
[0, ∞), and that the hazard rate never falls and is at least L > 0.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Expr

from bounds.symbols import k, n
from verify.library.derivations.general.law import RISING_HAZARD, R_inverts_H, increments_fall, increments_of_R
from verify.library.derivations.general.means import linear
from verify.library.derivations.general.sample import renyi, spacing_representation
from verify.proofs.formulas import Both, Equal, Fn, Formula, If, TermLike
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.names import Name
from verify.proofs.theory.rules import HARRIS, f, g
from verify.proofs.theory.terms import E, Integrable, R, S, X, Y, Z, a, between, for_all, u, v, x, y


def falls(function: Name | Fn, sign: TermLike = a) -> Formula:
    """Return the formula that says sign·function never rises on [0, ∞)."""
    return for_all(x, y, If(between(0, x, y), sign * function(y) <= sign * function(x)))


def _spacing_from(start: Expr, step: Expr) -> Expr:
    """Return what S(k) is when Y(k + 1) = start and Z(k) = step, in Rényi's representation."""
    return R(start + step / k) - R(start)


_of_statistic = f(X(k + 1))
_of_spacing = g(S(k))


@lemma(
    "negative association, for any monotone functions",
    RISING_HAZARD,
    Both(k < n, Equal(a, 1) | Equal(a, -1)),
    falls(f),
    falls(g),
    Both(Integrable(_of_statistic), Integrable(_of_spacing), Integrable(_of_statistic * _of_spacing)),
    generalises="proposition4",
    shows=E(_of_statistic * _of_spacing) <= E(_of_statistic) * E(_of_spacing),
)
def association(p: Proof) -> None:
    """Write both factors as functions of the independent Y(k + 1) and Z(k), and apply Harris' inequality.

    X(k + 1) rises with Y(k + 1), and does not depend on Z(k). As R is concave, the spacing falls with Y(k + 1) and
    rises with Z(k). So with Z(k) ordered backwards, the two move in opposite directions in each variable.
    """
    _, _, f_is_monotone, g_is_monotone, _ = p.given

    # Rewriting in Y(k + 1) and Z(k) changes none of the three means.
    representation = p.by(renyi(k))
    new_f = f(R(Y(k + 1)))
    new_g = g(_spacing_from(Y(k + 1), Z(k)))
    same_values = p.have(Equal(new_f, _of_statistic) & Equal(new_g, _of_spacing), renyi(k + 1), spacing_representation)
    rewritings = ((new_f, _of_statistic), (new_g, _of_spacing), (new_f * new_g, _of_statistic * _of_spacing))
    same_means = [p.by(linear(new, (1, old)), same_values) for new, old in rewritings]

    # Compare the factors at two values (x, u) and (y, v) of the pair (Y(k + 1), Z(k)), where x ≤ y and v ≤ u.
    with p.suppose(between(0, x, y)):
        f_falls = p.have(
            a * f(R(y)) <= a * f(R(x)), f_is_monotone.at(R(x), R(y)), R_inverts_H(t=x), increments_of_R(t=x, u=y)
        )
    with p.suppose(between(0, x, y), between(0, v, u)):
        narrow, wide = _spacing_from(y, v), _spacing_from(x, u)
        # The three citations give in turn: 0 ≤ narrow; narrow ≤ the spacing from (x, v), as R is concave; and that is
        # at most wide, as R rises.
        spacing_shrinks = p.have(
            between(0, narrow, wide),
            increments_of_R(t=y, u=y + v / k),
            increments_fall(t=x, u=y, z=v / k),
            increments_of_R(t=x + v / k, u=x + u / k),
        )
        g_rises = p.have(a * g(wide) <= a * g(narrow), spacing_shrinks, g_is_monotone.at(narrow, wide))

    # The rule says that E[f·g] ≤ E[f]·E[g] for functions of independent U and V, if f falls and g rises as a·U and c·V
    # rise. They need do so only where D(U) and G(V) hold. With c = −a, the step from (x, u) to (y, v) above is such a
    # rise for a = 1. For a = −1 it is the reverse, so each comparison is cited again with the points exchanged.
    harris = HARRIS(
        U=Y(k + 1),
        V=Z(k),
        c=-a,
        f=Fn(x, Fn(u, f(R(x)))),
        g=Fn(x, Fn(u, g(_spacing_from(x, u)))),
        D=Fn(x, x >= 0),
        G=Fn(u, u >= 0),
    )
    inequality = p.by(harris, representation, f_falls, f_falls(x=y, y=x), g_rises, g_rises(x=y, y=x, u=v, v=u))
    p.qed(inequality, *same_means)
