"""Arms, and the task of finding the m best of them by a quantile."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby, product

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from bounds.balls import accuracy, wanted_bits
from bounds.errors import InputError, quoted
from bounds.formulas.symbolic.signs import vanishes
from bounds.formulas.symbolic.time_limits import Unfinished, within
from bounds.laws import Law, LawLike, SymbolicLaw, distribution
from bounds.laws.numeric.float_laws import SciPyLaw
from bounds.numbers import Number, integer, level
from bounds.order import order_statistic

MAX_ARMS = 1000
_ORDERING_BITS = 192


class Sample:
    """An arm that draws from recorded rewards, with replacement. `missing` counts those that were not recorded."""

    def __init__(self, name: str, values: ArrayLike, missing: int = 0) -> None:
        self.name, self.values, self.missing = name, np.sort(np.asarray(values, dtype=float)), missing
        if self.values.ndim != 1 or not self.values.size or not np.isfinite(self.values).all():
            raise InputError(f"arm {quoted(name)} is empty or holds NaN: give it a list of finite rewards")

    def quantile(self, tau: Fraction) -> float:
        """The least value with at least a share tau of the rewards at or below it."""
        return float(self.values[math.ceil(len(self.values) * tau) - 1])


Arm = Law | Sample


def read_arms(specs: Iterable[LawLike]) -> tuple[Arm, ...]:
    """Arms from laws, samples, and text such as `15*absgauss(0,2)`."""
    arms: list[Arm] = []
    shared: dict[str, Law] = {}
    for spec in specs:
        count = 1
        if isinstance(spec, str):
            if match := re.fullmatch(r"\s*([-+.\d]+)\s*\*(.*)", spec, re.DOTALL):
                count, spec = integer(match[1], "the number of copies of an arm", most=MAX_ARMS), match[2]
            law = distribution(spec)
            spec = shared.setdefault(law.name, law)
        arms += [spec if isinstance(spec, Sample) else distribution(spec)] * count
        if len(arms) > MAX_ARMS:
            raise InputError(f"there are more than {MAX_ARMS} arms: use fewer")
    if len(arms) < 2:
        raise InputError("a bandit needs at least two arms: give --arms again, or --data")
    for arm in arms:
        if isinstance(arm, Law):
            arm.require_support()
    return tuple(arms)


def arm_specs(arms: Sequence[Arm]) -> list[str]:
    """Text that `read_arms` reads back, with neighbouring copies counted."""
    runs = [(name, len(list(copies))) for name, copies in groupby(arm.name for arm in arms)]
    return [name if count == 1 else f"{count}*{name}" for name, count in runs]


def true_quantile(arm: Arm, tau: Fraction) -> arb:
    """The arm's quantile: enclosed where it can be, else with an allowance for floating point."""
    if isinstance(arm, Sample):
        return arb(arm.quantile(tau))
    value = order_statistic(arm, 1, 1).at_level(tau)
    return value if arm.certifiable else value * arb(1, 1e-10)


def _shown_equal(first: Arm, second: Arm, quantiles: dict[Arm, arb]) -> bool:
    """Whether two quantiles that overlap are equal: as recorded values, or with one formula for H around them."""
    if first is second or (isinstance(first, Sample) and isinstance(second, Sample)):
        return True
    if not (isinstance(first, SymbolicLaw) and isinstance(second, SymbolicLaw)):
        return first.name == second.name and not isinstance(first, SciPyLaw)
    around = ([piece.formula(piece.form.H) for piece in law.pieces_at(quantiles[law])] for law in (first, second))
    try:
        return all(a == b or within(5, vanishes, a - b) for a, b in product(*around))
    except Unfinished:
        return False


def sorted_balls(balls: Iterable[arb]) -> list[arb]:
    """Enclosures of the smallest, second smallest, and so on, even where balls overlap."""
    lows, highs = zip(*((ball.lower(), ball.upper()) for ball in balls), strict=True)
    return [low.union(high) for low, high in zip(sorted(lows), sorted(highs), strict=True)]


@dataclass(frozen=True)
class Environment:
    """Find the m arms with the highest tau-quantile, or the lowest if `minimize`."""

    arms: tuple[Arm, ...]
    m: int
    tau: Fraction
    minimize: bool = False

    @classmethod
    def read(cls, arms: Iterable[LawLike], m: Number, tau: Number, minimize: bool = False) -> "Environment":
        """A checked environment: m is in range and the best set is unique."""
        found = read_arms(arms)
        environment = cls(found, integer(m, f"with {len(found)} arms, m", most=len(found) - 1), level(tau), minimize)
        environment.best  # noqa: B018  (refuses a tie)
        return environment

    @property
    def K(self) -> int:
        return len(self.arms)

    @cached_property
    def kinds(self) -> Counter[Arm]:
        """Each distinct arm, with its number of copies."""
        return Counter(self.arms)

    def quantiles(self) -> dict[Arm, arb]:
        return {arm: true_quantile(arm, self.tau) for arm in self.kinds}

    @cached_property
    def best(self) -> frozenset[int]:
        """The indices of the m best arms."""
        with accuracy(_ORDERING_BITS):
            quantiles = self.quantiles()
            for arm in (arm for arm, value in quantiles.items() if not value.is_finite()):
                raise InputError(f"the quantile of {quoted(arm.name)} could not be computed: change tau, or the arm")
            scores = [quantiles[arm] * (-1 if self.minimize else 1) for arm in self.arms]
            order = sorted(range(self.K), key=lambda index: scores[index].mid(), reverse=True)
            last = min(order[: self.m], key=lambda index: scores[index].lower())
            following = max(order[self.m :], key=lambda index: scores[index].upper())
            if not scores[last] > scores[following]:
                names = " and ".join(f"{index} {quoted(self.arms[index].name)}" for index in sorted((last, following)))
                value = f"{float(quantiles[self.arms[last]]):.10g}"
                if _shown_equal(self.arms[last], self.arms[following], quantiles):
                    cause = f"arms {names} tie at place m = {self.m}, each with a quantile of {value}"
                    raise InputError(f"no unique best set: {cause}; change m or tau")
                raise InputError(
                    f"arms {names} cannot be ordered at place m = {self.m}, as their quantiles agree to every digit "
                    f"that could be computed ({value}); change m or tau"
                )
        return frozenset(order[: self.m])

    def gaps(self) -> list[arb]:
        """Each arm's Delta: its distance to the nearest arm on the other side of the boundary."""
        gaps = self._gaps()
        if all(gap.rel_accuracy_bits() > 50 for gap in gaps):
            return gaps
        with accuracy(wanted_bits() + _ORDERING_BITS):
            return self._gaps()

    def _gaps(self) -> list[arb]:
        quantiles = self.quantiles()
        scores = [quantiles[arm] * (-1 if self.minimize else 1) for arm in self.arms]
        ranked = sorted_balls(scores)
        inside, outside = ranked[-self.m], ranked[-self.m - 1]
        return [(score - outside).max(inside - score) for score in scores]
