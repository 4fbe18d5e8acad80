"""Uneven samples, put on a grid that is fixed in absolute time and split into gravity and movement."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import correlate1d

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

RATE = 20
"""Points a second. Gait has little above 5 Hz, and no device that we accept is slower."""
LONGEST_HOLE = 0.5
"""Samples further apart than this many seconds have a gap between them, in which nothing is counted."""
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
    present = _covered(since, points)
    raw = _averaged(since, xyz, points) * present
    gravity = _blur(raw, present, _GRAVITY_BLUR)
    movement = _blur(raw, present, _MOVEMENT_BLUR) - gravity
    up = unit(gravity)
    vertical = np.einsum("ap,ap->p", movement, up)
    return Grid(start, present, raw, up, vertical, movement - vertical * up)


def _averaged(since: Floats, xyz: Floats, points: int) -> Floats:
    """Each point is the mean of its twentieth of a second, so that vibration does not fold down into gait."""
    edges, lasts = np.arange(points + 1) / RATE, np.diff(since)
    means, total = np.empty((3, points)), np.zeros(len(since))
    for axis in range(3):
        np.cumsum(xyz[:-1, axis] * lasts, out=total[1:])
        means[axis] = np.diff(np.interp(edges, since, total)) * RATE
    return means


def _covered(since: Floats, points: int) -> Flags:
    """Which points lie wholly inside an unbroken run of samples."""
    breaks = np.flatnonzero(np.diff(since) > LONGEST_HOLE)
    firsts = np.ceil(since[np.r_[0, breaks + 1]] * RATE - 1e-4).astype(int)
    ends = np.floor(since[np.r_[breaks, -1]] * RATE + 1e-4).astype(int)
    edges = np.column_stack([firsts, np.maximum(firsts, ends)]).ravel().clip(max=points)
    lengths = np.diff(edges, prepend=0, append=points)
    return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)


def _blur(values: Floats, present: Flags, seconds: float) -> Floats:
    """Averages only what was measured, so that the edge of a gap does not look like a jolt."""
    reach = round(3 * seconds * RATE)
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / (seconds * RATE)) ** 2)
    weight = np.convolve(present, bell)[reach:-reach]
    scale = present / np.maximum(weight, 1e-9)
    blurred = np.empty_like(values)
    for row, into in zip(values, blurred, strict=True):
        np.multiply(np.convolve(row, bell)[reach:-reach], scale, out=into)
    return blurred


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.sqrt(np.einsum("a...,a...->...", vectors, vectors)), 1e-9)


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
    if (t[1:] > t[:-1]).all() and np.isfinite(t.sum() + xyz.sum()):
        return slice(None)
    whole = np.flatnonzero(np.isfinite(t + xyz.sum(axis=1)))
    return whole[np.unique(t[whole], return_index=True)[1]]
