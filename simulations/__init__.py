"""Randomness: samplers, policies, reward files, and running trials in parallel."""
