"""The steps themselves: one for each beat of the rhythm, for as long as the trunk keeps moving."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from analysis.motion import rhythm
from analysis.motion.grid import RATE, Floats, Grid, Indices, around, by_second, nearest, unit

FAINT_SHARE = 0.15
"""A step must move the trunk by this share of what the walk around it does."""
_REACH = 3  # Seconds that a rhythm carries on into a turn, a start or a stop.
_FEWEST = 4  # Steps in rhythm, within 10 s, that make a walk.


@dataclass(frozen=True)
class Steps:
    """When each step fell (seconds into the grid), how long it took, and its vertical bounce (g RMS)."""

    at: Floats
    duration: Floats
    bounce: Floats


def find_steps(grid: Grid) -> Steps:
    step_time = rhythm.step_times(grid)
    rhythmic = np.flatnonzero(step_time)
    if not len(rhythmic):
        return Steps(np.empty(0), np.empty(0), np.empty(0))
    every = np.arange(grid.seconds)
    source = rhythmic[nearest(rhythmic, every)]
    away = np.abs(source - every)
    # Only the seconds near a walk are searched, with as many more as the filter takes in.
    near = np.flatnonzero(away <= _REACH + 4)
    vertical = grid.vertical.reshape(-1, RATE)[near].ravel()
    crests, late, bounce = _beats(vertical, np.repeat(1 / RATE / step_time[source[near]], RATE))
    second = near[crests // RATE]
    points = second * RATE + crests % RATE
    at, walk = (points + late) / RATE, source[second]

    # The walk at its strongest nearby, or the shuffle that ends it would be its own yardstick.
    usual = np.sqrt(maximum_filter1d(around(by_second(grid.vertical**2), 3), 5, mode="constant") / 3)[walk]
    posture = unit(around(by_second(grid.up), 3)[:, walk])
    real = (
        (away[second] <= _REACH)
        & (bounce > np.maximum(FAINT_SHARE * usual, rhythm.FAINTEST / 2))
        & ((posture * grid.up[:, points]).sum(axis=0) > rhythm.SAME_POSTURE)
    )
    sure = at[real & (away[second] == 0)]
    real &= np.searchsorted(sure, at + 10) - np.searchsorted(sure, at - 10) >= _FEWEST
    return Steps(at[real], _durations(at[real], step_time[walk[real]]), bounce[real])


def _beats(vertical: Floats, pace: Floats) -> tuple[Indices, Floats, Floats]:
    """The crests of the vertical movement, filtered narrowly around the pace (in steps a point).

    The filter spans a stride, so the faint step of a limp gets its crest from the strong ones beside it.
    Each crest is a point, how far past that point it lies, and the bounce of its step.
    """
    count = pace.cumsum()
    carrier = np.exp(2j * np.pi * count)
    stride = _mean_over(2, vertical * pace * carrier.conj(), count, count)
    wave = _mean_over(1, stride * pace, count, count) * carrier
    points = np.flatnonzero((wave.imag[:-1] < 0) & (wave.imag[1:] >= 0))
    before, after = np.angle(wave[points]), np.angle(wave[points + 1])
    crest = after - before < np.pi
    bounce = np.sqrt(np.abs(_mean_over(1, vertical**2 * pace, count, count[points[crest]])))
    return points[crest], before[crest] / (before - after)[crest], bounce


def _mean_over(steps: int, amounts: Floats, count: Floats, centres: Floats) -> Floats:
    """A moving mean whose width is a number of steps, however long they take."""
    total = amounts.cumsum()
    later = np.interp(centres + steps / 2, count, total)
    return (later - np.interp(centres - steps / 2, count, total, left=0)) / steps


def _durations(at: Floats, expected: Floats) -> Floats:
    """The mean of the intervals on each side of a step; beside a pause, the rhythm's own."""
    sides = np.stack([np.diff(at, prepend=-np.inf), np.diff(at, append=np.inf)])
    return np.where(sides < 1.6 * expected, sides, expected).mean(axis=0)
