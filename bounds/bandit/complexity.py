"""The bounds of Zhang and Ong's Theorems 4 and 8 on Q-SAR's probability of error, and the complexities in them.

Q-SAR, their bandit algorithm, has a `budget` of pulls to find the best m of K arms by their tau-quantiles. Both bounds
fall exponentially with the budget, at a rate that a *complexity* sets: H in Theorem 4, and H_tilde in Theorem 8, which
also has a constant C. Each of those three is the maximum of a term, over the arms and over the places j = 1, ..., K. In
a term,

    Delta         is the j-th smallest gap (from an arm's quantile to the nearest one across the m-th place),
    L             is the infimum of the arm's hazard rate, and
    alpha, beta   and their tilde forms are formulas in tau, L and the arm's bias constant b (see `bounds.constants`).

b is the supremum over n of n·|bias| of the empirical quantile, and `log_bar` is 1/2 + (1/2 + 1/3 + ... + 1/K).

`TERMS` and `BOUNDS` are as the paper prints them: H and Theorem 4 in Section 4.1, and the rest in Appendix C.2. The
library's claims and proofs use these same SymPy formulas, and `Complexity` evaluates them in balls. Theorem 4 also has
a least budget, which is left to the callers (see the errata `theorem4-budget` and `rank-zero`).
"""

from collections.abc import Callable, Mapping

import sympy as sp
from flint import arb, fmpq

from bounds.balls import Real, exact
from bounds.bandit import schedule
from bounds.bandit.environment import Environment, sorted_balls
from bounds.bandit.maximum import ArmConstants, Maximum, largest_term
from bounds.bias.estimate import largest_bias
from bounds.constants import expanded
from bounds.formulas.program import evaluate
from bounds.laws import Law
from bounds.symbols import C, Delta, H, H_tilde, K, L, alpha, alpha_tilde, beta, beta_tilde, budget, j, log_bar, tau

TERMS: dict[sp.Symbol, sp.Expr] = {
    H: 8 * j / (1 - tau) * (4 * alpha / (L**2 * Delta**2) + beta / (L**2 * Delta)),
    H_tilde: 8 * j / (1 - tau) * (4 * alpha_tilde / (L**2 * Delta**2) + beta_tilde / (L**2 * Delta)),
    C: L**2 * Delta**2 / (8 * (4 * alpha_tilde + beta_tilde * Delta)),
}
"""Each symbol is the maximum of its term over the arms (which fix L and b) and over j (which fixes Delta)."""

BOUNDS = {
    "theorem4": 2 * K**2 * sp.exp(-(budget - K) / (log_bar * H)),
    "theorem8": 2 * K**2 * sp.exp(-(budget - K) / (log_bar * H_tilde) + C),
}
"""Each theorem's bound on the probability of error."""


class Complexity:
    """The values of the symbols in `BOUNDS` for one environment of laws, at the precision in force when it is made.

    `b_of` gives each law's b. The default is the largest bias that a scan finds, which may be below the true supremum.
    """

    def __init__(self, environment: Environment, b_of: Callable[[Law], Real] | None = None) -> None:
        self.environment = environment
        self.laws = [arm for arm in environment.kinds if isinstance(arm, Law)]
        self._b: Mapping[Law, Real] = {law: b_of(law) if b_of else self._scanned_b(law) for law in self.laws}
        self._first_index = {arm: index for index, arm in reversed(list(enumerate(environment.arms)))}
        self.gaps = sorted_balls(environment.gaps())
        self._maxima: dict[sp.Symbol, Maximum] = {}

    def _scanned_b(self, law: Law) -> arb:
        largest, _ = largest_bias(law, self.environment.tau)
        return largest

    def maximum(self, symbol: sp.Symbol) -> Maximum:
        """Return the value of H, H_tilde or C, with the arm and the gap that attain it."""
        if symbol not in self._maxima:
            arms = [ArmConstants(self._first_index[law], law.hazard_floor(), self._b[law]) for law in self.laws]
            self._maxima[symbol] = largest_term(expanded(TERMS[symbol]), exact(self.environment.tau), arms, self.gaps)
        return self._maxima[symbol]

    def lookup(self, name: str) -> Real:
        """Return the value of the symbol of this name: any in `BOUNDS` but the budget."""
        if name == K.name:
            return exact(self.environment.K)
        if name == log_bar.name:
            return exact(schedule.log_bar(self.environment.K))
        symbol = next(symbol for symbol in TERMS if symbol.name == name)
        return self.maximum(symbol).value

    def bound(self, theorem: str, at: int) -> arb:
        """Return the theorem's bound on the error when the budget is `at`."""
        return evaluate(BOUNDS[theorem], lambda name: fmpq(at) if name == budget.name else self.lookup(name))

    def least_budget(self, theorem: str, target: Real) -> int:
        """Return the least budget at which the theorem's bound is surely below `target`.

        The logarithm of the bound is linear in the budget, so this solves a linear equation and rounds up.
        """
        log_bound = sp.expand_log(sp.log(BOUNDS[theorem]), force=True)
        intercept = evaluate(log_bound.subs(budget, 0), self.lookup)
        slope = evaluate(log_bound.diff(budget), self.lookup)
        crossing = (arb(target).log() - intercept) / slope
        return int(crossing.upper().mid().fmpq().floor()) + 1
