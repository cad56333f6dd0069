"""Simulating a side of a case, as an independent check on its computed value.

Each simulation gives an estimate, and a confidence interval that misses the true value with probability at most
`alpha`. What the draws are compared with, such as a mean, comes from floats. So a simulation shares no ball integral
with the value that it checks, and a disagreement between the two shows a fault.

`sides` chooses the method: `tails` for the built-in tail probabilities, `terms` for any formula in P, E and Var, and
`bandits` for the error of Q-SAR.
"""
