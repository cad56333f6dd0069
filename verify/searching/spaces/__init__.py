"""The search spaces: for each kind of claim, how to draw a point, mutate it and shrink it.

A point is what is sampled (its *population*), with a value for each parameter. Its *shape* is its sample size n, rank k
and quantile level τ. The claim's *region* is the set of points that meet its conditions.

| File              | Its job                                                                       |
|-------------------|-------------------------------------------------------------------------------|
| `base`            | `Space`, which is all that hill climbing knows of a space                     |
| `one_law`         | The space of a claim about one law, which is every claim that a user can type |
| `near_atoms`      | The part of that space in which the law is close to a few points              |
| `bandits`         | The space of a claim about Q-SAR                                              |
| `enumerated`      | Spaces whose populations are picked by number or from a list                  |
| `free_parameters` | Proposals for parameters such as γ and ε, in any space                        |
| `shapes`          | Proposals for n, k and τ                                                      |
| `repair`          | Moving a point into the claim's region                                        |
| `edges`           | Moving a point onto an edge of the region, or a kink of the claim's formulas  |
| `thresholds`      | Moving a knot of the hazard to a value of x that the claim looks at           |
"""
