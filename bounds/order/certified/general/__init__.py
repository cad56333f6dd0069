"""The driver for the mean of any formula, for a law on any interval."""
