"""The driver for moments and moment generating functions of a law on [0, ∞)."""
