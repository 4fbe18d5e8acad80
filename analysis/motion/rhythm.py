"""Whether the trunk moves in the rhythm of a gait, and how long a step takes, second by second.

However uneven two steps are, each stride is like the one before. So the test is whether the movement
matches itself a moment later, not whether it has peaks of some height.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.motion.grid import RATE, Flags, Floats, Grid, Indices, around, by_second

FAINTEST = 0.012
"""Vertical movement, in g RMS, under which nobody is walking."""
LIKENESS = 0.4
"""How well the movement must correlate with itself a step or a stride later."""
SAME_POSTURE = 0.95
"""Cosine of 18 degrees: sitting down at the end of a walk is not more steps."""
_STEADY = 0.97  # Length of the mean upward direction over 3 s: about 14 degrees of wander.
_VERTICAL_WEIGHT = 2.0  # Bending and turning disturb the other two directions more.
_QUICKEST_STEP = 0.27  # Seconds. Anything quicker is a tremor or an engine.
_SLOWEST_STEP = 1.8
_PLAIN_BOUNCE = 0.06  # g, up and down.
_BLOCK = RATE // 2  # Points.
_WIDTHS = (4, 4, 4, 4, 6, 7, 8, 9)
"""Blocks compared, for the lags of each half second up to 4 s: 2 s, or a little more than the lag."""
_REACH = 5  # Seconds on each side of a second; more than its longest comparison takes in.


def step_times(grid: Grid) -> Floats:
    """Seconds a step, for each second that has a rhythm; zero for the rest."""
    present = by_second(grid.present)
    weight = around(present, 3)
    moving = around(by_second(grid.vertical**2), 3) > weight * FAINTEST**2
    steady = np.linalg.norm(around(by_second(grid.up), 3), axis=0) > weight * _STEADY
    likely = moving & steady & (present > 0)
    step = np.zeros(grid.seconds)
    if likely.any():
        # Most of a day is rest, so only the signal within reach of movement is compared.
        near = around(likely.astype(float), 2 * _REACH + 1) > 0
        points = near.repeat(RATE)
        step[near] = _step_time(grid.vertical[points], grid.horizontal.compress(points, 1)) * likely[near]
    return np.where(_lasting(step), step, _plain_steps(grid))


def _step_time(bounce: Floats, sway: Floats) -> Floats:
    shared, energy = _self_match(bounce[None])
    level_shared, level_energy = _self_match(sway)
    vertical = shared / energy
    whole = (_VERTICAL_WEIGHT * shared + level_shared) / (_VERTICAL_WEIGHT * energy + level_energy)
    lag = _first_repeat(whole)
    # Winding about a room spoils the horizontal rhythm, but leaves the bounce of each step.
    lag = np.where(lag > 0, lag, _first_repeat(vertical[:RATE]))
    period = lag / RATE
    # What repeats is a stride, not a step, if no step is that slow or the trunk also bounces halfway.
    # The slower the repeat, the fainter the bounce that is believed.
    halfway = vertical[lag // 2, np.arange(len(lag))]
    is_stride = (period > _SLOWEST_STEP) | (halfway > np.where(period > _SLOWEST_STEP / 2, -0.3, 0.6))
    step = np.where(is_stride, period / 2, period)
    return step * (step > _QUICKEST_STEP)


def _first_repeat(likeness: Floats) -> Indices:
    """The shortest lag that matches nearly as well as any, or zero where none matches."""
    inner = likeness[1:-1]
    # Slow drift matches itself at every short lag, so a repeat counts only after a mismatch.
    mismatched = inner < 0
    for lag in range(1, len(inner)):
        mismatched[lag] |= mismatched[lag - 1]
    peaks = (inner > likeness[:-2]) & (inner >= likeness[2:]) & mismatched
    heights = inner * peaks
    best = heights.max(axis=0)
    return ((heights >= 0.7 * best).argmax(axis=0) + 1) * (best > LIKENESS)


def _self_match(signal: Floats) -> tuple[Floats, Floats]:
    """For each lag and second: the signal times itself that much later, and the most that this could be."""
    seconds = signal.shape[1] // RATE
    padded = np.zeros((len(signal), (seconds + 2 * _REACH + 1) * RATE), np.float32)
    padded[:, _REACH * RATE :][:, : seconds * RATE] = signal
    # A column for each block and the one after it, so that every sum below runs along whole rows.
    columns = sliding_window_view(padded, 2 * _BLOCK, axis=1)[:, ::_BLOCK].transpose(2, 0, 1).copy()
    shifted = sliding_window_view(columns, _BLOCK, axis=0)[:_BLOCK]
    squares = np.einsum("sabp,sabp->sb", shifted, shifted)
    shared, energy = np.empty((2, len(_WIDTHS), _BLOCK, seconds), np.float32)
    for skip, width in enumerate(_WIDTHS):
        first = 2 * _REACH + (2 - width - skip) // 2  # Centres the comparison on its second.
        now, later = (slice(start, start + 2 * seconds + width) for start in (first, first + skip))
        products = np.einsum("abp,sabp->sb", shifted[0, :, now], shifted[:, :, later])
        shared[skip] = _window_sums(products, width)
        energy[skip] = _window_sums(squares[0, now] + squares[:, later], width)
    return shared.reshape(-1, seconds), energy.reshape(-1, seconds) / 2 + 1e-6


def _window_sums(blocks: Floats, width: int) -> Floats:
    """The sum of `width` blocks from the start of each second."""
    total = blocks[:, :-width].copy()
    for n in range(1, width):
        total += blocks[:, n : n - width]
    return total[:, ::2]


def _lasting(step: Floats) -> Flags:
    """Chance repeats come and go; a gait keeps its pace, within a fifth, for 3 s."""
    kept = np.abs(np.diff(step)) < 0.21 * step[1:]
    middle = np.concatenate([[False], kept[:-1] & kept[1:], [False]])[: len(step)]
    return around(middle.astype(float), 3) > 0


def _plain_steps(grid: Grid) -> Floats:
    """Seconds a step, where four firm bounces follow each other: a walk across a room has no settled pace."""
    step = np.zeros(grid.seconds)
    firm = np.flatnonzero(np.abs(grid.vertical) > _PLAIN_BOUNCE)
    rises = firm[1:][np.diff(np.sign(grid.vertical[firm])) > 0]
    if len(rises) >= 4:
        fours = sliding_window_view(rises, 4)
        apart = np.diff(fours) / RATE
        even = (apart.min(axis=1) > _QUICKEST_STEP) & (apart.max(axis=1) < np.minimum(1.5 * apart.min(1), 1))
        even &= (grid.up[:, fours[:, 0]] * grid.up[:, fours[:, -1]]).sum(axis=0) > SAME_POSTURE
        step[fours[even] // RATE] = apart[even].mean(axis=1, keepdims=True)
    return step
