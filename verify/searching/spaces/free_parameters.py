"""Proposals for a claim's free parameters: all but the sample size n, the rank k and the quantile level τ.

Those three are a point's *shape*, and its *population* is what is sampled, usually a law. Free parameters are of two
sorts.

- A *standard* parameter has a known meaning, and so a known scale: γ is the exponent of a bound exp(-γ), ε is the size
  of a deviation, as in P(X - E X >= ε), and λ is the argument of a moment generating function. The *default values*, at
  which `check` tests a claim, say where ε and λ are of interest.
- A claim's *own* parameter may be a pure number, a length, a rate or a location on the x-axis. Nothing says which, so
  each of those is tried at random.

The *centre* and the *spread* are about the mean and the standard deviation of the order statistic that the claim is
about. Every constant is a tuning choice: only the probability of finding a counterexample depends on it.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import sympy as sp

from bounds.errors import InputError
from bounds.numbers import rounded
from bounds.symbols import epsilon, gamma
from verify.checking.models.samples import SampleModel
from verify.checking.points import default_values, own_parameters
from verify.checking.populations import Population
from verify.checking.regions.region import Region
from verify.checking.request import Params
from verify.claims.user.free_parameters import limits_of
from verify.searching.random_steps import normal_step, random_sign
from verify.searching.scoring.scorer import Extent, Scorer

# Every value. These sizes lie inside what a user may type, so that a counterexample can be replayed.
_DIGITS = 10
_SMALLEST_SIZE, _LARGEST_SIZE = 1e-90, 1e90

# New values.
_PROBABILITY_OF_USING_FINITE_RANGE = 0.7  # for a standard parameter: a claim's own always uses a finite range
_LOGISTIC_STEEPNESSES = (5, 16)  # the steeper, the closer to the ends of a finite range the values lie
_USUAL_GAMMAS = Extent(0.02, 3000)
_WIDENING = 10  # a standard parameter is drawn up to this factor below and above its usual values
_PROBABILITY_OF_FAR_TAIL = 0.2
_FAR_TAIL_FACTOR = 10  # times √n, as ε in the far tail does not shrink with n as its default values do
_PROBABILITY_OF_A_POSITION = 0.35  # that an own parameter is drawn as a location
_SINH_RANGE = 7  # a location is sinh(u) spreads from the centre, for u in an interval of this length about 0
_DECADES_OF_SIZE = 4  # any other own parameter is within half as many powers of ten of its unit

# Mutations.
_STEP_SCALES = (0.03, 0.2, 1)
_PROBABILITY_OF_ADDITIVE_STEP = 0.3
_DISTANCE_FOR_ZERO = 1e-3  # a distance of 0 could not grow by a factor, so this stands in for it
_LEAST_RELATIVE_DISTANCE = 1e-7  # floats could not score a value that is closer to a limit
_GAMMA_LIMITS = Extent(1e-4, 1e6)

# Following a change of the law or of n.
_PROBABILITY_OF_FOLLOWING_DEFAULTS = 0.7
_PROBABILITY_OF_GAMMA_FOLLOWING_N = 0.15


class Scales(NamedTuple):
    """The natural units at one population and shape. The centre and spread are 0 and 1 if not needed, or not found."""

    centre: float
    spread: float
    n: float
    defaults: Mapping[str, Extent]
    """The least and the greatest default value of each standard parameter except γ."""


class Mutation(NamedTuple):
    """The parameters after a mutation, and the name of the one that was changed, which a repair should leave alone."""

    params: Params
    name: str


class FreeParameters:
    """Draws and mutates the free parameters of one part (one inequality) of a claim."""

    names: list[str]
    """The free parameters that may move."""

    def __init__(self, scorer: Scorer, region: Region, rng: np.random.Generator) -> None:
        part = scorer.part
        self._scorer = scorer
        self._region = region
        self._rng = rng
        self._symbols = {symbol.name: symbol for symbol in part.ranges if symbol.name in region.names}
        self.names = list(self._symbols)
        self._own = own_parameters(part)
        self._limit_formulas = {
            name: limits_of(symbol, region.condition, set(part.ranges)) for name, symbol in self._symbols.items()
        }
        self._latest_scales: dict[tuple[Population | Fraction | None, ...], Scales] = {}  # a cache of one entry

    # What is known of the parameters

    def scales(self, population: Population, params: Params) -> Scales:
        """Return the natural units at this point. They do not depend on its free parameters."""
        key = (population, params.get("n"), params.get("k"), params.get("tau"))
        if key not in self._latest_scales:
            self._latest_scales = {key: self._find_scales(population, params)}
        return self._latest_scales[key]

    def _find_scales(self, population: Population, params: Params) -> Scales:
        centre: float = 0
        spread: float = 1
        defaults: dict[str, Extent] = {}
        has_parameter_with_unit = any(symbol != gamma for symbol in self._symbols.values())
        if has_parameter_with_unit:
            with suppress(InputError):
                model = self._scorer.model(population, params)
                for name in self._symbols.keys() - self._own - {gamma.name}:
                    formulas = self._scorer.part.ranges[self._symbols[name]]
                    values = list(filter(_is_moderate, map(float, default_values(model, formulas))))
                    if values:
                        defaults[name] = Extent(min(values), max(values))
                if self._own and isinstance(model, SampleModel) and _is_moderate(float(model.spread)):
                    centre, spread = float(model.centre), float(model.spread)
        return Scales(centre, spread, float(params.get("n", 1)), defaults)

    def _range(self, name: str, population: Population, params: Params) -> Extent:
        """Return the limits that the claim's conditions plainly put on a parameter. An unknown one is infinite."""

        def value_of(formula: sp.Expr | None, otherwise: float) -> float:
            value = None if formula is None else self._region.value(formula, population, params)
            return otherwise if value is None else float(value)

        formulas = self._limit_formulas[name]
        return Extent(value_of(formulas.low, -math.inf), value_of(formulas.high, math.inf))

    def nearest_allowed(self, name: str, value: float) -> Fraction:
        """Return the closest value of moderate size and few digits within the parameter's fixed limits.

        The claim's condition `where` is not tested. An infinity or a NaN is taken for 0.
        """
        if value != 0 and math.isfinite(value):
            size = min(max(abs(value), _SMALLEST_SIZE), _LARGEST_SIZE)
            value = math.copysign(size, value)
        else:
            value = 0.0
        short = Fraction(round(value)) if name in self._region.whole else rounded(value, _DIGITS)
        low, high = self._region.limits(name)
        return min(max(short, low), high)

    # New values

    def drawn(self, population: Population, shape: Params, position: float) -> Params:
        """Return the shape together with a random value of each free parameter.

        Each value is made from a *position* in [0, 1], as in inverse transform sampling. The first parameter's is
        given, so that the caller can stratify it over several draws.
        """
        positions = [position, *self._rng.random(len(self.names))]  # the last is not used
        values = {
            name: self.nearest_allowed(name, self._draw(name, population, shape, its_position))
            for name, its_position in zip(self.names, positions, strict=False)
        }
        return shape | values

    def _draw(self, name: str, population: Population, shape: Params, position: float) -> float:
        scales = self.scales(population, shape)
        low, high = self._range(name, population, shape)
        is_own = name in self._own
        if math.isfinite(high - low) and (is_own or self._rng.random() < _PROBABILITY_OF_USING_FINITE_RANGE):
            steepness = self._rng.choice(_LOGISTIC_STEEPNESSES)
            # A logistic curve in the position, which crowds the values toward both ends of the range.
            return low + (high - low) / (1 + math.exp(steepness * (0.5 - position)))
        if is_own:
            return self._draw_own(name, scales, low, high, position)
        return self._draw_standard(name, scales, low, position)

    def _draw_standard(self, name: str, scales: Scales, low: float, position: float) -> float:
        """Draw the distance above the lower limit, uniformly in the logarithm, over and beyond its usual sizes."""
        least, most = _USUAL_GAMMAS if name == gamma.name else scales.defaults.get(name, Extent(1, 1))
        if name == epsilon.name and self._rng.random() < _PROBABILITY_OF_FAR_TAIL:
            most *= _FAR_TAIL_FACTOR * scales.n**0.5
        ratio_of_ends = _WIDENING**2 * most / least
        return max(low, 0) + least / _WIDENING * ratio_of_ends**position

    def _draw_own(self, name: str, scales: Scales, low: float, high: float, position: float) -> float:
        """Draw a value of x near the order statistic, or else a size in some unit, measured from a limit or from 0."""
        rng = self._rng
        if rng.random() < _PROBABILITY_OF_A_POSITION:
            x = scales.centre + scales.spread * math.sinh(_SINH_RANGE * position - _SINH_RANGE / 2)
            if low < x < high:
                return x
        # The units are those of a pure number (twice), a length, a rate, and a sampling error.
        units = [1, 1, scales.spread, 1 / scales.spread, scales.n**-0.5]
        unit = 1 if name in self._region.whole else rng.choice(units)
        size = unit * 10 ** (_DECADES_OF_SIZE * position - _DECADES_OF_SIZE / 2)
        if low > -math.inf:
            return low + size
        if high < math.inf:
            return high - size
        return size * random_sign(rng)

    # Mutations

    def mutated(self, population: Population, params: Params) -> Mutation:
        """Change one parameter: add a step to it, or multiply its distance from 0 or from one of its limits."""
        rng = self._rng
        name = self.names[rng.integers(len(self.names))]
        value = float(params[name])
        step = normal_step(rng, _STEP_SCALES)
        origins = [0.0, *filter(math.isfinite, self._range(name, population, params))]

        is_own = name in self._own
        if is_own and (rng.random() < _PROBABILITY_OF_ADDITIVE_STEP or value == 0):
            unit = rng.choice([self.scales(population, params).spread, 1, abs(value)])
            moved = value + step * unit
        else:
            origin = origins[rng.integers(len(origins))]
            moved = _with_distance_multiplied(value, origin, math.exp(step))

        if name == gamma.name and not is_own:  # `where` may have put it outside its limits, but it goes no further
            moved = min(max(moved, min(_GAMMA_LIMITS.low, value)), max(_GAMMA_LIMITS.high, value))
        if name in self._region.whole:  # rounding would undo most steps from a small whole number
            moved += rng.integers(-1, 2)
        return Mutation(params | {name: self.nearest_allowed(name, moved)}, name)

    def rescaled(self, params: Params, before: Scales, after: Scales) -> Params:
        """Return parameters that keep their meaning, as far as it can be guessed, after the law or the shape changes.

        Without this, a good value of ε would be lost at each change of n, and a climb could not follow a trend in n.
        """
        rng = self._rng
        moved = {}
        for name in self.names:
            value = float(params[name])
            has_defaults = name in before.defaults and name in after.defaults
            if name in self._own:
                guesses = _rescalings(value, before, after)
                moved[name] = guesses[rng.integers(len(guesses))]
            elif has_defaults and rng.random() < _PROBABILITY_OF_FOLLOWING_DEFAULTS:
                moved[name] = value * after.defaults[name].low / before.defaults[name].low
            elif name == gamma.name and rng.random() < _PROBABILITY_OF_GAMMA_FOLLOWING_N:
                moved[name] = min(value * after.n / before.n, _GAMMA_LIMITS.high)
        return params | {name: self.nearest_allowed(name, value) for name, value in moved.items()}


def _is_moderate(size: float) -> bool:
    return _SMALLEST_SIZE < size < _LARGEST_SIZE


def _with_distance_multiplied(value: float, origin: float, factor: float) -> float:
    """Multiply the value's distance from the origin by a factor, unless that would bring it too close to score."""
    distance = _DISTANCE_FOR_ZERO if value == origin else value - origin
    moved = origin + distance * factor
    return moved if abs(moved - origin) > _LEAST_RELATIVE_DISTANCE * abs(origin) else value


def _rescalings(value: float, before: Scales, after: Scales) -> list[float]:
    """Return what a parameter would become under each guess at its meaning. A pure number is guessed twice."""
    ratio = after.spread / before.spread
    as_length = value * ratio
    as_rate = value / ratio
    as_location = after.centre + (value - before.centre) * ratio
    as_count = value * after.n / before.n
    return [value, value, as_length, as_rate, as_location, as_count]
