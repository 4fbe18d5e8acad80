"""Uneven samples, put on a grid that is fixed in absolute time and split into gravity and movement."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import correlate1d, gaussian_filter1d

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

RATE = 20
"""Points a second. Gait has little above 5 Hz, and no device that we accept is slower."""
LONGEST_HOLE = 0.5
"""Samples further apart than this many seconds have a gap between them, in which nothing is counted."""
_FINE = 5  # Points averaged into each one, so that vibration does not fold down into the band of gait.
_GRAVITY_BLUR = 0.6  # Seconds. Passes the stride of the slowest walk, and still follows a bend or a turn.
_MOVEMENT_BLUR = 0.05


@dataclass(frozen=True)
class Grid:
    """Whole seconds of signal from `start`, in g. Vectors are rows x, y, z; all is zero in a gap."""

    start: int
    present: Flags
    raw: Floats
    up: Floats
    vertical: Floats
    horizontal: Floats

    @property
    def seconds(self) -> int:
        return len(self.present) // RATE


def on_grid(t: Floats, xyz: Floats) -> Grid:
    start = math.floor(t[0])
    since = t - start
    points = (math.floor(since[-1]) + 1) * RATE
    fine = np.arange(points * _FINE) / (RATE * _FINE)
    present = _covered(since, points)
    mean = np.full(_FINE, 1 / _FINE)
    raw = np.stack([np.interp(fine, since, axis).reshape(-1, _FINE) @ mean for axis in xyz.T]) * present
    gravity = _blur(raw, present, _GRAVITY_BLUR)
    movement = _blur(raw, present, _MOVEMENT_BLUR) - gravity
    up = unit(gravity)
    vertical = (movement * up).sum(axis=0)
    return Grid(start, present, raw, up, vertical, movement - vertical * up)


def _covered(since: Floats, points: int) -> Flags:
    """Which points lie wholly inside an unbroken run of samples."""
    breaks = np.flatnonzero(np.diff(since) > LONGEST_HOLE)
    firsts = np.ceil(since[np.r_[0, breaks + 1]] * RATE - 1e-4).astype(int)
    ends = np.floor(since[np.r_[breaks, -1]] * RATE + 1 / _FINE + 1e-4).astype(int)
    edges = np.zeros(points + 2, int)
    np.add.at(edges, firsts, 1)
    np.add.at(edges, np.maximum(firsts, ends), -1)
    return edges.cumsum()[:points] > 0


def _blur(values: Floats, present: Flags, seconds: float) -> Floats:
    """Averages only what was measured, so that the edge of a gap does not look like a jolt."""
    weight = gaussian_filter1d(present.astype(float), seconds * RATE, mode="constant", truncate=3)
    blurred = gaussian_filter1d(values, seconds * RATE, mode="constant", truncate=3)
    return blurred * (present / np.maximum(weight, 1e-9))


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.sqrt((vectors**2).sum(axis=0)), 1e-9)


def by_second(values: Floats | Flags) -> Floats:
    """The mean of each second."""
    return values.reshape(*values.shape[:-1], -1, RATE) @ np.full(RATE, 1 / RATE)


def around(values: Floats, width: int) -> Floats:
    """The sum of the `width` values around each."""
    return correlate1d(values, np.ones(width), mode="constant")


def nearest(ordered: Floats | Indices, wanted: Floats | Indices) -> Indices:
    """For each wanted value, the place of the closest in `ordered`."""
    return np.searchsorted((ordered[1:] + ordered[:-1]) / 2, wanted)


def in_order(t: Floats, xyz: Floats) -> Indices | slice:
    """Picks the whole samples in time order, each once, as uploads may overlap or overtake each other."""
    if (np.diff(t) > 0).all() and np.isfinite(t.sum() + xyz.sum()):
        return slice(None)
    whole = np.flatnonzero(np.isfinite(t + xyz.sum(axis=1)))
    return whole[np.unique(t[whole], return_index=True)[1]]
