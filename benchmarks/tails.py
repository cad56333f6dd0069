"""A certified tail against plain mpmath, and a simulated tail against draw-and-sort."""

import tracemalloc
from functools import partial

import mpmath as mp
import numpy as np
from _timing import best, best_of_each, show

import verify
from bounds import order
from bounds.order.certified import exponential_tails
from bounds.order.certified.fast import midpoint_rule, panels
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


def plain(survival, density, through_density):
    """Lemma 1's tail at mpmath's default 15 digits, with the mean from the tail or from the density."""

    def tail(x):
        s = survival(x)
        return sum(mp.binomial(N, j) * s**j * (1 - s) ** (N - j) for j in range(K, N + 1))

    def weighted(x):
        s = survival(x)
        return x * K * mp.binomial(N, K) * s ** (K - 1) * (1 - s) ** (N - K) * density(x)

    mean, L = mp.quad(weighted if through_density else tail, [0, 30]), density(0)
    return tail(mean + mp.sqrt(4 * GAMMA / (K * L**2)) + 2 * GAMMA / (K * L))


def certified(name):
    """The whole case through the public function, with no mean, panel or sum kept from an earlier call."""
    for cache in (
        order._shared,
        panels._panel,
        panels._edge,
        midpoint_rule._box,
        midpoint_rule._upright,
        exponential_tails._terms,
        exponential_tails._normaliser,
    ):
        cache.cache_clear()
    return verify.check("lemma1", dist=name, n=N, k=K, gamma=GAMMA, trials=0).cases[0].value


def main():
    for name, functions in LAWS.items():
        for through_density, label in ((False, "binomial sum"), (True, "density")):
            error = abs(plain(*functions, through_density) / certified(name) - 1)
            timed = [partial(plain, *functions, through_density), *[partial(certified, name)] * 5]
            theirs, *others = best_of_each(timed, 15 if through_density else 2)
            ours = min(others)
            show(
                f"{name}, {ours * 1e3:.1f} ms, vs quad of the {label} (off {float(error):.0e})",
                theirs / ours,
                20,
            )

    law, rng, trials = verify.distribution("exponential(1)"), np.random.default_rng(0), 50_000

    def sort():
        return sum(
            (np.sort(rng.exponential(size=(1000, 1000)), axis=1)[:, 500] > 0.72).sum() for _ in range(trials // 1000)
        )

    def simulate(count=trials):
        return simulate_tail(law, 1000, 500, above=0.72, trials=count, rng=rng, alpha=1e-6)

    show("simulated tail vs draw-and-sort, n = 1,000", best(sort, 2) / best(simulate), 100)
    peaks = []
    for count in (10**5, 10**7):
        tracemalloc.start()
        simulate(count)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    show("peak memory at 1e7 trials over that at 1e5", peaks[1] / peaks[0], 1.5, at_most=True)


if __name__ == "__main__":
    main()
