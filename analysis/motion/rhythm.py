"""Whether the trunk moves in the rhythm of a gait, and how long a step takes, second by second.

However uneven two steps are, each stride is like the one before. So the test is whether the movement
matches itself a moment later, not whether it has peaks of some height.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import binary_opening

from analysis.motion.grid import RATE, Flags, Floats, Grid, Indices, around, by_second

FAINTEST = 0.012
"""Vertical movement, in g RMS, under which nobody is walking."""
LIKENESS = 0.5
"""How well the movement must correlate with itself a step or a stride later."""
_STEADY = 0.97  # Length of the mean upward direction over 3 s: about 14 degrees of wander.
_VERTICAL_WEIGHT = 2.0  # Bending and turning disturb the other two directions more.
_QUICKEST_STEP = 0.27  # Seconds. Anything quicker is a tremor or an engine.
_SLOWEST_STEP = 1.8
_BLOCK = RATE // 2
_LAGS = np.arange(4 * RATE + 2)
_PAD = 12  # Blocks; more than the longest comparison reaches.
# Each lag is judged over 2 s or a little more than itself, centred on the second in question.
_WIDTH = np.round(np.maximum(2 * RATE, 1.25 * _LAGS) / _BLOCK).astype(int)
_FIRST = np.round((RATE - _WIDTH * _BLOCK - _LAGS) / 2 / _BLOCK).astype(int)


def step_times(grid: Grid) -> Floats:
    """Seconds a step, for each second that has a rhythm; zero for the rest."""
    present = by_second(grid.present)
    weight = around(present, 3)
    moving = around(by_second(grid.vertical**2), 3) > weight * FAINTEST**2
    steady = np.linalg.norm(around(by_second(grid.up), 3), axis=0) > weight * _STEADY
    seconds = np.flatnonzero(moving & steady & (present > 0))
    step = np.zeros(grid.seconds)
    if len(seconds):
        step[seconds] = _step_time(grid, seconds)
    return step * _lasting(step)


def _step_time(grid: Grid, seconds: Indices) -> Floats:
    shared, energy = _self_match(grid.vertical[None], seconds)
    level_shared, level_energy = _self_match(grid.horizontal, seconds)
    vertical = shared / energy
    whole = (_VERTICAL_WEIGHT * shared + level_shared) / (_VERTICAL_WEIGHT * energy + level_energy)
    lag = _first_repeat(whole)
    # Winding about a room spoils the horizontal rhythm, but leaves the bounce of each step.
    lag = np.where(lag > 0, lag, _first_repeat(vertical[:, :RATE]))
    period = lag / RATE
    # What repeats is a stride, not a step, if no step is that slow or the trunk also bounces halfway.
    # The slower the repeat, the fainter the bounce that is believed.
    halfway = vertical[np.arange(len(lag)), lag // 2]
    is_stride = (period > _SLOWEST_STEP) | (halfway > np.where(period > _SLOWEST_STEP / 2, -0.3, 0.6))
    step = np.where(is_stride, period / 2, period)
    return step * (step > _QUICKEST_STEP)


def _first_repeat(likeness: Floats) -> Indices:
    """The shortest lag that matches nearly as well as any, or zero where none matches."""
    inner = likeness[:, 1:-1]
    # Slow drift matches itself at every short lag, so a repeat counts only after a mismatch.
    peaks = (inner > likeness[:, :-2]) & (inner >= likeness[:, 2:]) & np.logical_or.accumulate(inner < 0, 1)
    heights = inner * peaks
    best = heights.max(axis=1)
    return ((heights >= 0.7 * best[:, None]).argmax(axis=1) + 1) * (best > LIKENESS)


def _self_match(signal: Floats, seconds: Indices) -> tuple[Floats, Floats]:
    """For each second and lag: the signal times itself that much later, and the most that this could be."""
    axes, blocks = len(signal), signal.shape[1] // _BLOCK + 2 * _PAD
    padded = np.zeros((blocks * _BLOCK + len(_LAGS), axes))
    padded[_PAD * _BLOCK :][: signal.shape[1]] = signal.T
    pieces = sliding_window_view(padded.ravel(), _BLOCK * axes)[::axes]
    later = sliding_window_view(pieces, len(_LAGS), axis=0)[::_BLOCK][:blocks]
    products = np.zeros((blocks + 1, len(_LAGS)))
    np.einsum("bk,bkl->bl", later[:, :, 0], later, out=products[1:])
    products = products.cumsum(axis=0)
    squares = np.concatenate([[0], np.einsum("ij,ij->i", padded, padded).cumsum()])
    first = (2 * seconds + _PAD)[:, None] + _FIRST
    last = first + _WIDTH
    shared = products[last, _LAGS] - products[first, _LAGS]
    first, last = first * _BLOCK, last * _BLOCK
    energy = squares[last] - squares[first] + squares[last + _LAGS] - squares[first + _LAGS]
    return shared, energy / 2 + 1e-6


def _lasting(step: Floats) -> Flags:
    """Chance repeats come and go; a gait keeps its pace, within a fifth, for 3 s."""
    kept = binary_opening(np.append(np.abs(np.diff(step)) < 0.21 * step[1:], False), np.ones(2))
    return kept | np.roll(kept, 1)
