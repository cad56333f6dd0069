"""A certified tail against plain mpmath, and a simulated tail against draw-and-sort.

    python benchmarks/tails.py

The tail is Lemma 1's: the probability that X_(k), the k-th largest of n draws, exceeds its mean by the lemma's radius.
The product encloses it in ball arithmetic. The baseline finds the mean with `mpmath.quad` in one of two forms, and then
takes a binomial sum. A line gives the product's time, the baseline's relative error as "off", and how many times faster
the product is. The last two lines give the simulation's speed-up, and how its memory grows with 100 times the trials.
"""

from functools import partial

import mpmath as mp
import numpy as np
from _timing import least_seconds, least_seconds_of_each, peak_allocation, show

import verify
from bounds import order
from bounds.order.certified import exponential_tails
from bounds.order.certified.fast import edges, midpoint_rule
from simulations.order.tails import simulate_tail

N, K, GAMMA = 100, 20, 1
LAWS = {
    "exponential(1/4)": (lambda x: mp.exp(-x / 4), lambda x: mp.exp(-x / 4) / 4),
    "gompertz(1,1)": (lambda x: mp.exp(1 - mp.exp(x)), lambda x: mp.exp(x + 1 - mp.exp(x))),
    "absgauss(3.5,2)": (
        lambda x: mp.ncdf(-x, -3.5, 2) + mp.ncdf(-x, 3.5, 2),
        lambda x: mp.npdf(x, 3.5, 2) + mp.npdf(-x, 3.5, 2),
    ),
}
"""Each law's survival function and density, in mpmath."""


def mpmath_tail(survival, density, through_density):
    """Return Lemma 1's tail at mpmath's default 15 digits, with the mean from X_(k)'s density or from its tail."""

    def tail(x):
        s = survival(x)
        return sum(mp.binomial(N, j) * s**j * (1 - s) ** (N - j) for j in range(K, N + 1))

    def x_times_density(x):
        s = survival(x)
        return x * K * mp.binomial(N, K) * s ** (K - 1) * (1 - s) ** (N - K) * density(x)

    mean = mp.quad(x_times_density if through_density else tail, [0, 30])
    L = density(0)  # the least hazard, which is at 0
    return tail(mean + mp.sqrt(4 * GAMMA / (K * L**2)) + 2 * GAMMA / (K * L))


def certified_tail(name):
    """Check the whole case through the public function, with no mean, panel or sum kept from an earlier call."""
    for cache in (
        order._cached_statistic,
        edges._panel,
        edges._edge,
        midpoint_rule._strip,
        midpoint_rule._side,
        exponential_tails._terms,
        exponential_tails._normaliser,
    ):
        cache.cache_clear()
    return verify.check("lemma1", dist=name, n=N, k=K, gamma=GAMMA, trials=0).cases[0].value


def show_certified_tails():
    for name, (survival, density) in LAWS.items():
        for through_density, form, repeats in ((False, "binomial sum", 2), (True, "density", 15)):
            baseline = partial(mpmath_tail, survival, density, through_density)
            certified = partial(certified_tail, name)
            error = abs(baseline() / certified() - 1)
            # The certified case is short, so it is timed five times in each round.
            baseline_seconds, *certified_times = least_seconds_of_each([baseline, *[certified] * 5], repeats)
            seconds = min(certified_times)
            label = f"{name}, {seconds * 1e3:.1f} ms, vs quad of the {form} (off {float(error):.0e})"
            show(label, baseline_seconds / seconds, 20)


def show_simulated_tail():
    law = verify.distribution("exponential(1)")
    rng = np.random.default_rng(0)
    n, k, threshold = 1000, 500, 0.72
    trials, batch = 50_000, 1000

    def draw_and_sort():
        hits = 0
        for _ in range(trials // batch):
            hits += (np.sort(rng.exponential(size=(batch, n)), axis=1)[:, n - k] > threshold).sum()
        return hits

    def simulate(count=trials):
        return simulate_tail(law, n, k, above=threshold, trials=count, rng=rng, alpha=1e-6)

    show("simulated tail vs draw-and-sort, n = 1,000", least_seconds(draw_and_sort, 2) / least_seconds(simulate), 100)
    with_fewer_trials = peak_allocation(partial(simulate, 10**5))
    with_more_trials = peak_allocation(partial(simulate, 10**7))
    show("peak memory at 1e7 trials over that at 1e5", with_more_trials / with_fewer_trials, 1.5, at_most=True)


def main():
    show_certified_tails()
    show_simulated_tail()


if __name__ == "__main__":
    main()
