"""SplitMix64 (Steele, Lea and Flood), the generator behind the bandit simulator's uniform draws.

It is counter-based: word number j of a stream is `mix(state + j * STEP)`. So the state is one integer, which callers
advance themselves, and any word can be computed again later without having been stored. `buckets` relies on that.
"""

import numpy as np
from numpy import uint64 as u64

from simulations.engine.compiling import inline

STEP = u64(0x9E3779B97F4A7C15)
"""The generator's increment: 2**64 over the golden ratio. Like the constants in `mix`, it is part of its definition."""


@inline
def mix(state: u64) -> u64:
    """The 64 random bits that belong to this state."""
    state = (state ^ (state >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> u64(27))) * u64(0x94D049BB133111EB)
    return state ^ (state >> u64(31))


@inline
def to_unit_interval(word: u64) -> float:
    """The top 53 bits of the word, as a float in [0, 1). A larger word never gives a smaller float."""
    return float(np.int64(word >> u64(11))) * 2.0**-53


@inline
def uniform(state: u64) -> float:
    """The uniform draw on [0, 1) that belongs to this state."""
    return to_unit_interval(mix(state))
