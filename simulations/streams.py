"""Random streams keyed by what they are for, so that results do not depend on order or on workers."""

import hashlib

import numpy as np


def stream(seed: int, *key: object) -> np.random.Generator:
    """The generator that belongs to this seed and this key."""
    digest = hashlib.sha256(repr(key).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16], "little")])
