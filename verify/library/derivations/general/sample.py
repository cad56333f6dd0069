"""The mean, variance and MGF of an order statistic, by comparison with those of standard exponentials.

X(k) is the k-th largest of n draws, and S(k) = X(k) − X(k + 1). Rényi's representation says that X(k) = R(Y(k)), where
R inverts the cumulative hazard, and that

    Y(k) = Z(k)/k + Z(k + 1)/(k + 1) + … + Z(n)/n

for independent standard exponentials Z(i). So the moments of Y(k) are found exactly, by induction down from
Y(n + 1) = 0. Under Assumption 1, R rises with a slope of at most 1/L. So X(k) is less dispersed than Y(k)/L, and no
convex function of its deviation from the mean has a larger mean. The exponential law of rate L is the worst case.

An MGF is a moment generating function E[exp(tU)], and t is its *tilt*. Assumption 1 (`RISING_HAZARD`) is that the
support is [0, ∞), and that the hazard rate never falls and is at least L > 0.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Expr, exp, log

from bounds.symbols import L, k, n
from verify.library.derivations.general.elementary import exp_of_sum, exp_tangent
from verify.library.derivations.general.law import RISING_HAZARD, increments_of_R, support_starts_at_0
from verify.library.derivations.general.means import dominated_by, exponential_moments, linear
from verify.library.derivations.general.sums import reciprocal_sum, terms_of
from verify.proofs.formulas import Both, Equal, Fn, Formula, If, TermLike, formal
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition
from verify.proofs.theory.rules import DISPERSIVE, GAMMA_INTEGRALS, PRODUCT, RENYI, Psi, f
from verify.proofs.theory.terms import E, Integrable, R, S, Sum, X, Y, Z, between, for_all, i, j, sum_over, t, u, x, y
from verify.proofs.theory.theorem import Instance


def renyi(rank: TermLike) -> Instance:
    """Cite Rényi's representation at this rank j of n: X(j) = R(Y(j)), and Y(j) = Y(j + 1) + Z(j)/j.

    It also says that Z(j) is a standard exponential, independent of Y(j + 1).
    """
    return RENYI(size=n, j=rank)


def centred(term: Expr) -> Expr:
    """Return the term less its mean."""
    return term - E(term)


def has_mean(term: Expr, value: TermLike) -> Formula:
    """Return the formula that says the term's mean is finite and equals the value."""
    return Integrable(term) & Equal(E(term), value)


def mean_at_most(term: Expr, value: TermLike) -> Formula:
    """Return the formula that says the term's mean is finite and at most the value."""
    return Integrable(term) & (E(term) <= value)


def log_mgf_at_most(tilt: TermLike, term: Expr, value: TermLike) -> Formula:
    """Return the formula that says E[exp(tilt·term)] is finite, and its logarithm is at most the value."""
    return Integrable(exp(tilt * term)) & (log(E(exp(tilt * term))) <= value)


def worst_log_mgf(tilt: Expr, rank: TermLike = k) -> Sum:
    """Return the log-MGF of Y(rank) − E[Y(rank)], for a tilt below the rank. Its i-th term is that of (Z(i) − 1)/i."""
    return sum_over(i, -log(1 - tilt / i) - tilt / i, rank, n)


@lemma(
    "an order statistic is below its exponential twin",
    RISING_HAZARD,
    k <= n,
    shows=Both(Equal(X(k), R(Y(k))), Y(k) > 0, between(0, X(k), Y(k) / L)),
)
def order_representation(p: Proof) -> None:
    """X(k) = R(Y(k)), which is at most Y(k)/L because R starts at 0 with a slope of at most 1/L."""
    as_transform = p.have(Equal(X(k), R(Y(k))) & (Y(k) > 0), renyi(k))
    slope_bound = p.by(increments_of_R(t=0, u=Y(k)), as_transform)
    p.qed(as_transform, support_starts_at_0(x=0), slope_bound)


@lemma(
    "a spacing is below its exponential twin",
    RISING_HAZARD,
    k < n,
    shows=Both(
        Equal(S(k), X(k) - X(k + 1)),
        Equal(S(k), R(Y(k + 1) + Z(k) / k) - R(Y(k + 1))),
        S(k) > 0,
        S(k) <= Z(k) / (k * L),
    ),
)
def spacing_representation(p: Proof) -> None:
    """S(k) is the rise of R from Y(k + 1) to Y(k), across a length Z(k)/k. So it is at most Z(k)/(kL)."""
    representation = p.by(renyi(k))
    slope_bound = p.by(increments_of_R(t=Y(k + 1), u=Y(k)), representation)
    p.qed(definition(S(k)), representation, renyi(k + 1), slope_bound)


@lemma("the mean of Y(k)", k <= n + 1, shows=has_mean(Y(k), reciprocal_sum(k)))
def standard_mean(p: Proof) -> None:
    """E[Y(k)] is the sum of 1/i from k to n: going from Y(j + 1) to Y(j) adds Z(j)/j, whose mean is 1/j."""

    def holds_at(j: Expr) -> Formula:
        return If(j >= 1, has_mean(Y(j), reciprocal_sum(j)))

    starts_at_0 = p.by(linear(Y(n + 1)), renyi(n))
    base_case = p.have(holds_at(n + 1), starts_at_0, terms_of(reciprocal_sum(n + 1)))
    with p.suppose(between(1, j, n), has_mean(Y(j + 1), reciprocal_sum(j + 1))):
        representation = p.by(renyi(j))
        moments_of_Z = p.by(exponential_moments(U=Z(j)))
        means_add = p.by(linear(Y(j), (1, Y(j + 1)), (1 / j, Z(j))), representation)
        step = p.have(holds_at(j), means_add, moments_of_Z, terms_of(reciprocal_sum(j)))
    for_every_j = p.induct(holds_at(j), j, n + 1, -1, base_case, step)
    p.qed(for_every_j(j=k))


@lemma(
    "Y(k), centred, is a sum of independent steps",
    k <= n,
    shows=Equal(centred(Y(k)), centred(Y(k + 1)) + (Z(k) - 1) / k) & Equal(centred(Y(n + 1)), 0),
)
def centred_step(p: Proof) -> None:
    """Subtract the means from Y(k) = Y(k + 1) + Z(k)/k, and from Y(n + 1) = 0."""
    representation = p.by(renyi(k))
    starts_at_0 = p.by(linear(Y(n + 1)), representation)
    p.qed(representation, standard_mean, standard_mean(k=k + 1), terms_of(reciprocal_sum(k)), starts_at_0)


@lemma("the variance of Y(k)", k <= n, shows=has_mean(centred(Y(k)) ** 2, reciprocal_sum(k, 2)))
def standard_variance(p: Proof) -> None:
    """The variance of Y(k) is the sum of 1/i² from k to n, because the variances of independent terms add."""

    def holds_at(j: Expr) -> Formula:
        return If(j >= 1, has_mean(centred(Y(j)) ** 2, reciprocal_sum(j, 2)))

    previous = centred(Y(j + 1))
    centred_Z = Z(j) - 1
    starts_at_0 = p.by(linear(centred(Y(n + 1)) ** 2), centred_step(k=n))
    base_case = p.have(holds_at(n + 1), starts_at_0, terms_of(reciprocal_sum(n + 1, 2)))
    with p.suppose(between(1, j, n), has_mean(previous**2, reciprocal_sum(j + 1, 2))):
        # The two summands are independent and have the mean 0, so their product has the mean 0.
        p.by(renyi(j))
        p.by(standard_mean(k=j + 1))
        p.by(linear(previous, (1, Y(j + 1)), plus=-E(Y(j + 1))))
        moments_of_Z = p.by(exponential_moments(U=Z(j)))
        has_mean_0 = p.by(linear(centred_Z, (1, Z(j)), plus=-1))
        cross_term = p.by(PRODUCT(U=Y(j + 1), V=Z(j), f=Fn(x, x - E(Y(j + 1))), g=Fn(x, x - 1)))

        # Expand the square of their sum.
        square = linear(centred(Y(j)) ** 2, (1, previous**2), (2 / j, previous * centred_Z), (j**-2, centred_Z**2))
        expanded = p.by(square, centred_step(k=j))
        step = p.have(holds_at(j), expanded, moments_of_Z, has_mean_0, cross_term, terms_of(reciprocal_sum(j, 2)))
    for_every_j = p.induct(holds_at(j), j, n + 1, -1, base_case, step)
    p.qed(for_every_j(j=k))


@lemma("the MGF of Y(k)", k <= n, t < k, shows=has_mean(exp(t * centred(Y(k))), exp(worst_log_mgf(t))))
def standard_mgf(p: Proof) -> None:
    """The MGFs of independent terms multiply, and that of (Z(j) − 1)/j is exp(−t/j)/(1 − t/j)."""

    def holds_at(j: Expr) -> Formula:
        return If(j >= k, has_mean(exp(t * centred(Y(j))), exp(worst_log_mgf(t, j))))

    previous_factor = exp(t * centred(Y(j + 1)))
    new_factor = exp(t / j * Z(j))
    starts_at_1 = p.by(linear(exp(t * centred(Y(n + 1))), plus=1), centred_step(k=n))
    base_case = p.have(holds_at(n + 1), starts_at_1, terms_of(worst_log_mgf(t, n + 1)))
    with p.suppose(between(k, j, n), has_mean(previous_factor, exp(worst_log_mgf(t, j + 1)))):
        # On the left, the exponential splits into two independent factors and the constant exp(−t/j).
        p.by(renyi(j))
        mgf_of_Z = p.have(has_mean(new_factor, 1 / (1 - t / j)), GAMMA_INTEGRALS(U=Z(j), t=t / j))
        means_multiply = p.by(PRODUCT(U=Y(j + 1), V=Z(j), f=Fn(x, exp(t * (x - E(Y(j + 1))))), g=Fn(x, exp(t / j * x))))
        factorised = p.by(
            exp_of_sum(w=t * centred(Y(j)), x=t * centred(Y(j + 1)), y=t / j * (Z(j) - 1)), centred_step(k=j)
        )
        left_side = p.by(linear(exp(t * centred(Y(j))), (exp(-t / j), previous_factor * new_factor)), factorised)

        # On the right, the sum in the exponent gains its j-th term.
        new_term = formal(-log(1 - t / j) - t / j)
        right_side = p.by(
            exp_of_sum(w=worst_log_mgf(t, j), x=worst_log_mgf(t, j + 1), y=new_term), terms_of(worst_log_mgf(t, j))
        )
        step = p.have(holds_at(j), mgf_of_Z, means_multiply, left_side, right_side)
    for_every_j = p.induct(holds_at(j), j, n + 1, -1, base_case, step)
    p.qed(for_every_j(j=k))


@lemma(
    "an order statistic has a mean",
    RISING_HAZARD,
    k <= n,
    shows=Integrable(X(k)) & between(0, E(X(k)), reciprocal_sum(k) / L),
)
def order_mean(p: Proof) -> None:
    """Take means in 0 ≤ X(k) ≤ Y(k)/L."""
    p.qed(p.by(standard_mean), p.by(dominated_by(X(k), (1 / L, Y(k))), order_representation))


@lemma(
    "the exponential is the worst case for a convex function",
    RISING_HAZARD,
    k <= n,
    for_all(x, y, f(x) + Psi(x) * (y - x) <= f(y)),
    Integrable(f(centred(Y(k)) / L)),
    shows=Integrable(X(k)) & mean_at_most(f(centred(X(k))), E(f(centred(Y(k)) / L))),
)
def convex_order(p: Proof) -> None:
    """For a convex f, the mean of f(X(k) − E[X(k)]) is largest if X(k) is Y(k)/L.

    That f is convex is said by giving it a supporting line of slope Psi(x) at each x. The rule `DISPERSIVE` applies
    because X(k) = R(Y(k)), and R rises with a slope of at most 1/L.
    """
    p.by(order_mean)
    p.by(standard_mean)
    scaled_mean = p.by(linear(Y(k) / L, (1 / L, Y(k))))
    centring_commutes = p.by(linear(f(centred(Y(k) / L)), (1, f(centred(Y(k)) / L))), scaled_mean)
    dispersive_order = DISPERSIVE(U=Y(k), V=X(k), W=Y(k) / L, c=1 / L, g=Fn(x, R(x)), D=Fn(x, x >= 0))
    less_spread = p.by(dispersive_order, order_representation, increments_of_R(t=x, u=y))
    p.qed(centring_commutes, less_spread)


@lemma(
    "the worst case of the MGF",
    RISING_HAZARD,
    k <= n,
    t < k * L,
    shows=Integrable(X(k)) & log_mgf_at_most(t, centred(X(k)), worst_log_mgf(t / L)),
)
def order_mgf(p: Proof) -> None:
    """Apply `convex_order` to the convex function exp(t·u). The tilt t may have either sign."""
    worst_case = p.by(standard_mgf(t=t / L))
    comparison = convex_order(f=Fn(u, exp(t * u)), Psi=Fn(u, t * exp(t * u)))
    p.qed(worst_case, p.by(comparison, exp_tangent(x=t * x, y=t * y)))


@lemma(
    "the worst case of the variance",
    RISING_HAZARD,
    k <= n,
    shows=Integrable(X(k)) & mean_at_most(centred(X(k)) ** 2, reciprocal_sum(k, 2) / L**2),
)
def order_variance(p: Proof) -> None:
    """Apply `convex_order` to the square."""
    variance_of_Y = p.by(standard_variance)
    worst_case = p.by(linear((centred(Y(k)) / L) ** 2, (L**-2, centred(Y(k)) ** 2)))
    p.qed(variance_of_Y, worst_case, convex_order(f=Fn(u, u**2), Psi=Fn(u, 2 * u)))
