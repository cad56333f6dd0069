"""Tails and means of order statistics in floating point. They are fast, and their errors are only estimated."""
