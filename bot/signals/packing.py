"""Samples made small without loss: differences from the last, low bytes apart from high, deflated."""

import zlib

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int16]


def pack(counts: Counts) -> bytes:
    """One row a frame and one column a channel. Differences wrap round, and wrap back when summed."""
    steps = counts.astype("<i2")
    steps[1:] -= counts[:-1]
    # Small steps of either sign become small numbers, whose high bytes are all zero.
    folded = np.ascontiguousarray(((steps << 1) ^ (steps >> 15)).T, "<i2")
    return zlib.compress(folded.view(np.uint8).reshape(-1, 2).T.tobytes(), 1)


def unpack(packed: bytes, channels: int = 1) -> Counts:
    low, high = np.frombuffer(zlib.decompress(packed), np.uint8).reshape(2, channels, -1).astype(np.int32)
    folded = high << 8 | low
    return np.cumsum((folded >> 1) ^ -(folded & 1), axis=1).astype(np.int16).T
