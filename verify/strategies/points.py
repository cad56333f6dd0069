"""The Hypothesis strategy for the cases of a claim.

A *case* is one inequality (a *part*) of the claim at one *point*: what is sampled, with a value for each parameter. The
claim's *region* is the set of points that meet its condition `where`.

A point drawn at random seldom breaks a claim that is nearly true, so there are two kinds of example.

- In a *drawn* one, Hypothesis draws the distribution, the sample size n, the rank k or the level τ, and the free
  parameters (such as the exponent γ of a tail bound), and can shrink each. The point is then moved into the claim's
  region.
- In a *searched* one, Hypothesis draws only a seed. `verify.searching.short_search` climbs toward a violation, and
  shrinks any that it finds by itself.

Either way the example is a function of what Hypothesis drew, so a failure can be replayed. Nothing is decided here:
`verify.testing.assert_case` judges each point. The constants set only which examples are likely.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from hypothesis import strategies as st
from hypothesis.vendor.pretty import RepresentationPrinter

from bounds.balls import accuracy
from bounds.bandit.environment import Environment
from bounds.errors import InputError, quoted
from bounds.laws import Law
from bounds.numbers import spelled
from bounds.runtime.threads import exclusive
from simulations.product_spaces import ProductSpace
from simulations.streams import stream
from verify.checking.domains.bandits import default_budgets
from verify.checking.points import chosen_parts
from verify.checking.populations import Arms, Population
from verify.checking.regions.equalities import variants
from verify.checking.request import Params, Request, as_tuple
from verify.claims import Bandits, Claim, Part
from verify.library import get_claim
from verify.searching.scoring.scorer import Scorer
from verify.searching.scoring.trial import Trial
from verify.searching.short_search import ShortSearch, tight_point
from verify.searching.spaces.base import Space
from verify.searching.spaces.enumerated import FINITE_SPACE_COUNT, ListedSpace
from verify.searching.spaces.one_law import SampleSpace
from verify.strategies.distributions import DEFAULT_MAX_ARMS, environments_of, laws_under
from verify.strategies.numbers import DEFAULT_MAX_N, levels, ranks, round_numbers
from verify.strategies.timing import untimed

_SEED_COUNT = 2**16
_SEEDS = st.integers(0, _SEED_COUNT - 1)
_ONE_TIME_IN_TEN = st.integers(0, 9).map(lambda number: number == 9)
_FINITE_SPACES = st.integers(0, FINITE_SPACE_COUNT).map(ProductSpace)

_FREE_PARAMETER_RANGE = (0.01, 100)
"""The range in which Hypothesis draws a free parameter. It may instead leave one to be drawn on the law's scale."""


@dataclass(frozen=True, repr=False)
class Point:
    """A case of a claim that has not been judged yet, as `cases` generates them and `assert_case` takes them.

    >>> import verify
    >>> from fractions import Fraction
    >>> claim = verify.claim_from("Var(X(k)) <= 2/(k*L**2)", id="variance")
    >>> Point(claim, claim.parts[0], verify.distribution("exponential(1)"), {"n": Fraction(5), "k": Fraction(2)})
    <variance at exponential(1), n=5, k=2>
    """

    claim: Claim
    """The claim that the point is a case of."""
    part: Part
    """Which of the claim's inequalities it is a case of. A point from `cases` lies inside that part's region."""
    subject: Population
    """What is sampled: a distribution, the `.arms` of a bandit, or a finite space. It has a `.name`."""
    params: Params
    """The exact values of n, k, tau and the free parameters, by name, but for any that an equality in `where` fixes."""

    def __repr__(self) -> str:
        part = f" ({self.part.name})" if len(self.claim.parts) > 1 else ""
        values = [f"{name}={spelled(value)}" for name, value in self.params.items()]
        return f"<{self.claim.id}{part} at {', '.join([self.subject.name, *values])}>"

    def _repr_pretty_(self, printer: RepresentationPrinter, _is_cycle: bool) -> None:
        """Have Hypothesis print the `repr`. It would otherwise print each field, and so the whole claim."""
        printer.text(repr(self))


def cases(claim: Claim | str, *, part: str | Sequence[str] | None = None) -> st.SearchStrategy[Point]:
    """Generate points inside the region of a claim, many of which come close to breaking it.

    A point that does break it is given with a simple distribution and round numbers. Pass each to
    `verify.testing.assert_case`.

    Args:
        claim: A claim, such as `verify.claim_from` makes, or the id of a built-in one, such as "lemma1".
        part: The name of one of the claim's parts, or a list of names. The default is all of them.

    Returns:
        A Hypothesis strategy for `Point`s.

    Raises:
        InputError: At once, if there is no such claim or part. And when a test first draws from the strategy, if no
            case of a part can be found that decides anything.

    >>> import verify
    >>> from hypothesis import given, settings
    >>> claim = verify.claim_from("Var(X(k)) <= 2/(k*L**2)", where="k < n")
    >>> @settings(max_examples=5)
    ... @given(cases(claim))
    ... def test_region(case):
    ...     assert case.params["k"] < case.params["n"]
    >>> test_region()
    """
    is_formula = isinstance(claim, str) and any(sign in claim for sign in "<=>")
    if is_formula or not isinstance(claim, Claim | str):
        raise InputError(f"cases takes one claim or its id, not {quoted(claim)}: make a claim with verify.claim_from")
    with exclusive:
        resolved_claim = get_claim(claim) if isinstance(claim, str) else claim
        parts = chosen_parts(resolved_claim, Request(parts=as_tuple(part)))

    def points_of_every_part() -> st.SearchStrategy[Point]:
        with accuracy():
            return st.one_of([_points_of_part(resolved_claim, chosen) for chosen in parts])

    return untimed(st.deferred(points_of_every_part))  # deferred, so that importing a test file starts no work


def _points_of_part(claim: Claim, part: Part) -> st.SearchStrategy[Point]:
    """Generate the points of one part. An equality in `where` is solved first, and each solution is a *variant*."""
    laws = laws_under(claim.assumes)
    if isinstance(claim.setting, Bandits):
        return _bandit_points(claim, part, claim.setting.theorem, environments_of(laws, DEFAULT_MAX_ARMS))
    usable = [variant for variant in variants(part, claim.setting) if _informative_point(claim, variant)]
    if not usable:
        name = f"{claim.id} (part {part.name})" if len(claim.parts) > 1 else claim.id
        raise InputError(
            f"no case of {name} was found that meets `where`, has both sides defined and is not vacuous: "
            "see what verify.audit_claim says of the claim"
        )
    return st.one_of([_drawn_points(claim, variant, laws) | _searched_points(claim, variant) for variant in usable])


# Searched examples


@lru_cache(maxsize=256)
def _informative_point(claim: Claim, part: Part) -> Trial | None:
    """Return a point whose sides can be compared and whose bound is not vacuous, or None if none is found."""
    return ShortSearch(claim, part, seed=0).first_informative_point()


def _searched_points(claim: Claim, part: Part) -> st.SearchStrategy[Point]:
    def point_for(seed: int) -> Point:
        with accuracy():
            trial = _found_by_search(claim, part, seed)
        return Point(claim, part, trial.population, dict(trial.params))

    return _SEEDS.map(point_for)


@lru_cache(maxsize=1024)
def _found_by_search(claim: Claim, part: Part, seed: int) -> Trial:
    """Return the end of a short search. It is cached, since Hypothesis repeats a seed as it shrinks other draws."""
    fallback = _informative_point(claim, part)
    assert fallback is not None  # `_points_of_part` keeps no other variant
    return tight_point(claim, part, seed, fallback)


# Drawn examples


@st.composite
def _drawn_points(draw: st.DrawFn, claim: Claim, part: Part, laws: st.SearchStrategy[Law]) -> Point:
    """Draw a point. If it cannot be moved into the region, or would decide nothing, a search takes its place."""
    seed = draw(_SEEDS)
    with accuracy():
        search = ShortSearch(claim, part, seed)
    population, shape = _draw_population_and_shape(draw, search.space, laws)
    names = search.space.free_parameters.names
    values = {name: draw(round_numbers(*_FREE_PARAMETER_RANGE) | st.none()) for name in names}
    goes_to_an_end = bool(names) and draw(_ONE_TIME_IN_TEN)
    with accuracy():
        trial = search.point_near(population, shape, values, goes_to_an_end)
        if trial is None:  # Hypothesis often keeps the seed and changes the rest, which must give another search
            other_seed = stream(seed, population.name, shape, values).integers(_SEED_COUNT)
            trial = _found_by_search(claim, part, int(other_seed))
    return Point(claim, part, trial.population, dict(trial.params))


def _draw_population_and_shape(
    draw: st.DrawFn, space: Space[Population], laws: st.SearchStrategy[Law]
) -> tuple[Population, Params]:
    """Draw what is sampled, and whichever of n, k and τ the claim has."""
    if isinstance(space, SampleSpace):
        law, shapes = draw(laws), space.shapes
        n, k = draw(ranks(max_n=min(shapes.largest_drawn_n, DEFAULT_MAX_N))) if shapes.has_n else (1, 1)
        tau = draw(levels()) if shapes.has_tau else 0
        return law, shapes.shape(n, k, tau)
    if isinstance(space, ListedSpace):  # the claim lists its own laws and sizes, and the seed picks among them
        with accuracy():
            return space.draw_law_and_shape()
    return draw(_FINITE_SPACES), {}


@st.composite
def _bandit_points(
    draw: st.DrawFn, claim: Claim, part: Part, theorem: str, environments: st.SearchStrategy[Environment]
) -> Point:
    """Draw an environment and one of its default budgets, raised if need be until the bound is not vacuous.

    A bound of 1 or more on the probability of error is vacuous. If it is so at every budget, the largest is taken.
    """
    environment = draw(environments)
    arms = Arms(environment.arms)
    with accuracy():
        budgets = default_budgets(environment, theorem)
    least = draw(st.sampled_from(budgets))
    with accuracy():
        scorer = Scorer(claim, part)
        for budget in budgets[budgets.index(least) :]:
            params = {"m": Fraction(environment.m), "tau": environment.tau, "budget": Fraction(budget)}
            if scorer.trial(arms, params).is_informative:
                break
    return Point(claim, part, arms, params)
