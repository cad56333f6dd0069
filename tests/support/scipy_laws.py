"""The laws that the tests name, built a second time from SciPy's distributions and from plain NumPy.

`law_named("gamma(2,1)")` returns an object with SciPy's methods `sf`, `cdf`, `pdf`, `ppf` and `isf`, and `looks_like`
tests it for membership of a class of laws. `oracle.py` evaluates claims on these laws, and the tests in
tests/bounds/laws compare the product's laws and classes with them.

Nothing here imports the product, so a mistake in one of its families cannot repeat itself. A law is SciPy's own where
SciPy has it. Any other is given by its cumulative hazard H = -log(1 - F), in closed form. All values are floats, with
no bound on their error.
"""

import math

import numpy as np
from scipy import special, stats

_LOG_DISTANCE_RANGE = (-700.0, 60.0)
"""H is inverted by bisection on the logarithm of the distance from the start of the support, within this range."""

_BISECTIONS = 62
"""Enough halvings to bring that range down to the precision of a float."""


class HazardLaw:
    """The law with the cumulative hazard H, moved to the right by `shift`."""

    def __init__(self, H, shift=0.0):
        self.H = lambda x: H(np.maximum(np.asarray(x, dtype=float) - shift, 0))
        self.shift = shift

    def sf(self, x):
        return np.exp(-self.H(x))

    def cdf(self, x):
        return -np.expm1(-self.H(x))

    def pdf(self, x):
        """Return the hazard rate times the survival function. The rate is a forward difference of H."""
        step = 1e-7 * np.abs(x - self.shift) + 1e-14
        return (self.H(x + step) - self.H(x)) / step * self.sf(x)

    def inverse_H(self, y):
        """Return the x at which H(x) = y."""
        low, high = (np.full(np.shape(y), end) for end in _LOG_DISTANCE_RANGE)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            is_below = self.H(self.shift + np.exp(middle)) < y
            low = np.where(is_below, middle, low)
            high = np.where(is_below, high, middle)
        return self.shift + np.exp(high)

    def ppf(self, p):
        return self.inverse_H(-np.log1p(-p))

    def isf(self, p):
        return self.inverse_H(-np.log(p))


class StepHazardLaw(HazardLaw):
    """The law `steps(height, knot, height, ..., height)`, whose hazard is constant between its knots.

    H is then piecewise linear, and interpolation inverts it exactly.
    """

    def __init__(self, *heights_and_knots, shift=0.0):
        heights, knots = heights_and_knots[::2], heights_and_knots[1::2]
        self.knots = np.array([0, *knots, 1e30])  # the last stands for infinity
        self.H_at_knots = np.append(0, np.cumsum(np.diff(self.knots) * heights))
        super().__init__(lambda x: np.interp(x, self.knots, self.H_at_knots), shift)

    def inverse_H(self, y):
        return self.shift + np.interp(y, self.H_at_knots, self.knots)


def _ramp_hazard_law(*heights_and_knots, shift=0.0):
    """Return the law `ramps(height, knot, height, ...)`, whose hazard is linear between knots and then constant."""
    heights = heights_and_knots[::2]
    knots = [0, *heights_and_knots[1::2]]

    def H(x):
        area = 0
        for knot, next_knot, height in zip(knots, [*knots[1:], np.inf], heights, strict=True):
            end = np.clip(x, knot, next_knot)
            area = area + (end - knot) * (height + np.interp(end, knots, heights)) / 2  # a trapezoid
        return area

    return HazardLaw(H, shift)


def _absolute_gaussian(mu, s):
    return HazardLaw(lambda x: -np.logaddexp(stats.norm.logsf(x, mu, s), stats.norm.logsf(x, -mu, s)))


_FAMILIES = {
    "exponential": lambda rate, shift=0: stats.expon(shift, 1 / rate),
    "absgauss": _absolute_gaussian,
    "gompertz": lambda a, c: stats.gompertz(a / c, scale=1 / c),
    "makeham": lambda a, c, rate: HazardLaw(lambda x: rate * x + a * np.expm1(c * x) / c),
    "saturating": lambda a, c, rate: HazardLaw(lambda x: a * x + c * (x + np.expm1(-rate * x) / rate)),
    "linear": lambda a, c: HazardLaw(lambda x: a * x + c * x * x / 2),
    "bathtub": lambda a, c: HazardLaw(lambda x: 2 * a * np.sqrt(x) + c * x * x / 2),
    "truncnormal": lambda mu, s: stats.truncnorm(-mu / s, np.inf, mu, s),
    "sigmoid": lambda a, c, at, w: HazardLaw(lambda x: a * x + c * (x + np.hypot(x - at, w) - np.hypot(at, w)) / 2),
    "gamma": lambda shape, rate, shift=0: stats.gamma(shape, shift, 1 / rate),
    "weibull": lambda shape, rate: stats.weibull_min(shape, scale=1 / rate),
    "lognormal": lambda mu, s: stats.lognorm(s, scale=math.exp(mu)),
    "lomax": lambda shape, scale: stats.lomax(shape, scale=scale),
    "uniform": lambda low, high: stats.uniform(low, high - low),
    "beta": stats.beta,
    "normal": stats.norm,
    "logistic": stats.logistic,
    "laplace": stats.laplace,
    "gumbel": stats.gumbel_r,
    "cauchy": stats.cauchy,
    "student": stats.t,
    "steps": StepHazardLaw,
    "ramps": _ramp_hazard_law,
}


def law_named(name):
    """Return the law that the product knows by this name. The name is run as Python, so it must be a test's own."""
    if name.startswith("shifted("):  # shifted(gamma(2,1),3) becomes gamma(2,1, shift=3)
        inner, _, shift_and_bracket = name.removeprefix("shifted(").rpartition(",")
        name = f"{inner[:-1]}, shift={shift_and_bracket}"
    return eval(name, dict(_FAMILIES))


def looks_like(law, kind):
    """Return whether the law belongs to a named class, as far as 400 of its quantiles show.

    The hazard is taken as the slope of H between neighbouring quantiles. The tolerances allow for its rounding error.
    """
    x = law.isf(special.expit(np.linspace(18, -18, 400)))
    x = x[np.diff(x, prepend=-np.inf) > 1e-9 * np.abs(x)]  # quantiles that nearly coincide give no usable slope
    hazards = np.diff(-np.log(law.sf(x))) / np.diff(x)
    relative_changes = np.diff(np.log(hazards))

    never_falls = relative_changes.min() > -1e-4
    never_rises = relative_changes.max() < 1e-4
    is_nonnegative = float(law.cdf(0.0)) < 1e-15
    starts_at_zero = is_nonnegative and x[0] < 1e-3 * x[-1]
    is_unbounded = isinstance(law, HazardLaw) or law.support()[1] == np.inf
    has_positive_floor = hazards[1] < 1.01 * hazards[0]  # a hazard that starts from 0 is still growing fast there
    return {
        "assumption-1": never_falls and starts_at_zero and is_unbounded and has_positive_floor,
        "ihr": never_falls,
        "nonnegative-ihr": never_falls and is_nonnegative,
        "dhr": never_rises and starts_at_zero,
        "nonnegative": is_nonnegative,
        "continuous": True,
    }[kind]
