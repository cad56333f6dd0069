"""The search space of a claim about Q-SAR, which spends a budget of pulls to find the m arms of highest τ-quantile.

Q-SAR is the bandit algorithm of Zhang and Ong's paper. A point is a few arms (laws), with m, τ and the budget. The arms
meet the paper's Assumptions 1 and 2: a hazard rate on [0, ∞) that is positive and never falls, and a smooth density.
Each arm is a mutation of the one before, so that the arms are hard to tell apart. A new set of arms is costly, so a
climb varies only the budget.

The constants are tuning choices. Only the probability of finding a counterexample depends on them.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from bounds.bandit.environment import Environment
from bounds.bandit.schedule import MAX_BUDGET, Q_SAR
from bounds.errors import InputError
from bounds.laws import Law, distribution
from verify.checking.domains.bandits import default_budgets
from verify.checking.populations import Arms
from verify.checking.request import Params
from verify.claims import ASSUMPTION_1, ASSUMPTION_2, Bandits
from verify.searching.laws.hazard_proposals import Rank
from verify.searching.laws.proposals import LawProposals
from verify.searching.random_steps import perturbed_count
from verify.searching.scoring.trial import Candidate
from verify.searching.spaces.base import Space

_MOST_ARMS = 5
_LEVEL_DENOMINATOR = 20  # τ is a multiple of 1 over this
_SD_OF_LOG_RATE = 0.5  # of the exponential that stands in for a mutation that failed
_BUDGET_STEP_SCALES = (0.3, 2)
_COST_OF_A_NEW_BUDGET = 40

_ONE_DRAW = Rank(n=1, k=1)
"""An arm's features are put in the body of its law, since no one order statistic matters."""


class BanditSpace(Space[Arms]):
    """Bandit problems with two to five smooth arms."""

    work = 2800.0

    def random_points(self, turn: int) -> Iterator[Candidate[Arms]]:
        return self.with_free_parameters(*self._draw_problem(turn))

    def mutations(self, population: Arms, params: Params) -> Iterator[Candidate[Arms]]:
        # Below this budget, the paper's estimator of the quantile has too few draws in the first phase.
        least = Q_SAR.least_budget(len(population.arms), int(params["m"]), params["tau"], "paper")
        self.scorer.cost.total += _COST_OF_A_NEW_BUDGET
        budget = perturbed_count(self.rng, float(params["budget"]), _BUDGET_STEP_SCALES, least, MAX_BUDGET)
        yield Candidate(population, params | {"budget": Fraction(budget)})

    def _draw_problem(self, turn: int) -> Candidate[Arms]:
        """Draw arms, m and τ until the best m arms are a unique set, and then one of their default budgets."""
        rng, setting = self.rng, self.claim.setting
        assert isinstance(setting, Bandits)
        laws = LawProposals((ASSUMPTION_1, ASSUMPTION_2), rng)
        while True:
            arms = self._draw_arms(laws, turn)
            tau = Fraction(int(rng.integers(1, _LEVEL_DENOMINATOR)), _LEVEL_DENOMINATOR)
            m = int(rng.integers(1, len(arms)))
            with suppress(InputError):  # such as a tie between the m-th and the next quantile
                environment = Environment.read([arm.name for arm in arms], m, tau)
                budgets = default_budgets(environment, setting.theorem)
                budget = budgets[rng.integers(len(budgets))]
                shape = {"m": Fraction(environment.m), "tau": tau, "budget": Fraction(budget)}
                return Candidate(Arms(environment.arms), shape)

    def _draw_arms(self, laws: LawProposals, turn: int) -> list[Law]:
        """Draw a chain of arms. The first is an exponential in half of the turns.

        In every third turn the number of arms is random, and otherwise it is two.
        """
        starts_with_exponential = turn % 4 < 2
        arms = [distribution("exponential(1)") if starts_with_exponential else laws.draw_member(_ONE_DRAW)]
        further_arms = self.rng.integers(1, _MOST_ARMS) if turn % 3 == 0 else 1
        for _ in range(further_arms):
            arm = laws.mutated(arms[-1], _ONE_DRAW)
            if arm is None:
                arm = distribution(f"exponential({self.rng.lognormal(0, _SD_OF_LOG_RATE):.3g})")
            arms.append(arm)
        return arms
