"""Random streams keyed by what they are for, so that results do not depend on the order of tasks or on where they run.

Tasks share no generator. Each seeds one of its own, from the user's seed and a hash of a key that names the task. NumPy
does not promise the same draws in its other releases.
"""

import hashlib
from collections.abc import Iterator

import numpy as np


def stream(seed: int, *key: object) -> np.random.Generator:
    """Start the random generator that belongs to a seed and a key.

    Args:
        seed: A non-negative integer.
        key: Values that say what the numbers are for. Their `repr` is hashed, so it must be the same in every process,
            as it is for strings, numbers and tuples of them.

    Returns:
        A new NumPy generator. The same arguments give the same numbers, and any others give an independent stream.

    >>> stream(0, "tail", 100).random() == stream(0, "tail", 100).random()
    True
    >>> stream(0, "tail", 100).random() == stream(0, "tail", 101).random()
    False
    """
    digest = hashlib.sha256(repr(key).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16], "little")])


def batch_sizes(trials: int, size: int) -> Iterator[int]:
    """Cut a number of trials into batches of this size. Only the last may be smaller.

    >>> list(batch_sizes(25, 10))
    [10, 10, 5]
    """
    return (min(size, trials - start) for start in range(0, trials, size))
