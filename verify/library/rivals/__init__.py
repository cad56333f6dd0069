"""Bounds from other work, for `compare` to set beside Zhang and Ong's.

Each is restated for their estimate of the τ-quantile, the ⌊n(1 − τ)⌋-th largest of n draws, except that Boucheron and
Thomas' is about the median alone. docs/rivals.md names the source of each formula.
"""
