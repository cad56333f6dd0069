"""Formulas from the whole grammar, and their values by Python's own evaluation of the text in mpmath."""

import ast
import re
from itertools import pairwise

import mpmath as mp

NUMBERS = ("1", "2", "3", "0.5", "0.1", "1.5", "2.5", "1/3", "0.7", "10", "0.01", "pi", "e", "log(2)", "1e3", "1e-4")
FUNCTIONS = ("sqrt", "exp", "log", "ln", "log1p", "expm1", "sin", "cos", "sinh", "cosh", "tanh", "atan", "erf", "erfc")
BRANCHING = ("abs", "floor", "ceil")


def anything(rng, depth):
    """Any formula. Many are undefined or negative somewhere."""
    if depth == 0:
        return rng.choice(("x", "x", "x", f"(x - {rng.choice(NUMBERS)})", f"({rng.choice(NUMBERS)})"))
    a, b = anything(rng, depth - 1), anything(rng, rng.randrange(depth))
    function = rng.choice(FUNCTIONS + 2 * BRANCHING)
    guarded = f"abs({a})" if function in ("sqrt", "log", "ln", "log1p") and rng.random() < 0.8 else a
    return rng.choice(
        (
            *[f"{function}({guarded})"] * 4,
            *[f"({a} {rng.choice('+-*/')} {b})"] * 3,
            f"({a}){rng.choice(('**', '^'))}{rng.choice(('2', '3', '-1', '0.5', '(-2)'))}",
            f"(1 + abs({a}))**tanh({b})",
            f"(-{a})",
            f"{rng.choice(('min', 'max'))}({a}, {b}{rng.choice(('', ', 1'))})",
            f"({a} if {condition(rng, depth - 1)} else {b})",
        )
    )


def condition(rng, depth):
    def comparison():
        relation = rng.choice(("<", "<=", ">", ">=", "<", ">", "==", "!="))
        return f"{anything(rng, depth)} {relation} {rng.choice(NUMBERS)}"

    first, second = comparison(), comparison()
    return rng.choice((first, first, f"0.2 < {first}", f"not {first}", f"{first} and {second}", f"{first} or {second}"))


def rising(rng, depth):
    """A formula that is at least 0 and never falls."""
    c = f"({rng.choice(NUMBERS[:-2])})"
    if depth == 0:
        return rng.choice(("x", f"{c}*x", f"max(0, x - {c})", f"(abs(x - {c}) + x)", "(exp(x) - 1)/x", "x/(1 + x)"))
    a, b = rising(rng, depth - 1), rising(rng, rng.randrange(depth))
    function = rng.choice(("sqrt", "log1p", "tanh", "atan", "erf", "floor", "ceil", "floor", "ceil", "sinh", "exp"))
    return rng.choice(
        (
            *[f"{function}({a})"] * 3,
            f"({a} + {b})",
            f"{a}*{b}",
            f"({a})**{rng.choice(('2', '1.5', '0.5'))}",
            f"min({a}, {c})",
            f"max({a}, {b}, {c})",
            f"({a} if {b} < {c} else {a} + {c})",
        )
    )


def formula(rng):
    """A formula, and whether it is known never to fall."""
    if rng.random() < 0.4:
        return f"{rng.choice(('0', *NUMBERS[:8]))} + {rising(rng, rng.randint(1, 3))}", True
    shape = rng.choice(("{}", "1 + abs({})", "0.5 + ({})**2", "max(0.7, {})", "2 + tanh({})", "x + abs({})"))
    return shape.format(anything(rng, rng.randint(1, 3))), False


class Plain:
    """The hazard in the text. Its jumps and corners are found by watching which branches Python takes."""

    def __init__(self, text):
        class Watch(ast.NodeTransformer):
            def visit_Compare(self, node):
                self.generic_visit(node)
                sides = [node.left, *node.comparators]
                links = [ast.Compare(a, [op], [b]) for (a, b), op in zip(pairwise(sides), node.ops, strict=True)]
                return ast.Call(ast.Name("every", ast.Load()), links, [])

        exact = re.sub(r"(?<![a-z\d])\d+\.?\d*(e-?\d+)?", r"mpf('\g<0>')", text.replace("^", "**"))
        self._code = compile(ast.fix_missing_locations(Watch().visit(ast.parse(exact, mode="eval"))), "", "eval")
        self._names = {name: self._real(getattr(mp, name)) for name in FUNCTIONS} | {
            "mpf": mp.mpf,
            "pi": mp.pi,
            "e": mp.e,
            "every": lambda *links: all(self._seen(links)),
            "floor": lambda a: self._seen(mp.floor(a)),
            "ceil": lambda a: self._seen(mp.ceil(a)),
            "abs": lambda a: -a if self._seen(a < 0) else a,
            "min": lambda *all_: all_[self._seen(all_.index(min(all_)))],
            "max": lambda *all_: all_[self._seen(all_.index(max(all_)))],
        }

    @staticmethod
    def _real(function):
        def call(value):
            if abs(value) > 1e9 and function not in (mp.log, mp.log1p, mp.sqrt, mp.atan, mp.tanh, mp.erf):
                raise OverflowError
            if not isinstance(result := function(value), mp.mpf) or mp.isinf(result):
                raise ValueError
            if function in (mp.tanh, mp.erf) and abs(result) == 1:  # a limit that is never reached
                return result * (1 - 2**16 * mp.eps)
            return result

        return call

    def _seen(self, branch):
        self._branches.append(branch)
        return branch

    def __call__(self, x):
        """The value, or None where there is no real one. `OverflowError` where mpmath would take too long."""
        self._branches = []
        try:
            with mp.workdps(40 + (4 * int(-mp.log10(x)) if x < 1 else int(mp.log10(x)))):
                value = eval(self._code, self._names, {"x": mp.mpf(x)})
        except (ZeroDivisionError, ValueError, TypeError):
            return None
        return +value if isinstance(value, mp.mpf) else None

    def branches(self, x):
        self(x)
        return self._branches

    def breaks(self, end, most=60):
        """Where the branches change below `end`, or None if that is too often."""
        grid = sorted({*(end * 2.0**-i for i in range(8, 60, 2)), *(end * i / 397 for i in range(1, 398))})
        marks = [(mp.mpf(x), self.branches(x)) for x in grid]
        found, spans = [], list(pairwise(marks))
        while spans and len(found) <= most:
            (low, before), (high, after) = spans.pop()
            if before != after and high - low < 1e-19 * high:
                found.append(low)
            elif before != after:
                middle = (low + high) / 2, self.branches((low + high) / 2)
                spans += [((low, before), middle), (middle, (high, after))]
        return None if spans else sorted(found)

    def integral(self, end, breaks):
        """H(end) and the error that mpmath claims for it."""
        points = sorted(
            {0, *(end * share for share in (1e-4, 0.01, 0.1, 0.3, 0.6, 1)), *(b for b in breaks if b < end)}
        )
        return mp.quad(lambda x: self(x) or 0, points, error=True, maxdegree=5)
