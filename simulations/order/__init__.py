"""Simulated tails and means of order statistics, which check the values that `bounds.order` computes.

`bounds.order` computes them by sums and integrals, for the k-th largest of n draws from a law. The check is worth
something only while the two are independent, so they stay apart: nothing here may take its answer from an integral or a
binomial sum of `bounds.order`. What is shared is the law itself, the evaluation of a formula at a point, and, for
importance sampling, the density of an order statistic in floats. A simulated mean is also given a computed moment, to
centre it or to scale it. Intervals that rest on that density or moment are marked `approximate`. A tail in floats is
consulted only to choose a method, and to drop a negligible side.

| Module | Its job |
|---|---|
| `draws`, `estimate` | Sampling an order statistic, and the record of a result. |
| `tails`, `rare_tails` | A tail probability: by counting, and by importance sampling. |
| `any_formula` | The mean of any formula, or the probability of any event, in one order statistic or two neighbours. |
| `mgf` | A moment generating function or an entropy, by importance sampling. |
"""
