"""The mean of any formula, and the probability of any event, in floats. `bounds.order.floats.any_formula` is the entry.

| Module | Its job |
|---|---|
| `single_mean`, `pair_mean` | A mean in one order statistic, and in two neighbours |
| `integral` | The integral against the density of an order statistic, in which both of those end |
| `conditional_mean` | The inner integral for two neighbours |
| `cuts` | Where panels must be cut |
| `ends`, `far_tails`, `singularities` | Whether the mean is finite at the ends of the support, and at poles |
| `events`, `boxes` | Probabilities by interval arithmetic, in one dimension and in two |

These check the methods of `bounds.order.certified.general`, and share no density or quadrature with them.
"""
