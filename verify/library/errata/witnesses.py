"""What some errata compute beyond the sides of their formulas, the cases of claims and the steps of proofs."""

import math
from itertools import product

import sympy as sp

from bounds.estimators import rank
from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.time_limits import within
from bounds.laws import distribution
from bounds.laws.families import sigma
from bounds.symbols import x
from verify.library.errata.bandit_formulas import empirical_gaps, first_phase, least_budget, run_on
from verify.library.errata.evidence import Evidence
from verify.library.errata.example_formulas import PUBLISHED, half_normal_floor, vaccine_errors
from verify.library.errata.tail_formulas import HALF
from verify.library.published import PUBLISHED_RUNS


def budget_times_k_suffices() -> Evidence:
    least = min(first_phase(K, least_budget(K, factor=K)) for K in range(2, 101))
    return Evidence(least >= 8 and rank(least, HALF) >= 4, "exact", f"for K from 2 to 100 at τ = 1/2, n₁ ≥ {least}")


def ties_still_give_m_arms() -> Evidence:
    pairs = [(K, m) for K in range(2, 9) for m in range(1, K)]
    right = [len(run_on((1,) * K, m)[0]) == m for K, m in pairs]
    return Evidence(all(right), "exact", f"{sum(right)} of {len(pairs)} all-tied runs, K up to 8, return m arms")


def condition_is_that_of_rejecting() -> Evidence:
    agree = []
    for estimates, wanted in product(product(range(4), repeat=4), (1, 2, 3)):
        best, worst = empirical_gaps(estimates, wanted)
        _, (first, *_) = run_on(estimates, wanted)
        agree.append((best <= worst) != first.accepted)
    detail = f"in {sum(agree)} of {len(agree)} phases with four arms, Algorithm 1 rejects exactly when it holds"
    return Evidence(all(agree), "exact", detail)


def half_normal_floor_is_twice() -> Evidence:
    floor = half_normal_floor()
    equal = within(10, vanishes, floor - 2 / (sigma * sp.sqrt(2 * sp.pi)))
    return Evidence(equal, "symbolic", f"for every σ, h(0) = {floor}, which {'is' if equal else 'is not'} 2/(σ√(2π))")


def examples_fail_assumption_1() -> Evidence:
    floors = [distribution(name).assumptions.floor for name in ("gamma(2,1)", "weibull(2,1)")]
    negative = sp.exp(-sp.exp(-x)).subs(x, 0)
    confirmed = all(not floor.holds and floor.evidence == "symbolic" for floor in floors) and bool(negative > 0)
    return Evidence(
        confirmed,
        "symbolic",
        f"gamma(2,1) and weibull(2,1): {floors[0].reason}. The standard Gumbel has P(X < 0) = {negative}",
    )


def truncations_qualify() -> Evidence:
    names = ("truncgamma(2,1,0.5)", "truncweibull(2,1,0.25)", "truncgumbel(0,1)")
    findings = [finding for name in names for finding in vars(distribution(name).assumptions).values()]
    return Evidence(
        all(f.holds and f.evidence == "symbolic" for f in findings),
        "symbolic",
        f"{', '.join(names)} meet both assumptions",
    )


def _lead(errors: dict[str, float]) -> float:
    """By how many standard errors Q-SAR is worse than the best of the others."""
    ours, other = errors["q-sar"], min(error for policy, error in errors.items() if policy != "q-sar")
    return (ours - other) / math.sqrt((ours * (1 - ours) + other * (1 - other)) / PUBLISHED_RUNS)


def q_sr_wins_once() -> Evidence:
    lead = _lead(vaccine_errors()[500])
    return Evidence(lead > 4, PUBLISHED, f"the two errors are {lead:.1f} standard errors apart")


def q_sar_wins_from_1000() -> Evidence:
    leads = [_lead(errors) for budget, errors in vaccine_errors().items() if budget >= 1000]
    return Evidence(
        max(leads) < 0, PUBLISHED, f"Q-SAR is lowest at {sum(lead < 0 for lead in leads)} of those {len(leads)} points"
    )


def plotted_budgets(first: int, last: int) -> Evidence:
    span = min(vaccine_errors()), max(vaccine_errors())
    return Evidence(span == (first, last), PUBLISHED, f"the m = 3 panel runs from {span[0]:,} to {span[1]:,}")


def heavy_tail_is_smooth() -> Evidence:
    law = distribution("lomax(1,1)")
    smooth = law.assumptions.smooth.holds and within(10, vanishes, sp.exp(-getattr(law, "H", 0)) - 1 / (1 + x))
    return Evidence(smooth, "symbolic", "that distribution is lomax(1,1), which meets Assumption 2")
