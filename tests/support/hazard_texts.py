"""Random formulas for a hazard rate, and their values by Python's own evaluation of the text in mpmath.

A user can type a law as `hazard(TEXT)`. tests/bounds/formulas/test_typed_formulas.py draws such texts from
`random_hazard_text`, and compares the product's hazard, cumulative hazard and assumptions with what `MpmathHazard`
finds.

`MpmathHazard` uses neither the product nor SymPy, and rewrites no mathematics. It runs the text at 40 digits or more.
It finds jumps and corners by watching which branches the evaluation takes, where the product solves for them.
"""

import ast
import re
from itertools import pairwise

import mpmath as mp

NUMBERS = ("1", "2", "3", "0.5", "0.1", "1.5", "2.5", "1/3", "0.7", "10", "0.01", "pi", "e", "log(2)", "1e3", "1e-4")
FUNCTIONS = ("sqrt", "exp", "log", "ln", "log1p", "expm1", "sin", "cos", "sinh", "cosh", "tanh", "atan", "erf", "erfc")
BRANCHING = ("abs", "floor", "ceil")

_MAX_ARGUMENT = 1e9
"""mpmath takes too long beyond this, except in `_QUICK_AT_ANY_ARGUMENT`. It decides only which points are compared."""

_QUICK_AT_ANY_ARGUMENT = (mp.log, mp.log1p, mp.sqrt, mp.atan, mp.tanh, mp.erf)

_NUMBER = re.compile(r"(?<![a-z\d])\d+\.?\d*(e-?\d+)?")
"""A number in a text, but not the digit in a name such as log1p."""


# Generating texts. A candidate that is listed several times is that many times as likely.


def _any_formula(rng, depth):
    """Return a formula in x from the whole grammar. Many are undefined or negative somewhere."""
    if depth == 0:
        return rng.choice(("x", "x", "x", f"(x - {rng.choice(NUMBERS)})", f"({rng.choice(NUMBERS)})"))
    first = _any_formula(rng, depth - 1)
    second = _any_formula(rng, rng.randrange(depth))
    function = rng.choice(FUNCTIONS + 2 * BRANCHING)
    has_limited_domain = function in ("sqrt", "log", "ln", "log1p")
    argument = f"abs({first})" if has_limited_domain and rng.random() < 0.8 else first
    candidates = (
        *[f"{function}({argument})"] * 4,
        *[f"({first} {rng.choice('+-*/')} {second})"] * 3,
        f"({first}){rng.choice(('**', '^'))}{rng.choice(('2', '3', '-1', '0.5', '(-2)'))}",
        f"(1 + abs({first}))**tanh({second})",
        f"(-{first})",
        f"{rng.choice(('min', 'max'))}({first}, {second}{rng.choice(('', ', 1'))})",
        f"({first} if {_condition(rng, depth - 1)} else {second})",
    )
    return rng.choice(candidates)


def _condition(rng, depth):
    def comparison():
        relation = rng.choice(("<", "<=", ">", ">=", "<", ">", "==", "!="))
        return f"{_any_formula(rng, depth)} {relation} {rng.choice(NUMBERS)}"

    first, second = comparison(), comparison()
    return rng.choice((first, first, f"0.2 < {first}", f"not {first}", f"{first} and {second}", f"{first} or {second}"))


def _rising_formula(rng, depth):
    """Return a formula that is at least 0 and never falls, for x > 0. Each operation here keeps both properties."""
    c = f"({rng.choice(NUMBERS[:-2])})"  # a positive constant of moderate size
    if depth == 0:
        return rng.choice(("x", f"{c}*x", f"max(0, x - {c})", f"(abs(x - {c}) + x)", "(exp(x) - 1)/x", "x/(1 + x)"))
    first = _rising_formula(rng, depth - 1)
    second = _rising_formula(rng, rng.randrange(depth))
    function = rng.choice(("sqrt", "log1p", "tanh", "atan", "erf", "floor", "ceil", "floor", "ceil", "sinh", "exp"))
    candidates = (
        *[f"{function}({first})"] * 3,
        f"({first} + {second})",
        f"{first}*{second}",
        f"({first})**{rng.choice(('2', '1.5', '0.5'))}",
        f"min({first}, {c})",
        f"max({first}, {second}, {c})",
        f"({first} if {second} < {c} else {first} + {c})",
    )
    return rng.choice(candidates)


def random_hazard_text(rng):
    """Return the text of a hazard rate, and whether it is known never to fall."""
    if rng.random() < 0.4:
        offset = rng.choice(("0", *NUMBERS[:8]))
        return f"{offset} + {_rising_formula(rng, rng.randint(1, 3))}", True
    template = rng.choice(("{}", "1 + abs({})", "0.5 + ({})**2", "max(0.7, {})", "2 + tanh({})", "x + abs({})"))
    return template.format(_any_formula(rng, rng.randint(1, 3))), False


# Evaluating texts


class _RecordComparisons(ast.NodeTransformer):
    """Rewrites a < b < c as all_hold(a < b, b < c), so that the truth of each link can be recorded."""

    def visit_Compare(self, node):
        self.generic_visit(node)
        neighbours = pairwise([node.left, *node.comparators])
        links = [ast.Compare(left, [op], [right]) for (left, right), op in zip(neighbours, node.ops, strict=True)]
        return ast.Call(ast.Name("all_hold", ast.Load()), links, [])


def _real_valued(function):
    """Wrap a function of mpmath's so that it raises `ValueError` where its value is complex or infinite."""

    def call(argument):
        if abs(argument) > _MAX_ARGUMENT and function not in _QUICK_AT_ANY_ARGUMENT:
            raise OverflowError
        result = function(argument)
        if not isinstance(result, mp.mpf) or mp.isinf(result):
            raise ValueError
        if function in (mp.tanh, mp.erf) and abs(result) == 1:  # rounded to a limit that is never reached
            return result * (1 - 2**16 * mp.eps)
        return result

    return call


def _working_digits(x):
    """Return 40 digits, and more for a very small or very large x, where terms may cancel."""
    if x < 1:
        return 40 + 4 * int(-mp.log10(x))
    return 40 + int(mp.log10(x))


class MpmathHazard:
    """The hazard rate that a text describes, as a function of x > 0."""

    def __init__(self, text):
        without_floats = _NUMBER.sub(r"mpf('\g<0>')", text.replace("^", "**"))
        tree = _RecordComparisons().visit(ast.parse(without_floats, mode="eval"))
        self._code = compile(ast.fix_missing_locations(tree), "", "eval")
        self._namespace = {name: _real_valued(getattr(mp, name)) for name in FUNCTIONS} | {
            "mpf": mp.mpf,
            "pi": mp.pi,
            "e": mp.e,
            # Each of these has several branches, and records which it takes.
            "all_hold": lambda *links: all(self._record(links)),
            "floor": lambda term: self._record(mp.floor(term)),
            "ceil": lambda term: self._record(mp.ceil(term)),
            "abs": lambda term: -term if self._record(term < 0) else term,
            "min": lambda *terms: terms[self._record(terms.index(min(terms)))],
            "max": lambda *terms: terms[self._record(terms.index(max(terms)))],
        }

    def _record(self, branch):
        self._branches.append(branch)
        return branch

    def __call__(self, x):
        """Return the value at x, or None if it has no real one. Raise `OverflowError` if mpmath would take too long."""
        self._branches = []
        try:
            with mp.workdps(_working_digits(x)):
                value = eval(self._code, self._namespace, {"x": mp.mpf(x)})
        except (ZeroDivisionError, ValueError, TypeError):
            return None
        return +value if isinstance(value, mp.mpf) else None  # the plus sign rounds to the caller's precision

    def branches(self, x):
        """Return a list of the branches that the evaluation takes at x."""
        self(x)
        return self._branches

    def breaks(self, end, max_count=60):
        """Return the points below `end` at which the branches change, or None if there are too many to find.

        Bisection starts from a grid, so it misses a change that is undone before the next point of the grid.
        It locates each to 19 digits, so the caller must set at least 20: with fewer, it never ends.
        """
        near_zero = {end * 2.0**-power for power in range(8, 60, 2)}
        evenly_spaced = {end * step / 397 for step in range(1, 398)}
        samples = [(mp.mpf(x), self.branches(x)) for x in sorted(near_zero | evenly_spaced)]
        intervals = list(pairwise(samples))
        changes = []
        while intervals and len(changes) <= max_count:
            (low, at_low), (high, at_high) = intervals.pop()
            if at_low == at_high:
                continue
            if high - low < 1e-19 * high:
                changes.append(low)
            else:
                middle = (low + high) / 2
                at_middle = self.branches(middle)
                intervals += [((low, at_low), (middle, at_middle)), ((middle, at_middle), (high, at_high))]
        return None if intervals else sorted(changes)

    def integral(self, end, breaks):
        """Return the hazard's integral from 0 to `end`, split at the breaks, and mpmath's estimate of its error."""
        edges = {0, *(end * share for share in (1e-4, 0.01, 0.1, 0.3, 0.6, 1)), *(x for x in breaks if x < end)}
        return mp.quad(lambda x: self(x) or 0, sorted(edges), error=True, maxdegree=5)
