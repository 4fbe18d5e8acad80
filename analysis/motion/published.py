"""The step count of Ichinoseki-Sekine et al. (2006), as a baseline. It cannot tell walking from rest."""

from collections.abc import Iterable

import numpy as np

from analysis.motion.grid import LONGEST_HOLE, Floats, in_order
from analysis.motion.minutes import Chunk

_WINDOW = 4
_RATE = 128
_HERTZ = np.fft.rfftfreq(_WINDOW * _RATE, 1 / _RATE)
_BAND = (_HERTZ >= 0.5) & (_HERTZ <= 3.0)


def count_by_fft(chunks: Iterable[Chunk]) -> int:
    """Windows follow each other from the first sample; one cut short by a gap or the end is dropped."""
    steps = 0.0
    t, xyz, origin = np.empty(0), np.empty((0, 3)), None
    for more_t, more_xyz, _, _ in chunks:
        t, xyz = np.concatenate([t, more_t]), np.concatenate([xyz, more_xyz])
        order = in_order(t, xyz)
        t, xyz = t[order], xyz[order]
        if not len(t):
            continue
        origin = t[0] if origin is None else origin
        *whole, last = np.split(np.arange(len(t)), np.flatnonzero(np.diff((t - origin) // _WINDOW)) + 1)
        steps += sum(_window_steps(t[rows], xyz[rows]) for rows in whole)
        t, xyz = t[last], xyz[last]
    return round(steps + _window_steps(t, xyz))


def _window_steps(t: Floats, xyz: Floats) -> float:
    if len(t) < 2 or t[-1] - t[0] < _WINDOW - 2.5 * np.diff(t).mean() or np.diff(t).max() > LONGEST_HOLE:
        return 0.0
    even = np.stack([np.interp(np.arange(_WINDOW * _RATE) / _RATE, t - t[0], axis) for axis in xyz.T])
    power = np.abs(np.fft.rfft(even)[:, _BAND]) ** 2
    scaled = power / np.maximum(power.max(axis=1, keepdims=True), 1e-12)
    return float(_HERTZ[_BAND][scaled.sum(axis=0).argmax()] * _WINDOW)
