"""Bandit experiments: a user's own, and the paper's."""
