"""The lemmas that the derivations share. The kernel, which is the proof checker, checks each from its textbook rules.

In the order in which they build on each other:

    elementary, means, sums, ranks   real numbers, any random variables, finite sums, and finite families by rank
    law, sample                      Assumption 1, and Rényi's representation: the exponential law is the worst case
    chernoff, bernstein              tails about the mean, from the MGF
    binomial, quantiles, counting    tails about a quantile, from the number of draws above a point
    finite, entropy, association     the entropy method, which is the paper's route to its Theorem 3
    bias                             the bias of the empirical quantile is of the order 1/n
    decision, elimination, budget    the error of Q-SAR, the paper's bandit algorithm
    moments, tails                   the forms that the automatic prover tries on users' claims

`goals` has no lemmas. It takes apart the inequality that a proof must show.

`derivations/__init__.py` has the notation, and says how to read a proof.
"""
