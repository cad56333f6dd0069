"""Tails and means of order statistics, enclosed in ball arithmetic.

A law has the distribution function F, the survival function S = 1 - F, the density f, the cumulative hazard
H = -log S and the hazard h = f/S. X_(k) is the k-th largest of n draws. Its density is C F^(n-k) S^(k-1) f, where C is
a binomial constant.

Tails are binomial sums, in `exponential_tails`. Means are Gauss-Legendre sums, and their errors are bounded here:

    gauss       the rule on [-1, 1], its error from a bound on a Bernstein ellipse, and the choice of its size
    triangle    the same for a double integral over u < v
    panel       an interval that gets a rule: the law at its nodes, and a bound on f over its ellipse
    weight      F^a S^b f on a panel: its values, and bounds over the ellipse with or without an exponential tilt
    mass        bounds on the probability of an interval that gets no rule

Two *drivers* (integrators) choose the panels and add them up. `fast` takes x^p exp(λx) under a law on [0, ∞), and
`general` takes any formula under a law on any interval. They choose in floats, and then bound in balls the error of
whatever they chose. A poor choice can make a ball wide or slow, but it cannot make it miss the true value. Truth does
need three constants, which say so: `_LEAST_RELATIVE_WIDTH` and `_KNOT_CLEARANCE` in `fast.moments`, and `_POLE_REACH`
in `general.single_mean`. It also needs each ellipse's rho to be a power of two, and the fast driver's rules to have
even sizes (see `gauss`).

A *piece* is an interval on which the law has one analytic formula. A *panel* is a finite interval inside one piece, to
which a quadrature rule is applied. A *cell* is any interval of the general driver's mesh: it may be infinite or hold a
singularity, and it is made into a panel only if a rule is tried on it. An *edge* is where two such intervals meet.
"""
