"""Simulated tails and means of order statistics, which check the computed values independently."""
