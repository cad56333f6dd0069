"""Tails and means of order statistics, enclosed in ball arithmetic."""
