"""The fast driver (integrator): enclosures of moments and MGFs of order statistics, for a law on [0, ∞).

Its integrands are x^power exp(tilt x) times a density, which is all that the statements of Zhang and Ong's paper need.
It is fast because it knows that form: values at the nodes are shared between tilts and powers, and far tails have
closed bounds. `statistic` is the entry for one order statistic, and `pair_moments` for two neighbours.
"""
