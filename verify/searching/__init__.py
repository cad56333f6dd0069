"""The search for a counterexample to a claim, and for the best value of a constant in one.

The method is stochastic hill climbing with random restarts, in floats. A violation that it finds is then shrunk to
round numbers, as in property testing, and certified by the judge of `verify.checking`, which evaluates the claim with
rigorous error bounds. The search itself is never trusted: a poor one can miss a counterexample, and cannot make a false
one.

A *point* is what is sampled (usually one probability law) with a value for each parameter. A *case* is the judge's
record of one inequality of the claim at one point.

| Path            | Its job                                                                             |
|-----------------|-------------------------------------------------------------------------------------|
| `driver`        | The entry point: runs the shards of a search, and gathers their results             |
| `shards`        | A shard, which is one independent run, and what it hands back                       |
| `hill_climbing` | What a shard does, with `simplex` for Nelder and Mead's method, and `shrinking`     |
| `final_cases`   | Which cases are reported, with `endpoints` and `unconfirmed`                        |
| `short_search`  | A search of a fraction of a second, for one example of a property test              |
| `scoring/`      | The objective function, and the count of work                                       |
| `spaces/`       | For each kind of claim, how to draw, mutate and simplify a point                    |
| `laws/`         | The same for a law alone                                                            |
| `tightening/`   | The best value of a constant                                                        |
"""

from verify.searching.driver import search_claim

__all__ = ["search_claim"]
