"""The formulas of the errata about ranks. The paper counts from the top: X_(k) is the k-th largest of n draws.

Each `Formula` is two sides in LaTeX, with a function that computes them at a *witness*, which is one choice of values.
What the paper prints or implies must fail there, and its repair must hold. docs/errata.md describes each erratum.
"""

from fractions import Fraction
from functools import partial

from bounds.symbols import k, n, tau
from simulations.policies import estimate
from verify.library.errata.formulas.shared import HALF
from verify.library.errata.sides import Formula, Sides, spelled, value_at

# The rank of the empirical quantile, in Equation 3 (the erratum `quantile-rank`)

_SAMPLE = (1, 2)
_OF_THE_SAMPLE = f"the sample {', '.join(map(str, _SAMPLE))}"
_INVERSE = r"\inf\{x\,:\,\hat{F}_n(x) \ge \tau\}"


def _empirical_cdf(point: int) -> Fraction:
    """Return the share of the sample that is at most this point."""
    return Fraction(sum(value <= point for value in _SAMPLE), len(_SAMPLE))


def _inverse_and_estimate(estimator: str) -> Sides:
    """Return the least value at which the empirical distribution function reaches 1/2, and this estimator's median.

    The estimator "paper" takes the rank ⌊n(1 − τ)⌋, and so gives 2. "inverse-cdf" takes the next rank, and gives 1.
    """
    inverse = min(value for value in _SAMPLE if _empirical_cdf(value) >= HALF)
    return Sides(f"{_OF_THE_SAMPLE} and {spelled({tau: HALF})}", inverse, Fraction(estimate(_SAMPLE, HALF, estimator)))


INVERSE = Formula(
    _INVERSE,
    "=",
    r"X_{(\lfloor n(1-\tau) \rfloor)}",
    partial(_inverse_and_estimate, "paper"),
    where=r"where $\hat{F}_n$ is the empirical distribution function of $n$ draws",
    is_quoted=True,
)
INVERSE_REPAIRED = Formula(
    _INVERSE, "=", r"X_{(\lfloor n(1-\tau) \rfloor + 1)}", partial(_inverse_and_estimate, "inverse-cdf")
)

# The direction of the ranks, in Remark 5 (the erratum `order-direction`)


def _means_of_uniform_ranks() -> Sides:
    """Return the means of ranks 1 and 2 of two uniform draws, by the formula that the same remark goes on to use."""
    mean = (n - k + 1) / (n + 1)
    return Sides(spelled({n: 2, k: 1}), value_at({n: 2, k: 1}, mean), value_at({n: 2, k: 2}, mean))


_THIS_RANK = r"\mathbb{E}[U_{(k)}]"
_NEXT_RANK = r"\mathbb{E}[U_{(k+1)}]"
RANKS_RISE = Formula(
    _THIS_RANK,
    "≤",
    _NEXT_RANK,
    _means_of_uniform_ranks,
    where=r"for the order statistics of $n$ uniform draws, whose means the same remark gives as $(n-k+1)/(n+1)$",
)
RANKS_FALL = Formula(_THIS_RANK, "≥", _NEXT_RANK, _means_of_uniform_ranks)
