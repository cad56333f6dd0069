"""One shard of a search: scatter points, climb from the most promising, and shrink any violation. All in floats."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from flint import arb

from bounds.balls import accuracy
from bounds.errors import InputError
from bounds.numbers import rounded, spelled
from simulations.streams import stream
from verify.checking.domains import domain_of
from verify.checking.points import default_values
from verify.checking.request import Params, Request, parameter
from verify.claims import Claim, Part
from verify.searching.spaces import Space, space_for

_MARGIN = 1e-5
"""A log ratio above this is a suspect. Below it, floats cannot tell a violation from an equality."""

_REACH = {"gamma": (1e-4, 5000.0)}
_REQUEST = Request(trials=0)


@dataclass(frozen=True)
class Shard:
    claim: Claim
    part: Part
    seed: int
    index: int


@dataclass(frozen=True)
class Trial:
    """`depth` is -log of a probability's bound, and 0 for other claims."""

    subject: Any
    params: Params
    log_ratio: float = -math.inf
    depth: float = 0.0

    @property
    def promise(self) -> float:
        """Deep in a tail, a bound that is nearly wrong is still loose by a huge factor, so compare exponents."""
        return self.log_ratio / (1 + self.depth)

    @property
    def length(self) -> int:
        return len(self.subject.name) + sum(len(spelled(value)) for value in self.params.values())


@dataclass
class Climb:
    """What a shard found and what it covered."""

    suspects: list[Trial] = field(default_factory=list)
    tightest: Trial | None = None
    points: int = 0
    subjects: set[str] = field(default_factory=set)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)


def run_shard(shard: Shard) -> Climb:
    with accuracy():
        return _Climber(shard).run()


class _Climber:
    def __init__(self, shard: Shard) -> None:
        self.domain, self.part, self.index = domain_of(shard.claim.setting), shard.part, shard.index
        self.rng = stream(shard.seed, "search", shard.part.name, shard.index)
        self.space: Space = space_for(shard.claim, self.rng)
        self.free = {symbol.name: defaults for symbol, defaults in shard.part.ranges.items()}
        self.climb = Climb()

    def run(self) -> Climb:
        niches: dict[tuple[int, bool], Trial] = {}
        for turn in range(self.space.scatter):
            subject, shape = self.space.draw(2 * turn + self.index % 2)
            for _ in range(8 if self.free and self.part.bounds_probability else 2 if self.free else 1):
                trial = self._try(subject, shape | self._draw_free(subject, shape))
                niche = (trial.depth > 2) + (trial.depth > 40), self.space.is_plain(subject)
                niches[niche] = max(niches.get(niche, trial), trial, key=lambda t: t.promise)
        starts = sorted((t for t in niches.values() if t.promise > -math.inf), key=lambda t: -t.promise)
        for start in starts:
            peak = self._ascend(start, self.space.steps // len(starts))
            if peak.log_ratio > _MARGIN:
                self.climb.suspects += [self._shrink(peak), peak]
                break
        return self.climb

    def _ascend(self, best: Trial, steps: int) -> Trial:
        for _ in range(steps):
            if best.log_ratio > 0.2:
                break
            shape = {name: value for name, value in best.params.items() if name not in self.free}
            free = {name: value for name, value in best.params.items() if name in self.free}
            subject, moved = self.space.nudge(best.subject, shape) if self.space.can_nudge else (best.subject, shape)
            before, after = self._scales(best.subject, shape), self._scales(subject, moved)
            carried = {name: float(value) * after[name][0] / before[name][0] for name, value in free.items()}
            trials = [self._try(subject, moved | self._round(carried))]
            for reach in (1.0, 0.2) if free else ():
                jolted = {name: value * math.exp(reach * self.rng.normal()) for name, value in carried.items()}
                trials.append(self._try(subject, moved | self._round(jolted)))
            best = max(best, *trials, key=lambda trial: trial.promise)
        return best

    def _shrink(self, best: Trial) -> Trial:
        """Take any plainer point that is still a clear violation, until there is none."""
        enough = max(min(best.log_ratio / 4, 0.02), _MARGIN)
        for _ in range(60):
            trials = (self._try(subject, params) for subject, params in self._plainer(best))
            if (plainer := next((trial for trial in trials if trial.log_ratio > enough), None)) is None:
                break
            best = plainer
        return best

    def _plainer(self, trial: Trial) -> Iterator[tuple[Any, Params]]:
        yield from self.space.plainer(trial.subject, trial.params)
        for name in self.free:
            now = trial.params[name]
            smaller = [rounded(now / part, 1) for part in (10, 2) if now >= part]
            for value in (Fraction(1), *smaller, rounded(now, 1), rounded(now, 2)):
                if value != now:
                    yield trial.subject, trial.params | {name: value}

    def _scales(self, subject: Any, shape: Params) -> dict[str, tuple[float, float]]:
        """The range of each free parameter: well beyond its default sweep on both sides."""
        scales = {name: _REACH.get(name, (1.0, 1.0)) for name in self.free}
        for name in self.free.keys() - _REACH.keys():
            try:
                model = self.domain.model(subject, shape, _REQUEST, rough=True)
                values = list(map(float, default_values(model, self.free[name])))
            except InputError:
                continue
            if all(0 < value < 1e90 for value in values):
                scales[name] = min(values) / 10, max(values) * 10
        return scales

    def _draw_free(self, subject: Any, shape: Params) -> Params:
        scales = self._scales(subject, shape)
        return self._round({name: low * (high / low) ** self.rng.random() for name, (low, high) in scales.items()})

    def _round(self, values: dict[str, float]) -> Params:
        limits = {name: _REACH.get(name, (1e-90, 1e90)) for name in values}
        return {name: rounded(min(max(v, limits[name][0]), limits[name][1]), 3) for name, v in values.items()}

    def _try(self, subject: Any, params: Params) -> Trial:
        try:
            for name, value in params.items():
                parameter(name, value)
            model = self.domain.model(subject, params, _REQUEST, rough=True)
            if not self.space.admits(model):
                return Trial(subject, params)
            model = model.at_b_met(self.part.symbols)
            if not (model.holds(self.part.condition) and model.holds(self.part.defined)):
                return Trial(subject, params)
            right = arb(model.value(self.part.sides[1]))
            if not right.is_finite() or (self.part.bounds_probability and not right < 1):
                return Trial(subject, params)
            left = arb(model.value(self.part.sides[0]))
        except InputError:
            return Trial(subject, params)
        depth = min(-float(right.mid().log()), 1e300) if self.part.bounds_probability and right > 0 else 0.0
        trial = Trial(subject, params, self._log_ratio(self.space.estimate(left), right.mid()), depth)
        self._record(trial, model)
        return trial

    def _log_ratio(self, left: arb, right: arb) -> float:
        if left == arb.pos_inf():
            return 1e300
        if not left.is_finite():
            return -math.inf
        size = float((left / right).mid().log()) if left > 0 and right > 0 else None
        if size is None:
            size = -math.inf if left.is_zero() and right >= 0 else float((left - right) / (abs(left) + abs(right)))
        size = abs(size) if self.part.equality and size > -math.inf else size
        # Rounding in an exponent of size d is worth about 1e-9·d in the ratio.
        noise = 1e-8 * abs(float(right.log())) if right > 0 else 0
        return -math.inf if math.isnan(size) else min(size - noise, 1e300)

    def _record(self, trial: Trial, model: Any) -> None:
        climb = self.climb
        climb.points += 1
        climb.subjects.add(trial.subject.name)
        for name, value in ({**model.params} | self.space.extras(model)).items():
            low, high = climb.ranges.get(name, (math.inf, 0.0))
            climb.ranges[name] = min(low, float(value)), max(high, float(value))
        if -math.inf < trial.log_ratio <= _MARGIN and (
            climb.tightest is None or trial.log_ratio > climb.tightest.log_ratio + 1e-3
        ):
            climb.tightest = trial
