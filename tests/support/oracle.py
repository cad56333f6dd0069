"""A second evaluator of the language of claims, which shares no code with the product.

`Point(dist, n=..., k=...).value(text)` is the value of a term, and `is_counterexample` says whether a claim is false at
a point. The tests of the search and of automatic proofs use `is_counterexample` to confirm that their false claims are
false, and that the search's counterexamples are real. The tests in tests/verify/checking compare the product's values
with `Point`.

The product parses a claim into SymPy, rewrites it, and integrates adaptively. Here the text is run as Python on NumPy
arrays, so it must be a test's own. The laws come from `scipy_laws.py`, and P, E and Var from `order_integrals.py`.
Values are good to about six digits for one order statistic and four for two, unless a tail is very heavy.
docs/claims.md defines the language. In it X(k) is the k-th largest of n draws, and S(k) is X(k) - X(k+1).
"""

import ast
import math
from fnmatch import fnmatch
from fractions import Fraction
from functools import cache, reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special

from tests.support.order_integrals import OrderIntegrals
from tests.support.scipy_laws import law_named, looks_like

_MARGIN = 2e-4
"""A statement counts as false only if it fails by this share of its smaller side, to allow for the grids' error."""

_NUMPY_NAMES = ("sqrt", "exp", "log", "floor", "ceil", "abs", "pi", "e", "tanh", "sin")

_ABBREVIATIONS = {
    "Q": "quantile(tau)",
    "Q_hat": "estimate()",
    "mean": "moment(0, 1)",
    "sd": "sqrt(moment(mean, 2))",
    "L": "h(0.0)",
    "h_q": "h(Q)",
    "v_r": "2/(k*L**2)",
    "c_r": "2/(k*L)",
    "v_l": "2*(n-k+1)/((k-1)*L)**2",
}
"""The language's built-in names, in more basic terms. L is the least hazard, which is h(0) if h never falls."""

_DEVIATIONS = {
    "order-right": "X(k) - E(X(k))",
    "order-left": "E(X(k)) - X(k)",
    "quantile-right": "Q_hat - Q",
    "quantile-left": "Q - Q_hat",
}
"""The deviation that each value of a claim's key `tail` is about."""


def _parse(text):
    return ast.parse(str(text), mode="eval").body


class _ForArrays(ast.NodeTransformer):
    """Rewrites the text of a claim as Python that works on arrays."""

    def __init__(self, definitions):
        self.definitions = definitions

    def visit_Name(self, node):
        """Write out a defined name."""
        if node.id in self.definitions:
            return self.visit(_parse(self.definitions[node.id]))
        return node

    def visit_Call(self, node):
        """Turn the argument of P, E or Var into a function, which the integral can call at its own nodes."""
        self.generic_visit(node)
        if node.func.id in ("P", "E", "Var"):
            (argument,) = node.args
            return _parse(f"{node.func.id}(lambda: {ast.unparse(argument)})")
        return node

    def visit_BoolOp(self, node):
        operator = " & " if isinstance(node.op, ast.And) else " | "
        return _parse(operator.join(f"({ast.unparse(self.visit(operand))})" for operand in node.values))

    def visit_UnaryOp(self, node):
        self.generic_visit(node)
        if isinstance(node.op, ast.Not):
            return _parse(f"negated({ast.unparse(node.operand)})")
        return node

    def visit_Compare(self, node):
        """Split a chain such as a < b < c into its links, and let == allow for rounding."""
        self.generic_visit(node)
        links = []
        for (left, right), relation in zip(pairwise([node.left, *node.comparators]), node.ops, strict=True):
            if isinstance(relation, ast.Eq):
                links.append(ast.Call(ast.Name("equal"), [left, right], []))
            else:
                links.append(ast.Compare(left, [relation], [right]))
        return _parse(" & ".join(f"({ast.unparse(link)})" for link in links))


class Sides(NamedTuple):
    """The two sides of a statement, and whether it fails by more than `_MARGIN`."""

    left: float
    right: float
    is_false: bool


def _rank_and_weight(estimator, n, tau):
    """Return the k and the w for which an estimator of the quantile is X(k) + w·(X(k-1) - X(k))."""
    if estimator == "linear":
        below, weight = divmod((n - 1) * tau, 1)
        return n - below, float(weight)
    rank_in_the_paper = math.floor(n * (1 - tau))
    return {"paper": rank_in_the_paper, "inverse-cdf": rank_in_the_paper + 1}[estimator], 0


def _harmonic(count, power=1):
    """Return the sum of 1/j**power for j from 1 to `count`."""
    if power == 1:
        return special.digamma(count + 1) + np.euler_gamma
    return special.zeta(power) - special.zeta(power, count + 1)


class Point:
    """A law and a value for each parameter. `let` and `estimator` are the keys of a claim with those names."""

    def __init__(self, dist, let=None, estimator="paper", **params):
        self.law = law_named(dist)
        self.let = let or {}
        exact = {"lam" if name == "lambda" else name: Fraction(str(value)) for name, value in params.items()}
        self.n = int(exact.get("n", 1))
        self.weight = 0
        if "tau" in exact and "n" in exact:
            exact["k"], self.weight = _rank_and_weight(estimator, self.n, exact["tau"])
        self.params = {name: float(value) for name, value in exact.items()}
        self.integrals = OrderIntegrals(self.law, self.n)

    def value(self, text):
        """Return the value of a term, or the truth of a condition."""
        tree = _ForArrays(self.let | _ABBREVIATIONS).visit(_parse(text))
        with np.errstate(all="ignore"):
            return eval(ast.unparse(tree), self._namespace())

    def sides(self, statement):
        """Evaluate a statement that compares two terms."""
        comparison = _parse(statement)
        left = float(self.value(ast.unparse(comparison.left)))
        right = float(self.value(ast.unparse(comparison.comparators[0])))
        match comparison.ops[0]:
            case ast.Eq():
                excess = abs(left - right)
            case ast.Gt() | ast.GtE():
                excess = right - left
            case _:
                excess = left - right
        return Sides(left, right, is_false=excess > _MARGIN * min(abs(left), abs(right)))

    def _estimate(self):
        k, X = self.params["k"], self.integrals.X
        if not self.weight:  # to read X(k - 1) would make it an integral over two order statistics
            return X(k)
        return X(k) + self.weight * (X(k - 1) - X(k))

    def _namespace(self):
        law, integrals = self.law, self.integrals
        return {
            **{name: getattr(np, name) for name in _NUMPY_NAMES},
            **self.params,
            "min": lambda *terms: reduce(np.minimum, terms),
            "max": lambda *terms: reduce(np.maximum, terms),
            "negated": np.logical_not,
            "equal": lambda left, right: math.isclose(left, right, rel_tol=1e-6),
            "X": integrals.X,
            "S": lambda rank: integrals.X(rank) - integrals.X(rank + 1),
            "estimate": self._estimate,
            "P": integrals.probability,
            "E": integrals.mean,
            "Var": integrals.variance,
            "F": law.cdf,
            "f": law.pdf,
            "h": lambda x: law.pdf(x) / law.sf(x),
            "quantile": law.ppf,
            "harmonic": _harmonic,
            "moment": cache(integrals.moment),
        }


def is_counterexample(keys, dist, **params):
    """Return whether a claim applies to this law and these parameters, and is false there.

    `keys` is the claim's table in a claim file.
    """
    point = Point(dist, keys.get("let"), keys.get("estimator", "paper"), **params)
    laws = keys.get("laws", "assumption-1")
    if isinstance(laws, str):
        covers_the_law = looks_like(point.law, laws)
    else:
        covers_the_law = any(fnmatch(dist, pattern) for pattern in laws)
    conditions = (keys.get("where", "True"), *keys.get("free", {}).values())
    meets_the_conditions = all(point.value(condition) for condition in conditions)
    statement = keys.get("statement") or f"P({_DEVIATIONS[keys['tail']]} >= {keys['radius']}) <= {keys['bound']}"
    return bool(covers_the_law and meets_the_conditions and point.sides(statement).is_false)
