"""The strategy for the cases of a claim.

An example starts as a distribution, a sample size and a rank or a level that Hypothesis draws, and can shrink. It is
moved into the claim's region, and then often uphill, toward a violation: see `verify.searching.short_search`.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from hypothesis import strategies as st

from bounds.balls import accuracy
from bounds.errors import InputError
from bounds.numbers import rounded, spelled
from bounds.threads import exclusive
from bounds.work import OutOfWork
from simulations.spaces import ProductSpace
from verify.api.hypothesis_hooks import off_the_clock
from verify.checking.domains.bandits import Arms, default_budgets
from verify.checking.points import chosen_parts
from verify.checking.request import Params, Request, several
from verify.checking.solving import variants
from verify.claims import Bandits, Claim, FiniteSpaces, Part
from verify.library import get_claim
from verify.searching.ends import at_each_end
from verify.searching.samples import SampleSpace
from verify.searching.scoring import Trial
from verify.searching.short_search import ShortSearch
from verify.strategies.distributions import environments_of, laws_under
from verify.strategies.numbers import DEFAULT_MAX_N, levels, ranks, round_numbers

_CLIMBS = (0, 0, 200, 200, 400, 800)
_LOOKING_AROUND = 20
_FIRST_LOOK = 200


@dataclass(frozen=True, repr=False)
class Point:
    """A case of one `part` of a `claim`, not yet judged. It lies inside the part's region.

    `subject` is what the claim is about: a distribution, the `.arms` of a bandit, or a finite space. It has a `.name`.
    `params` has the exact values of n, k, tau and the free parameters, by name.
    """

    claim: Claim
    part: Part
    subject: Any
    params: Params

    def __repr__(self) -> str:
        part = f" ({self.part.name})" if len(self.claim.parts) > 1 else ""
        values = [f"{name}={spelled(value)}" for name, value in self.params.items()]
        return f"<{self.claim.id}{part} at {', '.join([self.subject.name, *values])}>"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        """Hypothesis would print each field of a dataclass, and so the whole claim."""
        printer.text(repr(self))


def cases(claim: Claim | str, *, part: str | None = None) -> st.SearchStrategy[Point]:
    """Points inside the region of a claim, or of the built-in claim with this id. `part` picks one of its parts.

    Many are close to breaking the claim. One that breaks it is given with a simple distribution and round numbers.
    """
    with exclusive:
        whole = get_claim(claim) if isinstance(claim, str) else claim
        parts = chosen_parts(whole, Request(parts=several(part)))

    def of_all_parts() -> st.SearchStrategy[Point]:
        with exclusive:
            solved = [variant for each in parts for variant in variants(each, whole.setting)]
            drawers = [_Drawer(whole, variant) for variant in solved]
            drawers = [drawer for drawer in drawers if drawer.known_points]
        if not drawers:
            raise InputError(f"no case of {whole.id} was found that meets `where`")
        return st.one_of([st.composite(drawer.point)() for drawer in drawers])

    return st.deferred(of_all_parts)


@contextmanager
def _computing() -> Iterator[None]:
    with off_the_clock(drawing=True), accuracy():
        yield


class _Drawer:
    def __init__(self, claim: Claim, part: Part) -> None:
        self.claim, self.part = claim, part
        self.laws = laws_under(claim.assumes)

    @cached_property
    def known_points(self) -> list[Trial]:
        if isinstance(self.claim.setting, Bandits):
            return [None]
        with accuracy():
            search = ShortSearch(self.claim, self.part, 0)
            trials = []
            for _ in range(100):
                trials += search.scattered(_LOOKING_AROUND)
                if any(t.excess > -math.inf for t in trials):
                    return [t for t in trials if t.excess > -math.inf]
            return trials

    def point(self, draw: st.DrawFn) -> Point:
        claim, part = self.claim, self.part
        work = draw(st.sampled_from(_CLIMBS))
        seed = int.from_bytes(draw(st.binary(min_size=4, max_size=4)))
        with _computing():
            search = ShortSearch(claim, part, seed)
        space = search.space
        if isinstance(claim.setting, Bandits):
            environment = draw(environments_of(self.laws, 6))
            place = draw(st.integers(0, 8))
            with _computing():
                shape = {"m": Fraction(environment.m), "tau": environment.tau}
                budgets = default_budgets(environment, claim.setting.theorem)
                for budget in budgets[min(place, len(budgets) - 1) :]:
                    trial = search.scorer.trial(Arms(environment.arms), shape | {"budget": Fraction(budget)})
                    if trial.excess > -math.inf:
                        break
            return Point(claim, part, trial.subject, trial.params)
        subject, shape = None, {}
        if isinstance(claim.setting, FiniteSpaces):
            subject = ProductSpace(draw(st.integers(0, 10**6)))
        elif isinstance(space, SampleSpace):
            subject = draw(self.laws)
            n, k = draw(ranks(max_n=min(space.shapes.most, DEFAULT_MAX_N)))
            shape = space.shapes.shape(n, k, draw(levels()) if space.shapes.levelled else 0)
        values = {name: draw(round_numbers(0.01, 100) | st.none()) for name in space.dials.names}
        at_an_end = draw(st.integers(0, 9)) == 9
        with _computing():
            start = None
            if subject is not None:
                with suppress(OutOfWork), search.scorer.meter:
                    params = space.dials.drawn(subject, shape, space.rng.random())
                    params |= {
                        name: space.dials.tidy(name, float(value or rounded(params[name], 2)))
                        for name, value in values.items()
                    }
                    point = space.inside(subject, params, "n") if isinstance(space, SampleSpace) else (subject, params)
                    start = point and search.scorer.trial(*point)
            if start is None or start.is_outside or start.excess == -math.inf:
                others = [t for t in search.scattered(_LOOKING_AROUND) if t.excess > -math.inf]
                if others:
                    start = others[0]
                else:
                    start, work = self.known_points[seed % len(self.known_points)], work or 100
            if work:
                start = search.climbed(start, work)
            trial = search.simplified(start)
            if at_an_end and start.excess < 0:
                trial = next(at_each_end(space.region, part, trial), trial)
        return Point(claim, part, trial.subject, trial.params)
