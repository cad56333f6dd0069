"""What the form of a clause of `where` shows: what it depends on, and how hard it is to make true.

`where` is the condition under which an inequality is claimed. `region` uses these answers to *move* a point, one
parameter at a time, until it meets that condition. A `Root` stands for an equation's solution that has no closed form.

The questions are asked again at every point and for every law, and SymPy is slow, so most answers are cached.
"""

from functools import lru_cache

import sympy as sp

from bounds.symbols import b_upper, h_q, k
from verify.checking.models.base import SYMBOLS_WITH_B
from verify.checking.models.roots import Root
from verify.claims.definitions import unfolded
from verify.claims.quantities import Quantity
from verify.claims.terms import Finite, Functional, LawDeviation, LawMean, OfLaw, Q_hat, Random, harmonic

_TRANSPARENT_TERMS = (Functional, OfLaw, LawMean, LawDeviation, harmonic, Finite, Root)
"""The terms whose arguments show all the parameters that they depend on."""


def is_costly(condition: sp.Basic) -> bool:
    """Whether the condition has a `Root`, or an equality in a P, E, Var or function of the law. Both are slow."""
    if condition.has(Root):
        return True
    # An equality with a floor is exempt, since `region` first tries to meet it by guessing round values.
    return any(equality.has(Functional, OfLaw) and not equality.has(sp.floor) for equality in condition.atoms(sp.Eq))


def is_about_existence(clause: sp.Basic) -> bool:
    """Whether the clause says that an equality has a solution. Where that fails, nothing shows which way to move."""
    return isinstance(clause, sp.Eq) and isinstance(clause.lhs, Finite)


@lru_cache(maxsize=4096)
def difference_of(comparison: sp.Rel) -> sp.Expr:
    """Return the left side minus the right, whose sign says whether the comparison is true."""
    return comparison.lhs - comparison.rhs


@lru_cache(maxsize=4096)
def symbols_of(expr: sp.Basic) -> frozenset[sp.Symbol]:
    return frozenset(expr.free_symbols)


@lru_cache(maxsize=4096)
def dependencies_of(expr: sp.Basic) -> frozenset[str]:
    """Return the names that a formula's value may depend on, whether or not they are written in it."""
    plain = unfolded(expr)
    names = {symbol.name for symbol in plain.free_symbols}
    if plain.has(Random):
        names.add("n")
    if plain.has(h_q):  # the hazard at the τ-quantile
        names.add("tau")
    # A built-in quantity may use n, k and τ without showing them, as do the empirical quantile and the constant b.
    has_opaque_term = any(not isinstance(term, _TRANSPARENT_TERMS) for term in plain.atoms(Quantity))
    if has_opaque_term or plain.has(Q_hat, k, b_upper, *SYMBOLS_WITH_B):  # k may stand for an estimator's rank
        names |= {"n", "k", "tau"}
    return frozenset(names)


@lru_cache(maxsize=4096)
def depends_only_on(expr: sp.Basic, names: frozenset[str]) -> bool:
    """Whether the formula is arithmetic in the symbols with these names, and so needs no law."""
    return not expr.has(Quantity) and all(symbol.name in names for symbol in symbols_of(expr))


@lru_cache(maxsize=1024)
def in_order_of_testing(conjunction: sp.And) -> list[sp.Basic]:
    """Return the clauses, with those about the law last, as they may need the others in order to have a value.

    Among the clauses about the law, any that says that a root exists comes first.
    """
    clauses = sp.ordered(conjunction.args)
    return sorted(clauses, key=lambda clause: (clause.has(Quantity), not is_about_existence(clause)))
