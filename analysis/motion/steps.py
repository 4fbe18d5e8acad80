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
    # Far from any walk the pace is a fixed one, so that no result hangs on distant signal.
    pace = np.repeat(1 / RATE / np.where(away <= 2 * _REACH, step_time[source], 1.0), RATE)
    points, at = _beats(grid.vertical, pace)
    second = points // RATE
    walk = source[second]

    bounce = np.sqrt(np.abs(_mean_over(1, grid.vertical**2, pace)[points]))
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


def _beats(vertical: Floats, pace: Floats) -> tuple[Indices, Floats]:
    """The crests of the vertical movement, filtered narrowly around the pace (in steps a point).

    The filter spans a stride, so the faint step of a limp gets its crest from the strong ones beside it.
    """
    carrier = np.exp(2j * np.pi * pace.cumsum())
    wave = _mean_over(1, _mean_over(2, vertical * carrier.conj(), pace), pace) * carrier
    phase = np.angle(wave)
    points = np.flatnonzero((phase[:-1] < 0) & (phase[1:] >= 0) & (np.diff(phase) < np.pi))
    return points, (points + phase[points] / (phase[points] - phase[points + 1])) / RATE


def _mean_over(steps: int, values: Floats, pace: Floats) -> Floats:
    """A moving mean whose width is a number of steps, however long they take."""
    count, total = pace.cumsum(), (values * pace).cumsum()
    later = np.interp(count + steps / 2, count, total)
    return (later - np.interp(count - steps / 2, count, total, left=0)) / steps


def _durations(at: Floats, expected: Floats) -> Floats:
    """The mean of the intervals on each side of a step; beside a pause, the rhythm's own."""
    sides = np.stack([np.diff(at, prepend=-np.inf), np.diff(at, append=np.inf)])
    return np.where(sides < 1.6 * expected, sides, expected).mean(axis=0)
