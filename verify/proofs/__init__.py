"""Proofs as data: steps, how each is decided, and what rests on what."""
