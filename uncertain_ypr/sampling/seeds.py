"""Random streams."""

import zlib

import numpy as np


def generator(seed: int, *purpose: str) -> np.random.Generator:
    """A random stream of its own for each purpose, so that adding one leaves the others as they were."""
    return np.random.default_rng([seed, *(zlib.crc32(word.encode()) for word in purpose)])
