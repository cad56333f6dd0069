"""Simulating a side of an inequality at one point, as an independent check on its computed value.

Each simulation gives an estimate, and a confidence interval that misses the true value with probability at most
`alpha`. That is only approximate for an interval that rests on importance weights or on a variance in floats
(`Estimate.approximate`). What the draws are compared with, such as a mean, comes from floats. So a simulation shares no
rigorous integral with the value that it checks, and a disagreement shows a fault, or one of those rare misses.

`sides` chooses the method: `tails` for the built-in tail probabilities, `terms` for any formula in P, E and Var, and
`bandits` for the error of Q-SAR, the paper's bandit algorithm.
"""
