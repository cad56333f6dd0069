"""The checks that each serve one erratum or remark, where the general kinds in `evidence.py` will not do.

Each function runs its computation, and returns whether that came out as the entry says, with the figures. Q-SAR is the
paper's algorithm for finding the m best of K arms. The paper's Assumption 1 is that a law's support is [0, ∞), and that
the hazard rate never falls and starts at some L > 0. Its Assumption 2 is that the density is continuously
differentiable.

The checks of Q-SAR try finitely many inputs, which their details name, and are not proofs for every K and τ.
"""

import math
from itertools import product

import sympy as sp

from bounds.estimators import rank
from bounds.laws import distribution
from bounds.laws.families import sigma
from bounds.symbols import x
from verify.library.errata.evidence import Evidence
from verify.library.errata.formulas.decisions import arms_chosen, empirical_gaps, first_decision
from verify.library.errata.formulas.error_bounds import first_phase, least_budget
from verify.library.errata.formulas.examples import PUBLISHED, half_normal_floor, vaccine_errors
from verify.library.errata.formulas.shared import HALF, survival_function
from verify.library.errata.sides import is_identically_zero
from verify.library.published import PUBLISHED_RUNS

_CLEAR_DIFFERENCE = 4
"""How many standard errors apart two published errors must be for `q_sr_wins_once` to call the difference real."""

# Q-SAR


def budget_times_k_suffices() -> Evidence:
    """Check, at τ = 1/2, that the repaired least budget gives each arm the 4/(1 − τ) = 8 first draws of Lemma 3."""
    fewest_draws = min(first_phase(K, least_budget(K, factor=K)) for K in range(2, 101))
    is_enough = fewest_draws >= 8 and rank(fewest_draws, HALF) >= 4
    return Evidence(is_enough, "exact", f"for K from 2 to 100 at τ = 1/2, n₁ ≥ {fewest_draws}")


def ties_still_give_m_arms() -> Evidence:
    """Check that the repaired algorithm returns m arms when all the estimates are equal."""
    gives_m_arms = [len(arms_chosen((1,) * K, m)) == m for K in range(2, 9) for m in range(1, K)]
    detail = f"{sum(gives_m_arms)} of {len(gives_m_arms)} all-tied runs, K up to 8, return m arms"
    return Evidence(all(gives_m_arms), "exact", detail)


def condition_is_that_of_rejecting() -> Evidence:
    """Check that Q-SAR rejects exactly when the best arm's gap is at most the worst's, for four arms in any order."""
    agreements = []
    for estimates in product(range(4), repeat=4):
        for wanted in (1, 2, 3):
            gaps = empirical_gaps(estimates, wanted)
            condition_holds = gaps.of_best <= gaps.of_worst
            rejects = not first_decision(estimates, wanted).accepted
            agreements.append(condition_holds == rejects)
    detail = (
        f"in {sum(agreements)} of {len(agreements)} phases with four arms, Algorithm 1 rejects exactly when it holds"
    )
    return Evidence(all(agreements), "exact", detail)


# The example laws


def half_normal_floor_is_twice() -> Evidence:
    """Check that the half-normal law's L is twice the printed value, for every σ."""
    floor = half_normal_floor()
    is_equal = is_identically_zero(floor - 2 / (sigma * sp.sqrt(2 * sp.pi)))
    verb = "is" if is_equal else "is not"
    return Evidence(is_equal, "symbolic", f"for every σ, h(0) = {floor}, which {verb} 2/(σ√(2π))")


def examples_fail_assumption_1() -> Evidence:
    """Check that the gamma and Weibull laws of shape 2 have L = 0, and that a Gumbel draw can be negative."""
    # `floor` is the finding on whether the least hazard rate L is above 0.
    gamma_floor = distribution("gamma(2,1)").assumptions.floor
    weibull_floor = distribution("weibull(2,1)").assumptions.floor
    both_fail = all(not floor.holds and floor.evidence == "symbolic" for floor in (gamma_floor, weibull_floor))
    gumbel_cdf = sp.exp(-sp.exp(-x))
    probability_below_0 = gumbel_cdf.subs(x, 0)
    detail = (
        f"gamma(2,1) and weibull(2,1): {gamma_floor.reason}. The standard Gumbel has P(X < 0) = {probability_below_0}"
    )
    return Evidence(both_fail and bool(probability_below_0 > 0), "symbolic", detail)


def truncations_qualify() -> Evidence:
    """Check that those three laws meet both assumptions once they are cut off on the left and moved to 0."""
    names = ("truncgamma(2,1,0.5)", "truncweibull(2,1,0.25)", "truncgumbel(0,1)")
    findings = [finding for name in names for finding in vars(distribution(name).assumptions).values()]
    all_are_proved = all(finding.holds and finding.evidence == "symbolic" for finding in findings)
    return Evidence(all_are_proved, "symbolic", f"{', '.join(names)} meet both assumptions")


def heavy_tail_is_smooth() -> Evidence:
    """Check that the law with P(X > x) = 1/(1 + x) is `lomax(1,1)`, and that it meets Assumption 2."""
    law = distribution("lomax(1,1)")
    confirmed = law.assumptions.smooth.holds and is_identically_zero(survival_function(law) - 1 / (1 + x))
    return Evidence(confirmed, "symbolic", "that distribution is lomax(1,1), which meets Assumption 2")


# The published errors of the vaccine experiment, in Figure 6 with m = 3


def _z_score(errors: dict[str, float]) -> float:
    """Return by how many standard errors Q-SAR's error exceeds the least of the other policies'.

    Each error is the share of `PUBLISHED_RUNS` runs that failed, and the two shares are taken to be independent.
    """
    of_q_sar = errors["q-sar"]
    of_rival = min(error for policy, error in errors.items() if policy != "q-sar")
    variance = (of_q_sar * (1 - of_q_sar) + of_rival * (1 - of_rival)) / PUBLISHED_RUNS
    return (of_q_sar - of_rival) / math.sqrt(variance)


def q_sr_wins_once() -> Evidence:
    """Check that at the budget 500, Q-SAR trails its best rival by more than the noise of the runs."""
    z_score = _z_score(vaccine_errors()[500])
    return Evidence(z_score > _CLEAR_DIFFERENCE, PUBLISHED, f"the two errors are {z_score:.1f} standard errors apart")


def q_sar_wins_from_1000() -> Evidence:
    """Check that Q-SAR has the lowest published error, by any margin, at every budget plotted from 1,000 on."""
    is_lowest = [_z_score(errors) < 0 for budget, errors in vaccine_errors().items() if budget >= 1000]
    detail = f"Q-SAR is lowest at {sum(is_lowest)} of those {len(is_lowest)} points"
    return Evidence(bool(is_lowest) and all(is_lowest), PUBLISHED, detail)


def plotted_budgets(first: int, last: int) -> Evidence:
    """Check that the budgets plotted run from `first` to `last`."""
    budgets = vaccine_errors().keys()
    smallest, largest = min(budgets), max(budgets)
    detail = f"the m = 3 panel runs from {smallest:,} to {largest:,}"
    return Evidence((smallest, largest) == (first, last), PUBLISHED, detail)
