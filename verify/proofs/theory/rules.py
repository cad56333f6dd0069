"""The rules: textbook theorems that the kernel takes as axioms. This file is trusted.

Each rule has premises (`given`), a conclusion (`then`) and a source, and holds for all values of its variables. None
mentions a constant of Zhang and Ong's paper, whose claims are derived from them. A rule that is stated wrongly could
prove anything, so the tests run each on generated instances, and find it false without any one of its premises.

    U, V, W            any random variables          f, g, Phi, Psi     any functions
    A, B, C            any events                    D, G               any conditions on a number
    law, size          any law, any sample size      first, last        the ends of any range of integers

Other small letters are any real numbers, but i, j and l are integers. `terms.py` says what each term means. Order
statistics count from the top: rank 1 is the largest. `Surely(A)` says that A happens on every outcome. H is a law's
cumulative hazard and R is its inverse. Y_(j) = H(X_(j)) is the j-th largest of N standard exponentials, where N is
`size`. Every law has a density and a support with no upper end, and its draws are independent. `Smooth(g, x)` says that
g is continuous at x and has a derivative from the right, which is `Slope(g, x)`. `has_slope` asserts both.
"""

from dataclasses import dataclass
from types import MappingProxyType

from sympy import Expr, exp, log

from verify.proofs.formulas import Both, Equal, Fn, FormulaLike, If, Less, Predicate, Surely, TermLike, When
from verify.proofs.theory.names import variable
from verify.proofs.theory.terms import (
    Binomial,
    Choose,
    Draw,
    E,
    Exponential,
    H,
    Independent,
    Integrable,
    Largest,
    Order,
    P,
    R,
    Slope,
    Smooth,
    Standard,
    Step,
    a,
    between,
    c,
    count,
    d,
    derivative_definition,
    family_of,
    first,
    for_all,
    has_slope,
    i,
    iff,
    j,
    l,
    last,
    law,
    size,
    sum_over,
    t,
    u,
    v,
    x,
    y,
    z,
)
from verify.proofs.theory.theorem import Theorem


@dataclass(frozen=True, eq=False)
class Rule(Theorem):
    """A theorem that is taken on trust. If the paper states it too, `cites` is the id of that statement."""

    source: str
    cites: str | None


_RULES: dict[str, Rule] = {}

RULES = MappingProxyType(_RULES)
"""A read-only view of all the rules, by name. The kernel takes its axioms from here, and from nowhere else."""


def _rule(
    name: str, source: str, *, given: tuple[FormulaLike, ...] = (), then: FormulaLike, cites: str | None = None
) -> Rule:
    """Add a rule to `RULES`, and return it."""
    _RULES[name] = Rule(name, tuple(map(Both, given)), Both(then), source, cites)
    return _RULES[name]


U, V, W = (variable(name, random=True)() for name in "UVW")
A, B, C = (variable(name, Predicate, random=True)() for name in "ABC")
f, g, Phi, Psi = map(variable, ("f", "g", "Phi", "Psi"))
D, G = (variable(name, Predicate) for name in "DG")

_DURRETT = "Durrett, Probability: Theory and Examples"
_DAVID = "David and Nagaraja, Order Statistics"
_CONCRETE = "Graham, Knuth and Patashnik, Concrete Mathematics"
_BLM = "Boucheron, Lugosi and Massart, Concentration Inequalities"
_RUDIN = "Rudin, Principles of Mathematical Analysis"

# Probability

RANGE = _rule("range of a probability", f"{_DURRETT}, chapter 1", then=between(0, P(A), 1))
"""A probability lies between 0 and 1."""

COMPLEMENT = _rule("complement", f"{_DURRETT}, chapter 1", given=(Surely(iff(A, ~B)),), then=Equal(P(A), 1 - P(B)))
"""If A happens exactly when B does not, their probabilities add up to 1."""

MONOTONE_PROBABILITY = _rule(
    "monotonicity of probability", f"{_DURRETT}, chapter 1", given=(Surely(If(A, B)),), then=P(A) <= P(B)
)
"""An event is no more likely than one that it implies."""

UNION = _rule("union bound", f"{_DURRETT}, chapter 1", given=(Surely(If(A, B | C)),), then=P(A) <= P(B) + P(C))
"""If A implies B or C, then P(A) ≤ P(B) + P(C)."""

MARKOV = _rule(
    "Markov's inequality",
    f"{_DURRETT}, chapter 1",
    given=(Integrable(U), Surely(U >= 0), Surely(If(A, c <= U))),
    then=c * P(A) <= E(U),
)
"""If U ≥ 0, and U ≥ c wherever A happens, then c·P(A) ≤ E[U]."""


# Expectation

LINEARITY = _rule(
    "linearity of the mean",
    f"{_DURRETT}, chapter 1",
    given=(Integrable(U), Integrable(V), Surely(Equal(W, a * U + d * V + c))),
    then=Integrable(W) & Equal(E(W), a * E(U) + d * E(V) + c),
)
"""A linear combination of integrable terms is integrable, and its mean is that combination of their means."""

MONOTONE_MEAN = _rule(
    "monotonicity of the mean",
    f"{_DURRETT}, chapter 1",
    given=(Integrable(U), Integrable(V), Surely(between(U, W, V))),
    then=Integrable(W) & between(E(U), E(W), E(V)),
)
"""A term between two integrable ones is integrable, and its mean lies between theirs."""

PRODUCT = _rule(
    "product of independent terms",
    f"{_DURRETT}, chapter 2",
    given=(Independent(U, V), Integrable(f(U)), Integrable(g(V))),
    then=Integrable(f(U) * g(V)) & Equal(E(f(U) * g(V)), E(f(U)) * E(g(V))),
)
"""For functions of independent variables, the mean of the product is the product of the means."""

SAME_LAW = _rule(
    "a mean depends on the law alone",
    f"{_DURRETT}, chapter 1",
    given=(Exponential(U), Exponential(V), Integrable(g(U))),
    then=Integrable(g(V)) & Equal(E(g(V)), E(g(U))),
)
"""A function has the same mean at any two standard exponentials."""

SURVIVAL = _rule(
    "the tail of an exponential",
    f"{_DURRETT}, chapter 1",
    given=(Exponential(U), x >= 0),
    then=Equal(P(x <= U), exp(-x)),
)
"""A standard exponential is at least x with probability exp(-x)."""

_TERMS_AND_MEANS = (
    (exp(t * U), 1 / (1 - t)),
    (U * exp(t * U), 1 / (1 - t) ** 2),
    (U**2 * exp(t * U), 2 / (1 - t) ** 3),
)

GAMMA_INTEGRALS = _rule(
    "integrals against the exponential density",
    f"Euler's integral for the gamma function: {_RUDIN}, chapter 8",
    given=(Exponential(U),),
    then=Both(
        If(t < 1, Both(*(Integrable(term) & Equal(E(term), mean) for term, mean in _TERMS_AND_MEANS))),
        If(t >= 1, ~Integrable(exp(t * U))),
    ),
)
"""For a standard exponential, E[Uʳ·exp(tU)] = r!/(1 - t)ʳ⁺¹ for r ≤ 2 and t < 1. From t = 1 on, its MGF is infinite."""


# Finite families

_sum = sum_over(i, g(i), first, last, D(i))
_summand = Fn(i, When(D(i), g(i), 0))
_jth_largest = Largest(family_of(i, g(i), first, last, D(i)), j)

SUMS = _rule(
    "a sum, term by term",
    f"{_CONCRETE}, chapter 2",
    then=Both(
        If(last < first, Equal(_sum, 0)),
        If(first <= last, Equal(_sum, _summand(first) + sum_over(i, g(i), first + 1, last, D(i)))),
        If(first <= last, Equal(_sum, sum_over(i, g(i), first, last - 1, D(i)) + _summand(last))),
    ),
)
"""An empty sum is 0. From any other sum, the first or the last term can be split off."""

ABSORPTION = _rule(
    "neighbouring binomial coefficients",
    f"{_CONCRETE}, chapter 5",
    given=(between(0, j, size),),
    then=Equal((j + 1) * Choose(size, j + 1), (size - j) * Choose(size, j)),
)
"""The ratio of C(N, j + 1) to C(N, j) is (N - j)/(j + 1)."""

SORTING = _rule(
    "ranks and counts",
    f"{_DAVID}, chapter 2",
    given=(between(1, j, count(i, D(i), first, last)),),
    then=Both(
        iff(_jth_largest >= x, count(i, D(i) & (g(i) >= x), first, last) >= j),
        iff(_jth_largest > x, count(i, D(i) & (g(i) > x), first, last) >= j),
    ),
)
"""The j-th largest member is at least x exactly if at least j members are. The same goes for being above x."""


# Order statistics

_Y = Standard(law, size, j)
_next_Y = Standard(law, size, j + 1)
_E = Step(law, size, j)


def _heads(low: TermLike, high: TermLike) -> Expr:
    """Return the probability of `low` to `high` heads in N tosses, each of which is heads with probability exp(-y)."""
    return sum_over(i, Binomial(size, i, exp(-y)), low, high)


QUANTILE = _rule(
    "the quantile function inverts the law",
    f"{_DURRETT}, chapter 1",
    given=(t > 0,),
    then=Equal(H(R(t)), t) & iff(R(t) <= x, t <= H(x)),
)
"""R is the generalised inverse of the cumulative hazard H, which is continuous."""

RENYI = _rule(
    "Rényi's representation",
    f"the paper's Theorem 6; {_DAVID}, chapter 2",
    given=(between(1, j, size),),
    then=Both(
        Equal(Order(law, size, j), R(_Y)),
        Equal(_Y, _next_Y + _E / j),
        Equal(Standard(law, size, size + 1), 0),
        Less(0, _E) & (_next_Y >= 0),
        Exponential(_E) & Independent(_next_Y, _E),
    ),
    cites="theorem6",
)
"""X_(j) = R(Y_(j)) and Y_(j) = Y_(j+1) + E_j/j, where E_j is a standard exponential that is independent of Y_(j+1)."""

BINOMIAL = _rule(
    "the binomial count",
    f"{_DAVID}, chapter 2",
    given=(between(1, j, size), y > 0),
    then=Both(Equal(P(y <= _Y), _heads(j, size)), Equal(P(y >= _Y), _heads(0, j - 1)), Equal(_heads(0, size), 1)),
)
"""Y_(j) ≥ y if at least j of the N exponentials are at least y, which each is with probability exp(-y)."""

DENSITY = _rule(
    "the density of an order statistic",
    f"{_DAVID}, chapter 2",
    given=(between(1, j, size), y > 0),
    then=has_slope(Fn(z, P(z <= _Y)), y, -j * Binomial(size, j, exp(-y))),
)
"""The density of Y_(j) at y is j times the probability that exactly j of the N exponentials are at least y."""


# Inequalities

_in_order = Both(D(x), D(y), G(u), G(v), a * x <= a * y, c * u <= c * v)  # the point (x, u) comes before (y, v)

HARRIS = _rule(
    "Harris' inequality",
    f"the paper's Theorem 7, for the two variables aU and cV; {_BLM}, chapter 2",
    given=(
        Independent(U, V),
        Surely(D(U) & G(V)),
        for_all(x, y, u, v, If(_in_order, f(y, v) <= f(x, u))),
        for_all(x, y, u, v, If(_in_order, g(x, u) <= g(y, v))),
        Both(Integrable(f(U, V)), Integrable(g(U, V)), Integrable(f(U, V) * g(U, V))),
    ),
    then=E(f(U, V) * g(U, V)) <= E(f(U, V)) * E(g(U, V)),
    cites="theorem7",
)
"""If f falls and g rises in each of two independent variables, then f and g are not positively correlated.

The signs of a and c choose the direction in which each variable is ordered. D and G hold wherever U and V can lie, so f
and g need be monotone only there.
"""

_draws = family_of(l, Draw(law, l), 1, size)
_draws_but_ith = family_of(l, Draw(law, l), 1, size, ~Equal(l, i))
_tilted_change = -t * (W - Psi(_draws_but_ith))
_sobolev_sum = sum_over(i, exp(t * W) * (exp(_tilted_change) - _tilted_change - 1), 1, size)

SOBOLEV = _rule(
    "modified logarithmic Sobolev inequality",
    f"the paper's Theorem 5, for draws of one law; {_BLM}, chapter 6",
    given=(
        Surely(Equal(W, Phi(_draws))),
        Both(Integrable(exp(t * W)), Integrable(t * W * exp(t * W)), Integrable(_sobolev_sum)),
    ),
    then=E(t * W * exp(t * W)) - E(exp(t * W)) * log(E(exp(t * W))) <= E(_sobolev_sum),
    cites="theorem5",
)
"""The entropy of exp(tW) is at most Σ E[exp(tW)·φ(-t(W - W_i))], where φ(x) = exp(x) - x - 1.

W is any function Phi of the draws, and W_i is any function Psi of all of them but the i-th.
"""

DISPERSIVE = _rule(
    "dispersive order gives convex order",
    "Shaked and Shanthikumar, Stochastic Orders, section 3.B",
    given=(
        Surely(D(U) & Equal(V, g(U)) & Equal(W, c * U)),
        for_all(x, y, If(Both(D(x), D(y), x <= y), between(0, g(y) - g(x), c * (y - x)))),
        for_all(x, y, f(x) + Psi(x) * (y - x) <= f(y)),
        Both(Integrable(V), Integrable(W), Integrable(f(W - E(W)))),
    ),
    then=Integrable(f(V - E(V))) & (E(f(V - E(V))) <= E(f(W - E(W)))),
)
"""If g rises with a slope of at most c, then g(U) is less spread about its mean than c·U is, as any convex f measures.

D holds wherever U can lie. The third premise says that f is convex, with a supporting line of slope Psi(x) at each x.
"""


# Analysis

_g = Fn(z, g(z))
_mgf = Fn(z, E(exp(z * U)))

LIMIT = _rule(
    "a derivative is a limit",
    f"{_RUDIN}, chapter 5",
    given=(Smooth(_g, x),),
    then=derivative_definition(_g, x, Slope(_g, x), y >= x),
)
"""`Slope` is the limit of the difference quotients from the right."""

MEAN_VALUE = _rule(
    "mean value theorem",
    "for derivatives from the right: Bourbaki, Functions of a Real Variable, chapter I",
    given=(u <= v, for_all(x, If(between(u, x, v), Smooth(_g, x) & (Slope(_g, x) >= 0)))),
    then=g(u) <= g(v),
)
"""A continuous function whose derivative from the right is nowhere negative on an interval does not fall across it."""

INVERSE = _rule(
    "derivative of an inverse",
    "Bourbaki, Functions of a Real Variable, chapter I",
    given=(
        for_all(x, y, If(Both(a <= x, x < y), g(x) < g(y))),
        for_all(x, If(x > c, Both(f(x) >= a, Equal(g(f(x)), x)))),
        t > c,
        Smooth(_g, f(t)) & (Slope(_g, f(t)) > 0),
    ),
    then=has_slope(Fn(z, f(z)), t, 1 / Slope(_g, f(t))),
)
"""If g is strictly increasing from a on, and f is its inverse above c, then f'(t) = 1/g'(f(t)) where g' > 0."""

MGF = _rule(
    "derivative of an MGF",
    "Billingsley, Probability and Measure, section 21",
    given=(Both(u < t, t < v), Integrable(exp(u * U)), Integrable(exp(v * U))),
    then=Both(Integrable(exp(t * U)), Integrable(U * exp(t * U)), has_slope(_mgf, t, E(U * exp(t * U)))),
)
"""Inside an interval on which an MGF is finite, it can be differentiated under the mean."""
