"""A simulated log-MGF. At a large tilt its mass lies where plain draws never go, so draws are steered there."""

import math

import numpy as np
from scipy import special

from bounds.laws.law import Floats, Law
from bounds.order.arrays import Ranked
from simulations.order import Estimate

_REACH, _CELLS, _MOST_TRIALS = 400, 800, 10_000


@np.errstate(all="ignore")
def simulate_log_mgf(
    law: Law, n: int, k: int, tilt: float, mean: float, trials: int, rng: np.random.Generator, alpha: float
) -> Estimate | None:
    """log E exp(u), for u = tilt·(X_(k) - mean). As u has mean 0, what is averaged is exp(u) - 1 - u.

    Normal scores are drawn from a histogram of that, mixed with their own law. The interval is a normal one.
    """
    ranked, trials = Ranked(n, k), min(trials, _MOST_TRIALS)

    def logs(scores: Floats) -> tuple[Floats, Floats]:
        z = ranked.at_score(scores)
        u = tilt * (law.r_transform(np.logaddexp(0, z)) - mean)
        excess = np.where(u > 30, u, np.log(np.where(np.abs(u) < 1e-4, u * u / 2, np.expm1(u) - u)))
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
    ends = np.logaddexp(0, found.max() + np.log(np.maximum(weights.mean() + np.array([0, -reach, reach]), 0)))
    return Estimate("importance", trials, trials, *ends.tolist())
