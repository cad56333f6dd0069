"""A simulated log-MGF or entropy. At a large tilt the mass lies where plain draws never go, so they are steered."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from bounds.laws.law import Floats, Law
from bounds.order.floats.many_ranks import Ranked
from simulations.order.tails import Draws, Estimate

_REACH, _CELLS, _MOST_TRIALS = 400, 800, 10_000


def simulate_log_mgf(law: Law, draws: Draws, tilt: float, mean: float, alpha: float) -> Estimate | None:
    """log E exp(u), for u = tilt·(X_(k) - mean). As u has mean 0, what is averaged is exp(u) - 1 - u."""

    def log_term(x: Floats) -> Floats:
        u = tilt * (x - mean)
        return np.where(u > 30, u, np.log(np.where(np.abs(u) < 1e-4, u * u / 2, np.expm1(u) - u)))

    ends = _log_mean(law, draws, log_term, alpha)
    return Estimate("importance", draws.trials, draws.trials, *np.logaddexp(0, ends).tolist()) if ends else None


def simulate_entropy(law: Law, draws: Draws, tilt: float, log_mgf: float, alpha: float) -> Estimate | None:
    """Ent exp(tilt·X_(k)). For u = tilt·X_(k) - `log_mgf`, it is the MGF times the mean of 1 + (u - 1)·exp(u)."""

    def log_term(x: Floats) -> Floats:
        u = tilt * x - log_mgf
        near = np.where(np.abs(u) < 1e-4, u * u / 2, u * np.exp(u) - np.expm1(u))
        return np.where(u > 30, u + np.log(u - 1), np.log(near))

    if (ends := _log_mean(law, draws, log_term, alpha)) is None:
        return None
    low, high = (math.exp(end - ends[0]) for end in ends[1:])
    return Estimate("importance", draws.trials, draws.trials, 1.0, low, high, log_mgf + ends[0])


@np.errstate(all="ignore")
def _log_mean(
    law: Law, draws: Draws, log_term: Callable[[Floats], Floats], alpha: float
) -> tuple[float, float, float] | None:
    """The logs of the mean of a positive term in X_(k), and of the ends of a normal interval for it.

    Normal scores are drawn from a histogram of the term times their density, mixed with their own law.
    """
    ranked, trials, rng = Ranked(draws.n, draws.k), min(draws.trials, _MOST_TRIALS), draws.streams("tilted")

    def logs(scores: Floats) -> tuple[Floats, Floats]:
        z = ranked.at_score(scores)
        excess = log_term(law.r_transform(np.logaddexp(0, z)))
        density = ranked.log_over_normal(z) - scores**2 / 2 - math.log(2 * math.pi) / 2
        return density, np.where(np.isfinite(excess), density + excess, -np.inf)

    edges = np.sinh(np.linspace(-1, 1, _CELLS + 1) * math.asinh(_REACH))
    widths = np.diff(edges)
    masses = [np.maximum(found[1:], found[:-1]) + np.log(widths) for found in logs(edges)]
    shares = 0.2 * special.softmax(masses[0]) + 0.8 * special.softmax(masses[1])
    if not (np.isfinite(shares).all() and trials > 1) or max(shares[0], shares[-1]) > 1e-9:
        return None
    cells = rng.choice(_CELLS, trials, p=shares)
    found = logs(edges[cells] + widths[cells] * rng.random(trials))[1] - np.log(shares / widths)[cells]
    weights = np.exp(found - found.max())
    reach = -special.ndtri(alpha / 2) * weights.std() / math.sqrt(trials)
    middle, low, high = found.max() + np.log(np.maximum(weights.mean() + np.array([0, -reach, reach]), 0))
    return float(middle), float(low), float(high)
