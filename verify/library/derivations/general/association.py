"""Proposition 4 for all monotone functions. With a = 1 both fall, as in the paper, and with a = −1 both rise."""

from typing import Any

from bounds.symbols import k, n
from verify.library.derivations.general.law import RISING, increments, increments_fall, inverts
from verify.library.derivations.general.means import linear
from verify.library.derivations.general.sample import renyi, spacing
from verify.proofs.formulas import Both, Equal, Fn, If
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof
from verify.proofs.theory.rules import HARRIS, f, g
from verify.proofs.theory.terms import E, Integrable, R, S, X, Y, Z, a, between, for_all, u, v, x, y


def falls(function: Any, sign: Any = a) -> Any:
    return for_all(x, y, If(between(0, x, y), sign * function(y) <= sign * function(x)))


def _gap(below: Any, step: Any) -> Any:
    return R(below + step / k) - R(below)


_lower, _upper = f(X(k + 1)), g(S(k))


@lemma(
    "negative association, for any monotone functions",
    RISING,
    Both(k < n, Equal(a, 1) | Equal(a, -1)),
    falls(f),
    falls(g),
    Both(Integrable(_lower), Integrable(_upper), Integrable(_lower * _upper)),
    generalises="proposition4",
    shows=E(_lower * _upper) <= E(_lower) * E(_upper),
)
def association(p: Proof) -> None:
    parts = p.by(renyi(k))
    lower, upper = f(R(Y(k + 1))), g(_gap(Y(k + 1), Z(k)))
    same = p.have(Equal(lower, _lower) & Equal(upper, _upper), renyi(k + 1), spacing)
    pairs = ((lower, _lower), (upper, _upper), (lower * upper, _lower * _upper))
    means = [p.by(linear(new, (1, old)), same) for new, old in pairs]
    with p.suppose(between(0, x, y)):
        level = p.have(a * f(R(y)) <= a * f(R(x)), p.given[2].at(R(x), R(y)), inverts(t=x), increments(t=x, u=y))
    with p.suppose(between(0, x, y), between(0, v, u)):
        narrower = p.have(
            between(0, _gap(y, v), _gap(x, u)),
            increments(t=y, u=y + v / k),
            increments_fall(t=x, u=y, z=v / k),
            increments(t=x + v / k, u=x + u / k),
        )
        gap = p.have(a * g(_gap(x, u)) <= a * g(_gap(y, v)), narrower, p.given[3].at(_gap(y, v), _gap(x, u)))
    harris = HARRIS(
        U=Y(k + 1),
        V=Z(k),
        c=-a,
        f=Fn(x, Fn(u, f(R(x)))),
        g=Fn(x, Fn(u, g(_gap(x, u)))),
        D=Fn(x, x >= 0),
        G=Fn(u, u >= 0),
    )
    p.qed(p.by(harris, parts, level, level(x=y, y=x), gap, gap(x=y, y=x, u=v, v=u)), *means)
