"""Random streams keyed by name, so that a draw never depends on what else is drawn, or where."""

from __future__ import annotations

import hashlib

import numpy as np


def stream(seed: int, *key: str | int) -> np.random.Generator:
    """The generator for this seed and key, such as ("outages", block, component)."""
    digest = hashlib.sha256(repr((seed, *key)).encode()).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest, "little")))


def sample_seed(seed: int, sample: int) -> int:
    """A seed of its own for each run of many. The first run keeps the study's."""
    return int(stream(seed, "sample", sample).integers(2**62)) if sample else seed
