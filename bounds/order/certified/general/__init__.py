"""The general driver (integrator): enclosures of the mean of any formula in one order statistic or two neighbours.

The law's support may be any interval.

    single_mean    the mean of a formula in one order statistic
    pair_mean      the mean of a sum of products in two neighbours
    boxes          coarse enclosures of anything else, and proofs that a mean in two neighbours is infinite

They cut the support into intervals, called `cells`. On each, a `factor` of the integrand is enclosed in one of three
arithmetics: real intervals, complex balls on an ellipse (`continuation`), or asymptotic series at one of the `ends` or
`poles`.
"""
