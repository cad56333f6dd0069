"""The formulas of the errata about the paper's examples, tables and figures.

The published numbers come from `verify.library.published`. L is the infimum of a law's hazard rate h, which the paper's
Assumption 1 needs to be positive. Q-SAR is the paper's algorithm for finding the m best arms within a budget of N
draws, and Q-SR is its baseline.

Each `Formula` is two sides in LaTeX, with a function that computes them at a *witness*, which is one choice of values.
What the paper prints or implies, or for a remark what a reader might wrongly infer, must fail there, and its repair
must hold. docs/errata.md describes each erratum.
"""

from fractions import Fraction
from functools import partial
from typing import cast

import sympy as sp

from bounds.laws import distribution
from bounds.laws.certified.family import Family
from bounds.laws.families import FAMILIES, centre, sigma
from bounds.symbols import x
from verify.library.errata.sides import Formula, Sides, spelled
from verify.library.published import TABLES, published_points, true_statistic

PUBLISHED = "published figures"
"""The evidence for a finding that rests only on numbers which the authors published."""

_FLOOR = r"\inf_x h(x)"

# The L of the half-normal law (the erratum `absgauss-floor`)


def half_normal_floor() -> sp.Expr:
    """Return the L of |N(0, σ²)| as a formula in σ. The hazard rate rises, so its infimum is its value at 0."""
    return cast("Family", FAMILIES["absgauss"]).form.hazard.subs({centre: 0, x: 0})


def _floor_and_multiple(multiple: int) -> Sides:
    """Return the true L at σ = 2, and this multiple of the printed one."""
    point = {sigma: 2}
    stated = multiple / (sigma * sp.sqrt(2 * sp.pi))
    return Sides(spelled(point), half_normal_floor().subs(point), stated.subs(point))


HALF_NORMAL = Formula(
    "L",
    "=",
    r"\frac{1}{\sigma\sqrt{2\pi}}",
    partial(_floor_and_multiple, 1),
    where=rf"where Assumption 1 defines $L = {_FLOOR}$, and $h$ is the hazard rate of $\left|N(0, \sigma^2)\right|$",
    is_quoted=True,
)
HALF_NORMAL_REPAIRED = Formula("L", "=", r"\frac{2}{\sigma\sqrt{2\pi}}", partial(_floor_and_multiple, 2))

# Arms A and C in Table 2 (the errata `absgauss-variance` and `table-values`)


def _in_table_2(arm: str, statistic: str) -> Fraction:
    """Return an entry of Table 2, exactly as its decimals are printed."""
    _, entries = TABLES["Table 2"]
    return Fraction(str(entries[arm][statistic]))


def _mean_of_arm_a(variance: int) -> Sides:
    """Return the true mean of |N(0, variance)|, and the mean that Table 2 gives arm A."""
    mean = true_statistic(f"absgauss(0,sqrt({variance}))", "mean")
    return Sides(rf"$\sigma^2 = {variance}$", mean, _in_table_2("A", "mean"))


def _arm_a(variance: int) -> Formula:
    """Return the formula that says arm A's printed mean is that of |N(0, variance)|."""
    return Formula(
        rf"\mathbb{{E}}\left|N(0, {variance})\right|",
        "≈",
        f"{float(_in_table_2('A', 'mean')):.2f}",
        partial(_mean_of_arm_a, variance),
        where="to two decimals, where the right side is arm A's mean in Table 2",
    )


ARM_A = _arm_a(variance=2)
ARM_A_REPAIRED = _arm_a(variance=4)


def _arm_c(entry: Fraction, is_quoted: bool) -> Formula:
    """Return the formula that says arm C's median is this entry, to two decimals."""
    return Formula(
        "Q^{0.5}",
        "≈",
        f"{float(entry):.2f}",
        lambda: Sides("arm C, which is exponential of rate 1/4", true_statistic("exponential(1/4)", "0.5"), entry),
        where="to two decimals, for arm C",
        is_quoted=is_quoted,
    )


ARM_C = _arm_c(_in_table_2("C", "0.5"), is_quoted=True)
ARM_C_REPAIRED = _arm_c(Fraction("2.77"), is_quoted=False)

# The vaccine experiment in Figure 6 (the erratum `vaccine-budgets` and the remark `best-everywhere`)


def vaccine_errors() -> dict[int, dict[str, float]]:
    """Return the published probabilities of error in Figure 6 with m = 3, by budget and then by policy."""
    errors: dict[int, dict[str, float]] = {}
    for row in published_points():
        if (row["environment"], int(row["m"])) == ("vaccine", 3):
            errors.setdefault(int(row["budget"]), {})[row["policy"]] = float(row["error"])
    return errors


def _last_budget(stated: int) -> Formula:
    """Return the formula that says this is the largest budget plotted."""
    return Formula(
        r"\max N",
        "=",
        str(stated),
        lambda: Sides("the panel of Figure 6 with $m = 3$", max(vaccine_errors()), stated, PUBLISHED),
        where="over the budgets $N$ that are plotted",
    )


LAST_BUDGET = _last_budget(4000)
LAST_BUDGET_REPAIRED = _last_budget(2500)


def _errors_at_500() -> Sides:
    """Return the published errors of Q-SAR and of Q-SR at the budget 500."""
    errors = vaccine_errors()[500]
    return Sides(
        "Figure 6, $m = 3$, $N = 500$", Fraction(str(errors["q-sar"])), Fraction(str(errors["q-sr"])), PUBLISHED
    )


ALWAYS_BEST = Formula(
    r"e_N(\mbox{Q-SAR})",
    "≤",
    r"e_N(\mbox{Q-SR})",
    _errors_at_500,
    where="at every budget $N$ that is plotted, where $e_N$ is a policy's probability of error",
)

# The examples of a rising hazard rate (the remark `ihr-examples`)

POSITIVE_FLOOR = Formula(
    _FLOOR,
    ">",
    "0",
    lambda: Sides("the gamma distribution of shape 2 and rate 1", distribution("gamma(2,1)").hazard_floor(), 0),
    where="for each of these examples, where $h$ is the hazard rate",
)
