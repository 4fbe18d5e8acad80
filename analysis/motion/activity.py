"""What the wearer is doing in each second, and how far her steps take her."""

import numpy as np
from scipy.ndimage import correlate1d

from analysis.motion.grid import RATE, Flags, Floats, Grid, around, by_second, nearest
from analysis.motion.steps import Steps

PACES = ("slow", "normal", "fast")
CLIMBS = ("stairs_up", "stairs_down", "slope_up", "slope_down")
_STILL = 0.025  # g RMS. Breathing and talking stay under it.
_NORMAL_FROM, _FAST_FROM = 80, 120  # Steps a minute.
_RUNNING_FROM, _RUNNING_BOUNCE = 135, 0.2  # Steps a minute and g RMS; quick small steps are still a walk.
_STAIR, _SLOPE, _LIFT = 0.10, 0.025, 0.40  # Metres of height a step.


def activities(grid: Grid, steps: Steps, altitude: Floats | None) -> dict[str, Flags]:
    """Flags by second. Still, moving, walking and running share out the recorded time; paces, the walking."""
    recorded = by_second(grid.present) > 0.49
    duration, bounce = _gait_by_second(grid.seconds, steps)
    afoot = recorded & (duration > 0)
    cadence = 60 / np.where(afoot, duration, np.inf)
    running = (cadence >= _RUNNING_FROM) & (bounce >= _RUNNING_BOUNCE)
    walking = afoot & ~running
    quiet = by_second(grid.vertical**2 + (grid.horizontal**2).sum(axis=0)) < _STILL**2
    pace = np.digitize(cadence.round(3), [_NORMAL_FROM, _FAST_FROM])
    return {
        "still": recorded & ~afoot & quiet,
        "moving": recorded & ~afoot & ~quiet,
        "walking": walking,
        "running": running,
        **{name: walking & (pace == n) for n, name in enumerate(PACES)},
        **({} if altitude is None else _climbs(altitude, duration * afoot)),
    }


def step_lengths(steps: Steps) -> Floats:
    """Metres, by the rule that a step's length goes with the fourth root of its range in m/s²."""
    return 0.42 * (2 * np.sqrt(2) * 9.81 * steps.bounce) ** 0.25


def _gait_by_second(seconds: int, steps: Steps) -> tuple[Floats, Floats]:
    """The duration and bounce of the step under way; the duration is zero where none is."""
    if not len(steps.at):
        return np.zeros(seconds), np.zeros(seconds)
    middles = np.arange(0.5, seconds, dtype=np.float64)
    step = nearest(steps.at, middles)
    under_way = np.abs(steps.at[step] - middles) <= 0.75 * steps.duration[step]
    return steps.duration[step] * under_way, steps.bounce[step]


def _climbs(altitude: Floats, duration: Floats) -> dict[str, Flags]:
    """Stairs show within seconds; a slope needs half a minute to stand out from an altimeter's noise."""
    quick = _rate_of_climb(altitude, 4)
    steep, gentle = quick * duration, _rate_of_climb(altitude, 15) * duration
    stairs = (np.abs(steep) >= _STAIR) & (np.abs(steep) < _LIFT)
    # The level ground beside a staircase or a lift would otherwise pass for a slope.
    abrupt = np.abs(quick) * np.where(duration > 0, duration, 0.5) >= _STAIR
    slope = (np.abs(gentle) >= _SLOPE) & (around(abrupt.astype(float), 31) == 0)
    found = stairs & (steep > 0), stairs & (steep < 0), slope & (gentle > 0), slope & (gentle < 0)
    return dict(zip(CLIMBS, found, strict=True))


def _rate_of_climb(altitude: Floats, reach: int) -> Floats:
    """Metres a second, by a straight line through the readings within `reach` seconds."""
    known, height = np.isfinite(altitude).astype(float), np.nan_to_num(altitude)
    offsets = np.arange(-reach, reach + 1.0)
    n, x, xx = (correlate1d(known, offsets**power, mode="constant") for power in range(3))
    y, xy = (correlate1d(height, offsets**power, mode="constant") for power in range(2))
    return np.where(n > reach, (n * xy - x * y) / np.maximum(n * xx - x * x, 1), 0)


def breaths(grid: Grid) -> tuple[Floats, Floats]:
    """By second, in g²: the slow sway since the second before, and the part of it due to sensor noise."""
    whole = by_second(grid.present) > 0.99
    means = by_second(grid.raw)
    sway = (np.diff(means, prepend=0) ** 2).sum(axis=0) / 2
    noise = (by_second(grid.raw**2) - means**2).sum(axis=0) / RATE
    return np.where(whole & np.append(False, whole[:-1]), sway, np.nan), noise
