"""The strategy for the cases of a claim.

There are two kinds of example. In one, Hypothesis draws the distribution, the sample size, the rank or the level, and
the free parameters, and can shrink each. In the other it draws only a seed, and `verify.searching.short_search` climbs
toward a violation, and simplifies any that it finds.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from hypothesis import strategies as st

from bounds.balls import accuracy
from bounds.bandit.environment import Environment
from bounds.errors import InputError, quoted
from bounds.laws import Law
from bounds.numbers import spelled
from bounds.runtime.threads import exclusive
from simulations.product_spaces import ProductSpace
from simulations.streams import stream
from verify.checking.domains.bandits import Arms, default_budgets
from verify.checking.points import chosen_parts
from verify.checking.regions.equalities import variants
from verify.checking.request import Params, Request, several
from verify.claims import Bandits, Claim, FiniteSpaces, Part
from verify.library import get_claim
from verify.searching.scoring.scorer import Scorer, Trial
from verify.searching.short_search import ShortSearch, tight_point
from verify.searching.spaces.one_law import SampleSpace
from verify.strategies.distributions import DEFAULT_MAX_ARMS, environments_of, laws_under
from verify.strategies.numbers import DEFAULT_MAX_N, levels, ranks, round_numbers
from verify.strategies.timing import untimed

_SEED_LIMIT = 2**16
_SEEDS = st.integers(0, _SEED_LIMIT - 1)
_ONE_TIME_IN_TEN = st.integers(0, 9).map(lambda number: number == 9)
_FINITE_SPACES = st.integers(0, 10**6).map(ProductSpace)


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


def cases(claim: Claim | str, *, part: str | Sequence[str] | None = None) -> st.SearchStrategy[Point]:
    """Points inside the region of a claim, or of the built-in claim with this id. `part` picks among its parts.

    Many are close to breaking the claim. One that breaks it is given with a simple distribution and round numbers.
    If no case of a part can be found that decides anything, the test that uses the strategy raises `InputError`.
    """
    is_formula = isinstance(claim, str) and any(sign in claim for sign in "<=>")
    if is_formula or not isinstance(claim, Claim | str):
        raise InputError(f"cases takes one claim or its id, not {quoted(claim)}: make a claim with verify.claim_from")
    with exclusive:
        whole = get_claim(claim) if isinstance(claim, str) else claim
        parts = chosen_parts(whole, Request(parts=several(part)))

    def of_every_part() -> st.SearchStrategy[Point]:
        with accuracy():
            return st.one_of([_of_part(whole, each) for each in parts])

    return untimed(st.deferred(of_every_part))  # deferred, so that importing a test file starts no work


def _of_part(claim: Claim, part: Part) -> st.SearchStrategy[Point]:
    """An equality in `where` is solved first, and each solution is a part of its own."""
    laws = laws_under(claim.assumes)
    if isinstance(claim.setting, Bandits):
        return _bandit_points(claim, part, claim.setting.theorem, environments_of(laws, DEFAULT_MAX_ARMS))
    solved = [variant for variant in variants(part, claim.setting) if _known_point(claim, variant)]
    if not solved:
        name = f"{claim.id} (part {part.name})" if len(claim.parts) > 1 else claim.id
        raise InputError(
            f"no case of {name} was found that meets `where`, has both sides defined and is not vacuous: "
            "see what verify.audit_claim says of the claim"
        )
    return st.one_of([_drawn_points(claim, variant, laws) | _searched_points(claim, variant) for variant in solved])


@lru_cache(maxsize=256)
def _known_point(claim: Claim, part: Part) -> Trial | None:
    """A point that decides something. A search that finds no other starts from here."""
    return ShortSearch(claim, part, seed=0).first_that_decides()


def _searched_points(claim: Claim, part: Part) -> st.SearchStrategy[Point]:
    def searched(seed: int) -> Point:
        with accuracy():
            trial = _found_by_search(claim, part, seed)
        return Point(claim, part, trial.population, dict(trial.params))

    return _SEEDS.map(searched)


@lru_cache(maxsize=1024)
def _found_by_search(claim: Claim, part: Part, seed: int) -> Trial:
    """Cached, because Hypothesis tries a seed many times as it shrinks the rest of an example."""
    known = _known_point(claim, part)
    assert known is not None  # `_of_part` keeps no other part
    return tight_point(claim, part, seed, known)


@st.composite
def _drawn_points(draw: st.DrawFn, claim: Claim, part: Part, laws: st.SearchStrategy[Law]) -> Point:
    """If the point decides nothing, and cannot be moved to where it does, a search takes its place."""
    seed = draw(_SEEDS)
    with accuracy():
        search = ShortSearch(claim, part, seed)
    population, shape = _population_and_shape(draw, search, laws)
    # A parameter that gets no number here gets one on the scale of the distribution.
    numbers = {name: draw(round_numbers(0.01, 100) | st.none()) for name in search.space.dials.names}
    goes_to_an_end = bool(numbers) and draw(_ONE_TIME_IN_TEN)
    with accuracy():
        trial = search.placed(population, shape, numbers, goes_to_an_end)
        if trial is None:  # Hypothesis often keeps the seed and changes the rest, which must give another search
            other_seed = stream(seed, population.name, shape, numbers).integers(_SEED_LIMIT)
            trial = _found_by_search(claim, part, int(other_seed))
    return Point(claim, part, trial.population, dict(trial.params))


def _population_and_shape(draw: st.DrawFn, search: ShortSearch, laws: st.SearchStrategy[Law]) -> tuple[Any, Params]:
    space = search.space
    if isinstance(space.claim.setting, FiniteSpaces):
        return draw(_FINITE_SPACES), {}
    if not isinstance(space, SampleSpace):  # the claim lists its own distributions and sizes
        with accuracy():
            return space.draw(turn=0)
    law, shapes = draw(laws), space.shapes
    n, k = draw(ranks(max_n=min(shapes.most, DEFAULT_MAX_N))) if shapes.sized else (1, 1)
    return law, shapes.shape(n, k, draw(levels()) if shapes.levelled else 0)


@st.composite
def _bandit_points(
    draw: st.DrawFn, claim: Claim, part: Part, theorem: str, environments: st.SearchStrategy[Environment]
) -> Point:
    """The budget is one of a default sweep's. If the bound is vacuous there, it is the next one at which it is not."""
    environment = draw(environments)
    arms, shape = Arms(environment.arms), {"m": Fraction(environment.m), "tau": environment.tau}
    with accuracy():
        budgets = default_budgets(environment, theorem)
    least = draw(st.sampled_from(budgets))
    options = [shape | {"budget": Fraction(budget)} for budget in budgets if budget >= least]
    with accuracy():
        scorer = Scorer(claim, part)
        params = next((each for each in options if scorer.trial(arms, each).says_something), options[-1])
    return Point(claim, part, arms, params)
