"""The entropy method for an order statistic: the modified log-Sobolev inequality, and Herbst's argument.

X(k) is the k-th largest of n draws, and S(k) = X(k) − X(k + 1). The entropy of exp(tW) is t·M′(t) − M(t)·log M(t),
where M is the moment generating function (MGF) of W. The log-Sobolev inequality bounds it by how far W moves when each
draw is left out, and an order statistic moves by one spacing or not at all. Herbst's argument then integrates a bound
on the entropy into one on log M. Here φ(x) = exp(x) − x − 1, and ζ(x) = exp(x)·φ(−x).

The argument t of an MGF is its *tilt*. Assumption 1 (`RISING_HAZARD`) is that the support is [0, ∞), and that the
hazard rate never falls and is at least L > 0.

Each function under `@lemma` writes a proof into `p`. The kernel (the proof checker, in `verify.proofs`) checks every
line, so a mistake here can lose a proof but cannot make one. `derivations/__init__.py` has the notation, and says how
to read a proof.
"""

from sympy import Expr, Min, exp, log

from bounds.constants import phi, zeta
from bounds.symbols import k, lam, n
from verify.library.derivations.general.elementary import exp_of_sum
from verify.library.derivations.general.finite import is_steep_for, left_derivative, right_derivative, steep_somewhere
from verify.library.derivations.general.law import RISING_HAZARD
from verify.library.derivations.general.means import dominated_by, linear
from verify.library.derivations.general.ranks import at_rank, leave_one_out, of_family
from verify.library.derivations.general.sample import (
    centred,
    log_mgf_at_most,
    order_representation,
    spacing_representation,
)
from verify.library.derivations.general.sums import length_of_range, termwise
from verify.proofs.formulas import Both, Equal, Fn, Formula, If, When
from verify.proofs.tactics.lemmas import lemma
from verify.proofs.tactics.writing import Proof, definition, derivative
from verify.proofs.theory.rules import LIMIT, SOBOLEV, SORTING, U, g
from verify.proofs.theory.terms import (
    Draw,
    E,
    Integrable,
    Largest,
    S,
    Slope,
    Smooth,
    X,
    between,
    count,
    delta,
    family_of,
    for_all,
    i,
    l,
    law,
    sum_over,
    t,
    u,
    v,
    x,
    y,
    z,
)
from verify.proofs.theory.theorem import Instance


def entropy(tilt: Expr, term: Expr) -> Expr:
    """Return the entropy of V = exp(tilt·term), which is E[V·log V] − E[V]·log E[V]."""
    mgf = E(exp(tilt * term))
    return E(tilt * term * exp(tilt * term)) - mgf * log(mgf)


def has_entropy(tilt: Expr, term: Expr) -> Formula:
    """Return the formula that says both means in that entropy are finite."""
    return Integrable(exp(tilt * term)) & Integrable(tilt * term * exp(tilt * term))


# The log-Sobolev inequality


def _drawn(rank: Expr) -> Largest:
    """Return X(rank) with its definition written out, as a member of the family of draws."""
    return Largest(family_of(l, Draw(law, l), 1, n), rank)


_kth_without_i = Largest(family_of(l, Draw(law, l), 1, n, ~Equal(l, i)), k)
_is_in_top_k = Draw(law, i) > _drawn(k + 1)
_top_k_count = count(i, _is_in_top_k, 1, n)


def _sobolev(rank: Expr, tilt: Expr) -> Instance:
    """Cite the log-Sobolev inequality for W = X(rank), where W_i is the k-th largest of the draws other than the i-th.

    It says that the entropy of exp(tW) is at most the mean of the sum over i of exp(tW)·φ(−t·(W − W_i)).
    """
    return SOBOLEV(W=X(rank), t=tilt, size=n, Phi=Fn(x, Largest(x, rank)), Psi=Fn(x, Largest(x, k)))


def _sobolev_summand(rank: Expr, tilt: Expr) -> Expr:
    """Return the i-th term of the sum on the right of that inequality."""
    return exp(tilt * X(rank)) * phi(-tilt * (X(rank) - _kth_without_i))


@lemma(
    "what one draw does to rank k",
    RISING_HAZARD,
    k < n,
    shows=Both(If(between(1, i, n), Equal(_kth_without_i, When(_is_in_top_k, X(k + 1), X(k)))), Equal(_top_k_count, k)),
)
def without_one_draw(p: Proof) -> None:
    """Without one of the top k draws, the k-th largest is X(k + 1). Without any other, it is still X(k).

    Exactly k draws are above X(k + 1), because the spacing S(k) is positive.
    """
    unfolded = p.have(Equal(X(k), _drawn(k)) & Equal(X(k + 1), _drawn(k + 1)), definition(X(k)), definition(X(k + 1)))
    n_draws = p.by(length_of_range(first=1, last=n))
    at_least_k_above = p.by(of_family(SORTING, _drawn(k), x=_drawn(k + 1)), n_draws)
    at_most_k_above = p.by(of_family(at_rank, _drawn(k + 1)), n_draws)
    left_out = leave_one_out(g=Fn(l, Draw(law, l)), size=n, j=k, l=i)
    p.qed(unfolded, at_least_k_above, at_most_k_above, spacing_representation, left_out)


def right_term(tilt: Expr) -> Expr:
    """Return what each of the top k draws adds to the log-Sobolev sum for exp(tilt·X(k))."""
    return exp(tilt * X(k + 1)) * zeta(tilt * S(k))


def left_term(tilt: Expr) -> Expr:
    """Return what each of the lowest n − k draws adds to the log-Sobolev sum for exp(−tilt·X(k + 1))."""
    return exp(-tilt * X(k + 1)) * phi(-tilt * S(k))


@lemma(
    "the entropy of an order statistic, on the right",
    RISING_HAZARD,
    k < n,
    has_entropy(t, X(k)) & Integrable(right_term(t)),
    shows=entropy(t, X(k)) <= k * E(right_term(t)),
)
def entropy_right(p: Proof) -> None:
    """In the log-Sobolev sum for X(k), each of the top k draws adds `right_term`, and the others add 0."""
    term = right_term(t)
    summand = _sobolev_summand(k, t)
    sobolev_sum = sum_over(i, summand, 1, n)

    # X(k) − W_i is S(k) for a top draw, and otherwise 0, where φ(0) = 0. And exp(t·X(k)) = exp(t·X(k + 1))·exp(t·S(k)).
    factorised = p.by(exp_of_sum(w=t * X(k), x=t * X(k + 1), y=t * S(k)), spacing_representation)
    in_terms_of_zeta = p.have(Equal(exp(t * X(k)) * phi(-t * S(k)), term), factorised)
    left_out = p.by(without_one_draw)
    with p.suppose(between(1, i, n)):
        each_summand = p.have(
            Equal(summand, When(_is_in_top_k, term, 0)), left_out, spacing_representation, in_terms_of_zeta
        )

    # So the sum lies between 0 and k times the term, and its mean is finite. `termwise` shows that a combination of
    # sums, given as pairs (weight, sum), is at most 0 if that combination of their i-th terms is.
    upper_bound = p.by(termwise((1, sobolev_sum), (-term, _top_k_count)), each_summand)
    not_negative = p.by(termwise((-1, sobolev_sum)))
    mean_of_sum = p.by(dominated_by(sobolev_sum, (k, term)), upper_bound, not_negative, left_out)
    p.qed(mean_of_sum, p.by(_sobolev(k, t), definition(X(k))))


@lemma(
    "the entropy of an order statistic, on the left",
    RISING_HAZARD,
    k < n,
    has_entropy(-t, X(k + 1)) & Integrable(left_term(t)),
    shows=entropy(-t, X(k + 1)) <= (n - k) * E(left_term(t)),
)
def entropy_left(p: Proof) -> None:
    """In the log-Sobolev sum for X(k + 1), each of the lowest n − k draws adds `left_term`, and the others add 0."""
    term = left_term(t)
    summand = _sobolev_summand(k + 1, -t)
    sobolev_sum = sum_over(i, summand, 1, n)

    # X(k + 1) − W_i is 0 for a top draw, and otherwise −S(k). At the tilt −t, that gives φ(−t·S(k)).
    left_out = p.by(without_one_draw)
    with p.suppose(between(1, i, n)):
        each_summand = p.have(Equal(summand, When(_is_in_top_k, 0, term)), left_out, spacing_representation)

    # Each summand, plus the term if its draw is a top one, is the term. Summed over the n draws, of which k are top
    # ones, that puts the sum between 0 and n − k times the term. So its mean is finite.
    upper_bound = p.by(termwise((1, sobolev_sum), (term, _top_k_count), each_at_most=term), each_summand)
    not_negative = p.by(termwise((-1, sobolev_sum)))
    mean_of_sum = p.by(dominated_by(sobolev_sum, (n - k, term)), upper_bound, not_negative, left_out)
    p.qed(mean_of_sum, p.by(_sobolev(k + 1, -t), definition(X(k + 1))))


# Herbst's argument

_g = Fn(z, g(z))


@lemma(
    "Herbst's argument",
    Equal(g(0), 0),
    for_all(u, If(between(0, u, lam), Smooth(_g, u) & (u * Slope(_g, u) <= g(u)))),
    shows=g(lam) <= lam * Slope(_g, 0),
)
def herbst(p: Proof) -> None:
    """If g(0) = 0 and u·g′(u) ≤ g(u) on [0, λ], then g(λ) ≤ λ·g′(0).

    The premise says that g(u)/u never rises, and that ratio tends to g′(0) as u falls to 0.
    """
    _, slope_condition = p.given
    with p.suppose(y > 0, y <= lam):
        ratio_falls = p.rises(z, -g(z) / z, y, lam, slope_condition.at(z))

    # Suppose that the ratio at λ exceeds g′(0). Within some δ of 0 it is within half that excess of g′(0), so it would
    # have risen on the way to λ.
    excess = g(lam) / lam - Slope(_g, 0)
    with p.suppose(lam > 0, excess > 0):
        ratio_converges = p.by(LIMIT(x=0), slope_condition.at(0))
        has_delta = p.by(ratio_converges.at(excess / 2))
        with p.suppose(has_delta.of(delta)) as close_within_delta:
            point = Min(delta / 2, lam)
            contradiction = p.have(False, close_within_delta.at(point), ratio_falls(y=point))
        no_excess = p.have(False, has_delta, contradiction.for_some(delta))
    p.qed(no_excess)


@lemma(
    "centring an MGF",
    Integrable(exp(t * U)),
    log(E(exp(t * U))) <= t * E(U) + v,
    shows=log_mgf_at_most(t, centred(U), v),
)
def centring(p: Proof) -> None:
    """Centring U multiplies its MGF by the constant exp(−t·E[U])."""
    scaled = p.by(linear(exp(t * centred(U)), (exp(-t * E(U)), exp(t * U))))
    p.qed(scaled, exp_of_sum(w=v, x=t * E(U) + v, y=-t * E(U)))


@lemma(
    "Herbst's argument for the left tail",
    RISING_HAZARD,
    k <= n,
    for_all(t, If(t >= 0, entropy(-t, X(k)) <= t**2 * v / 2 * E(exp(-t * X(k))))),
    shows=Integrable(X(k)) & log_mgf_at_most(lam, -centred(X(k)), lam**2 * v / 2),
)
def herbst_left(p: Proof) -> None:
    """If the entropy of exp(−t·X(k)) is at most t²v/2 times its mean, then X(k) is sub-Gaussian on the left.

    Let M be the MGF of −X(k). The premise is the condition of Herbst's argument for log M(z) − z²v/2, whose derivative
    at 0 is E[−X(k)].
    """
    _, _, entropy_bound = p.given
    mgf = Fn(z, E(exp(-z * X(k))))
    excess = Fn(z, log(mgf(z)) - z**2 * v / 2)

    # Restate the bound on the entropy as Herbst's condition.
    with p.suppose(t >= 0):
        slope_of_mgf = p.by(left_derivative)
        tilted_mean = p.by(linear(-t * X(k) * exp(-t * X(k)), (t, -X(k) * exp(-t * X(k)))))
        slope_of_excess = p.by(derivative(excess, t))
        condition = p.have(
            Smooth(excess, t) & (t * Slope(excess, t) <= excess(t)),
            slope_of_mgf,
            tilted_mean,
            slope_of_excess,
            entropy_bound.at(t),
        )

    # Integrate it from 0 to λ.
    slope_at_0 = p.have(Integrable(-X(k)) & Equal(Slope(excess, 0), E(-X(k))), slope_of_mgf(t=0), slope_of_excess(t=0))
    p.by(slope_of_mgf(t=lam))
    integrated = p.by(herbst(g=excess), condition, over=[t])

    # Centre −X(k), and move the minus sign outside.
    centred_bound = p.by(centring(U=-X(k), t=lam, v=lam**2 * v / 2), integrated, slope_at_0)
    mean_changes_sign = p.by(linear(X(k), (-1, -X(k))))
    same_mgf = p.by(linear(exp(lam * -centred(X(k))), (1, exp(lam * centred(-X(k))))), mean_changes_sign)
    p.qed(centred_bound, same_mgf)


@lemma(
    "a finite MGF of the spacing gives a finite entropy",
    RISING_HAZARD,
    k < n,
    Integrable(exp(lam * S(k))),
    shows=has_entropy(lam, X(k)),
)
def entropy_exists(p: Proof) -> None:
    """The premise makes the hazard rate high enough somewhere for the MGF of X(k) to have a derivative at λ."""
    with p.suppose(is_steep_for(lam)):
        p.by(right_derivative(U=X(k), t=lam), order_representation)
        finite = p.have(p.goal, linear(lam * X(k) * exp(lam * X(k)), (lam, X(k) * exp(lam * X(k)))))
    p.qed(steep_somewhere, finite.for_some(x))
