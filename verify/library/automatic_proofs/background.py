"""Which lemmas to cite about the means, the sums and the functions of the law that a claim mentions.

The kernel (the proof checker) leaves arithmetic to the solver Z3, which treats each such term as an unknown. So the
proof search looks at which of them occur in the goal, cites what the library knows of each, and leaves it to Z3 to put
those together. The kernel checks each citation, so a needless one cannot make a false proof. It does use up some of
Z3's limited effort.

X(k) is the k-th largest of n draws, S(k) is the spacing X(k) - X(k + 1), and L is the least hazard rate. H, h and R are
the cumulative hazard, the hazard rate and the inverse of H. In the kernel's terms, X, S, H, h and R are `Order`,
`Spacing`, `Cumulative`, `Hazard` and `Transform`. Assumption 1 is that h never falls and is at least L, and b bounds n
times the bias of the empirical quantile.
"""

from collections.abc import Iterator
from itertools import permutations

import sympy as sp
from sympy import exp

from bounds.symbols import L, b, k, n
from verify.library.automatic_proofs.events import is_next_below, size_and_rank
from verify.library.derivations import proposition2, theorem1
from verify.library.derivations.general.bernstein import LEAST_VARIANCE, sub_gamma, sub_gaussian
from verify.library.derivations.general.law import (
    H_above_tangent,
    R_below_tangent,
    R_inverts_H,
    hazard_is_slope,
    hazard_rises,
)
from verify.library.derivations.general.means import linear
from verify.library.derivations.general.moments import (
    bias_by_definition,
    linear_bounds_on_H_and_R,
    mean_deviation,
    mean_difference,
    mean_spacing_not_negative,
    order_square,
    spacing_mgf,
    spacing_square,
    spacing_variance,
    variance_bounds,
)
from verify.library.derivations.general.sample import centred, order_mean
from verify.library.derivations.general.sums import harmonic_sum, terms_of, termwise
from verify.library.derivations.general.tails import sum_splits, variance_factor_bound
from verify.proofs.formulas import OUTCOME, Bound, Compare, Fn, Formula, Term, conjuncts, substituted, variables
from verify.proofs.tactics.writing import Citation
from verify.proofs.theory.terms import (
    Assumption2,
    Cumulative,
    E,
    Hazard,
    Order,
    Spacing,
    Sum,
    Transform,
    i,
    position_of,
    sum_over,
)


def finiteness(goal: Formula) -> Iterator[Citation]:
    """Cite that each order statistic whose mean is taken has a finite one."""
    for mean in _fixed_terms(goal, E):
        if isinstance(mean.integrand, Order):
            yield order_mean(**size_and_rank(mean.integrand))


def about_sums(goal: Formula) -> Iterator[Citation]:
    """Cite what ties the goal's harmonic numbers, which start at 1, to the sums from k to n in the lemmas."""
    for statistic in sp.ordered(goal.atoms(Order)):
        for power in (1, 2):
            summand = Fn(i, i**-power)
            if not any(harmonic_number.family.value == summand for harmonic_number in _fixed_terms(goal, Sum)):
                continue
            yield sum_splits(**size_and_rank(statistic), g=summand)
            if power == 2:
                yield variance_factor_bound(**size_and_rank(statistic))
            if position_of(statistic).rank == 1:  # then the sum up to k - 1 is empty
                yield terms_of(sum_over(i, i**-power, 1, 0))


def about_means(goal: Formula, given: Formula) -> Iterator[Citation]:
    """Cite the bounds on each mean in the goal that is of a function of one order statistic or one spacing."""
    for upper, lower in permutations(sp.ordered(goal.atoms(Order)), 2):
        if is_next_below(lower, upper):
            yield mean_difference(**size_and_rank(upper))
    for mean in _fixed_terms(goal, E):
        statistics = mean.integrand.atoms(Order, Spacing)
        if len(statistics) != 1:
            continue
        (statistic,) = statistics
        if isinstance(statistic, Spacing):
            yield from _about_a_spacing(mean.integrand, statistic)
        else:
            yield from _about_an_order_statistic(mean.integrand, statistic, goal, given)


def about_the_law(goal: Formula) -> Iterator[Citation]:
    """Cite what Assumption 1 says of R, H and h, at the arguments that they have in the goal."""
    of_inverse = [term.argument for term in _fixed_terms(goal, Transform)]
    of_cumulative = [term.argument for term in _fixed_terms(goal, Cumulative)]
    of_hazard = [term.argument for term in _fixed_terms(goal, Hazard)]
    for argument in dict.fromkeys([*of_inverse, *of_cumulative]):
        yield linear_bounds_on_H_and_R(x=argument)
    for first, second in permutations(of_inverse, 2):
        yield R_below_tangent(t=first, u=second)
    if of_cumulative or of_hazard:
        for argument in of_inverse:
            yield R_inverts_H(t=argument)
    for argument in of_hazard:
        yield hazard_is_slope(x=argument)
    for first, second in permutations(of_hazard, 2):
        yield hazard_rises(x=first, y=second)
    for first, second in permutations(dict.fromkeys([*of_cumulative, *of_hazard]), 2):
        yield H_above_tangent(x=first, y=second)


def _fixed_terms(goal: Formula, name: type[Term]) -> list[Term]:
    """Return the applications of a name that are not random and mention no bound variable, in a reproducible order."""

    def is_fixed(term: Term) -> bool:
        return not any(variable == OUTCOME or isinstance(variable, Bound) for variable in variables(term))

    return list(sp.ordered(filter(is_fixed, goal.atoms(name))))


def _about_a_spacing(integrand: sp.Expr, spacing: Term) -> Iterator[Citation]:
    """Cite the bound on the mean of S(k), of its square, of its centred square, or of exp(t·S(k))."""
    position = size_and_rank(spacing)
    if integrand == spacing:
        yield proposition2.mean_spacing(**position)
        yield mean_spacing_not_negative(**position)
    elif integrand == centred(spacing) ** 2:
        yield spacing_variance(**position)
    elif integrand == spacing**2:
        yield spacing_square(**position)
    elif isinstance(integrand, sp.exp):
        tilt = integrand.exp / spacing
        if not tilt.has(spacing):
            yield spacing_mgf(**position, t=tilt)


def _about_an_order_statistic(integrand: sp.Expr, statistic: Term, goal: Formula, given: Formula) -> Iterator[Citation]:
    """Cite the bound on the bias of X(k), or on its mean, second moment, variance, absolute deviation or MGF."""
    position = size_and_rank(statistic)
    _, size, rank = position_of(statistic)
    deviation = centred(statistic)
    inequality = conjuncts(goal)[-1]
    # A goal with E[X(k)], a quantile (which is a value of R) and the constant b is taken to be about the bias.
    is_bias = integrand == statistic and goal.has(Transform) and goal.has(b)
    if is_bias:
        yield theorem1.bias(b_upper=b) if given.has(Assumption2) else bias_by_definition
    elif integrand in (statistic, statistic**2) and not goal.has(deviation):
        if integrand != statistic:
            yield order_square(**position)
            yield variance_factor_bound(**position)
        yield harmonic_sum(**position)
        yield termwise((1, sum_over(i, 1 / i, rank, size)), each_at_most=1 / rank)  # Σ 1/i ≤ (n - k + 1)/k
    elif integrand in (deviation**2, (-deviation) ** 2):
        yield variance_bounds(**position)
        yield variance_factor_bound(**position)
        yield from _same_mean(integrand, deviation**2)
    elif integrand == abs(deviation) and isinstance(inequality, Compare):
        yield mean_deviation(**position, r=inequality.right)
        yield variance_factor_bound(**position)
    elif isinstance(integrand, sp.exp):
        yield from _about_an_mgf(integrand, statistic)


def _about_an_mgf(integrand: sp.exp, statistic: Term) -> Iterator[Citation]:
    """Cite the bound on the mean of exp(t·(X(k) - E[X(k)])): sub-gamma for t > 0, and sub-Gaussian for t < 0."""
    unknown = sp.Dummy(real=True)
    uncentred_exponent = integrand.exp.xreplace({E(statistic): 0}).xreplace({statistic: unknown})
    tilt = sp.factor_terms(sp.expand_mul(uncentred_exponent) / unknown)
    if tilt.has(unknown):
        return
    _, size, rank = position_of(statistic)
    deviation = centred(statistic)
    variance_factor = substituted(LEAST_VARIANCE, {n: size, k: rank})
    if tilt.could_extract_minus_sign():
        tilt, deviation = -tilt, -deviation
        yield sub_gaussian(n=size, k=rank, t=tilt, v=variance_factor)
    else:
        yield sub_gamma(n=size, k=rank, t=tilt, v=variance_factor, c=1 / (rank * L))
    yield from _same_mean(integrand, exp(tilt * deviation))
    yield variance_factor_bound(n=size, k=rank)


def _same_mean(as_in_goal: sp.Expr, as_in_lemma: sp.Expr) -> Iterator[Citation]:
    """Cite that two equal terms have the same mean, if they are written differently. Z3 would see two unknowns."""
    if as_in_goal != as_in_lemma:
        yield linear(as_in_goal, (1, as_in_lemma))
