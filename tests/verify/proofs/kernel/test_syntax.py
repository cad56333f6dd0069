"""The kernel refuses what is ill formed. Each case here would otherwise be a way to something false."""

import pytest
import sympy as sp

from verify.proofs.formulas import AtMost, Both, Each, Equal, Fn, ForAll, If, Less, Not, Refused, Root, Term, When
from verify.proofs.kernel import facts
from verify.proofs.kernel.smtlib import _Unknown
from verify.proofs.theory.names import define, variable
from verify.proofs.theory.rules import A, U, g
from verify.proofs.theory.terms import E, Largest, P, Sum, family_of, for_all, i, j, x, y


class SaysItIsPositive(Term):
    is_positive, meaning = True, ((), sp.Integer(-1))


class SignedVariable(Term):
    is_positive = is_variable = True


class Disguised(type(g(x))):
    is_positive = True


@pytest.mark.parametrize(
    "formula",
    [
        lambda: If(Less(0, 1), Less(1, 0), Less(1, 0)),
        lambda: If(Less(0, 1)),
        lambda: If(x, Less(0, 1)),
        lambda: Not(Less(1, 0), Less(0, 1)),
        lambda: Not(),
        lambda: Less(0, 1, 0),
        lambda: Less(A, 1),
        lambda: Equal(Fn(x, x), Fn(x, x)),
        lambda: Both(Less(0, 1), x),
        lambda: Equal(Root(x, 0), 1),
        lambda: Equal(Root(x, -2), 1),
        lambda: Equal(Root(x, sp.S.Half), 1),
        lambda: Equal(Root(x, y), 1),
        lambda: ForAll(Less(0, x)),
        lambda: ForAll(Fn(x, x)),
        lambda: Less(0, P(x)),
        lambda: Less(0, P(A, A)),
        lambda: Less(0, E(A)),
        lambda: Less(0, When(x, 1, 0)),
        lambda: Less(0, Sum(x)),
        lambda: Less(0, Largest(family_of(i, i, 1, 2))),
        lambda: Less(0, Sum(Each(Fn(i, i), Fn(i, i), sp.S.One, sp.S.One))),
        lambda: Less(0, SaysItIsPositive()),
        lambda: Less(0, SignedVariable(x)),
        lambda: Less(0, Disguised(x)),
        lambda: Less(0, _Unknown("x0", real=True)),
        lambda: Less(0, sp.Symbol("p", prime=True)),
        lambda: Less(0, sp.gamma(sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1)),
        lambda: sp.Basic.__new__(Equal, x * sp.Pow(x + 1, -1), sp.S.One),
        lambda: sp.Basic.__new__(AtMost, sp.log(x), x),
    ],
)
def test_an_ill_formed_formula_is_refused(formula):
    with pytest.raises(Refused):
        facts.assume(formula())


@pytest.mark.parametrize(
    "definition",
    [
        lambda: define("Mean", (type(U),), E(U)),
        lambda: define("Mean", (U,), E(U)),
        lambda: define("Twice", (x, x), x),
        lambda: define("Shifted", (x + 1,), x),
        lambda: define("Function", (), Fn(x, x)),
        lambda: define("Escaped", (), for_all(x, x > 0).condition.body),
        lambda: variable("g", SaysItIsPositive),
        lambda: facts.unfold(SaysItIsPositive()),
        lambda: facts.unfold(define("Hidden", (), SaysItIsPositive() + 1)()),
        lambda: facts.unfold(define("Double", (x,), 2 * x)(1, 2)),
        lambda: facts.instantiate(facts.arithmetic(Equal(g(x), g(x))), {g: Fn(y, SaysItIsPositive())}),
    ],
)
def test_an_ill_formed_definition_is_refused(definition):
    with pytest.raises(Refused):
        definition()


def test_a_definition_cannot_be_changed_afterwards():
    double = define("Double", (j,), 2 * j)
    double.meaning = ((j,), 3 * j)
    assert facts.unfold(double(1)).formula == Equal(double(1), 2)
