"""The best value of a constant in a claim, for the command `tighten`.

The best value is the strongest at which the claim still holds. It is bracketed between a value that a certified
counterexample refutes, and a slightly weaker one at which a search finds none.

| File              | Its job                                                                               |
|-------------------|---------------------------------------------------------------------------------------|
| `bracket`         | The entry point: rounds of searches, until a value just past a refuted one survives   |
| `moving_constant` | One shard of a round, which weakens the constant at each violation that it finds      |
| `direction`       | Whether a larger value or a smaller one weakens the claim, and where the rounds begin |
| `scan`            | The trial of a few points at many values, from which that is read                     |
| `scan_values`     | Those values                                                                          |
| `bisection`       | Stepping and bisecting along the constant's axis                                      |
"""
