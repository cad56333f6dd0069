"""The part of an integral that lies past its last panel (subinterval), extrapolated from three values of the integrand.

If the integrand goes on falling as exp(-rate·distance), that part is its value at the edge over the rate. The three
values, called probes, give two rates. The outer rate is used, and the difference between the two estimates the error.

All the constants here are empirical. They decide whether an integral is taken to converge, to diverge or neither, so
results that rest on floats depend on them, and are not proofs.
"""

from typing import NamedTuple

import numpy as np

from bounds.formulas.arithmetic.running_error import Rounded
from bounds.laws.arrays import Floats
from bounds.order.floats.array_types import Bools, map_fields

_STEEP_DROP = 5
"""An integrand whose logarithm drops by more than this between the last two probes is taken to decay."""

_STEADY_RATE = 0.7
"""After a smaller drop, the outer rate must be above this share of the inner one. An integrand that rises must keep the
same share of its rate to count as growing."""

_LOG_ROUNDING = 1e-11
_LOG_ROUNDING_PER_UNIT = 1e-14
"""The rounding error of the log of an integrand: a fixed part, and a part that grows with the variable."""

_CLEAR_OF_ROUNDING = 1e3
"""A drop counts only if it is this many times that rounding error."""

_SAFETY = 4
"""A margin on the errors that are estimated from the probes: that of a drop, and that of the result."""

_CLEAR_RISE = 0.1
"""An integrand is seen to grow if its logarithm rises by more than this from each probe to the next."""

_ACCURATE = 1e-3
"""Probes with a larger relative error than this cannot show that an integral diverges."""


class Remainder(NamedTuple):
    """The integral past an edge. The factor of its `value` is NaN unless the integrand was seen to decay, or is 0."""

    value: Rounded
    fails_to_decay: Bools
    """Whether the integrand was seen to stay level or to grow, so that the integral is infinite if that goes on."""


def remainder(places: Floats, probes: Rounded, edge: float | Floats) -> Remainder:
    """Extrapolate the integral past `edge`, from the values `probes` at three `places` on the way out to it.

    The three lie along the last axis, with the outermost last. Any other axes hold separate integrals.
    """
    # A `Rounded` is (factor ± error)·exp(power), and `log_size` is the log of the largest size that it may have.
    log_sizes = probes.log_size()
    relative_error = np.where(probes.error > 0, np.fmin(probes.error / np.abs(probes.factor), 1), 0).max(axis=-1)
    drops = log_sizes[..., :-1] - log_sizes[..., 1:]
    rates = drops / np.abs(np.diff(places))
    inner_rate, rate = rates[..., 0], rates[..., 1]
    last_drop = drops[..., 1]
    last_place = places[..., 2]
    last_log_size = log_sizes[..., 2]
    log_rounding = _LOG_ROUNDING + _LOG_ROUNDING_PER_UNIT * np.abs(last_place)

    is_clear_drop = last_drop > _CLEAR_OF_ROUNDING * log_rounding + _SAFETY * relative_error
    keeps_its_rate = rate > _STEADY_RATE * inner_rate
    decays = (last_drop > _STEEP_DROP) | (is_clear_drop & keeps_its_rate)

    # From the last probe to the edge the integrand falls by exp(-rate·distance), and past the edge its integral is its
    # value there over the rate.
    distance = np.abs(edge - last_place)
    size = np.where(decays, np.exp(-rate * distance) / rate, np.nan)  # in units of the last probe
    # The rate is in doubt by its change from the inner one, and by a probe's relative error over the drop, since that
    # is an absolute error in a log. The last probe's own error is added in too. The derivative of log(size) in
    # log(rate) is -(1 + rate·distance), which carries the error over to the size.
    relative_error_of_rate = np.fmin(np.abs(1 - inner_rate / rate), 1) + relative_error * (1 + 1 / np.abs(last_drop))
    relative_error_of_size = _SAFETY * relative_error_of_rate * (1 + rate * distance)
    extrapolated = Rounded(np.sign(probes.factor[..., 2]) * size, relative_error_of_size * size, last_log_size)
    is_zero = last_log_size == -np.inf
    value = map_fields(lambda field: np.where(is_zero, 0, field), extrapolated)

    stays_level = (np.abs(drops) <= log_rounding[..., None]).all(axis=-1)
    keeps_growing = (drops < -_CLEAR_RISE).all(axis=-1) & (rate < _STEADY_RATE * inner_rate)  # both rates are negative
    return Remainder(value, (stays_level | keeps_growing) & ~is_zero & (relative_error < _ACCURATE))
