"""Order statistics in floating point. Results come quickly, and their errors are estimated, not proved.

The counterexample search runs on this route, and so does any verdict on a claim that is reported with `numeric`
evidence, which means that it is not proved.

| Module | Its job |
|---|---|
| `density` | The density and the tails of an order statistic, in a variable that makes them the same for every law |
| `quadrature/` | The Gauss rule and the adaptive loop with which integrals against that density are taken |
| `statistic` | The mean, variance, log-MGF and tails of one order statistic |
| `many_ranks`, `looseness` | Tails of many order statistics at once, and how loose a bound on them is |
| `any_formula`, `general/` | The mean of any formula and the probability of any event, with an estimate of the error |
| `law_values`, `draws` | A law's functions at one point, and a formula on arrays of draws, with their errors |
| `hazard_extrema`, `scipy_errors`, `resolution` | Where a law has narrow features, and where floats lose track of it |

This route is an independent check on `bounds.order.certified`, which encloses the same values in balls, and the tests
compare the two. So they share no density, no tail and no quadrature, and must not be merged. They do share the
symbolic preparation of a formula (`bounds.order.integrand`, and the poles from `bounds.order.certified.general.poles`),
and the rough position of the mass (`bounds.order.location`).
"""
