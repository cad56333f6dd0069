"""The bias constant b of Theorem 2: the largest bias met, its limit for large n, and an upper bound for every n."""
