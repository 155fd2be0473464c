"""Counter-based random numbers: a pure function of (seed, trial, stream, draw).

No generator has state, so a trial comes out the same in any engine, thread or machine, and can be
replayed alone. Each key goes through the SplitMix64 finaliser (Steele, Lea and Flood, 2014).
"""

import numpy as np

from netavail.runtime.jit import inline_kernel

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_DRAW_STEP = np.uint64(0xD1B54A32D192ED03)


@inline_kernel
def mix(bits: np.uint64) -> np.uint64:
    """A one-to-one scramble of 64 bits."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline_kernel
def trial_key(seed: int, trial: int) -> np.uint64:
    """The key of one trial. For kernels: Python would take the result as a signed number."""
    return mix(mix(np.uint64(seed) + _GOLDEN) + np.uint64(trial) * _GOLDEN)


@inline_kernel
def random_bits(key: np.uint64, stream: np.uint64, draw: int) -> np.uint64:
    """64 random bits: draw number `draw` of one stream in the trial that has this key."""
    start = mix(key + np.uint64(stream) * _GOLDEN)
    return mix(start + (np.uint64(draw) + np.uint64(1)) * _DRAW_STEP)


@inline_kernel
def uniform(key: np.uint64, stream: np.uint64, draw: int) -> float:
    """A uniform number strictly between 0 and 1."""
    return float((np.int64(random_bits(key, stream, draw) >> np.uint64(12)) + 0.5) * 2.0**-52)
