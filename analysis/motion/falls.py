"""A possible fall: a hard landing, after which the trunk points another way than before."""

import math

import numpy as np

from analysis.motion.grid import RATE, Grid, Indices, unit

IMPACT = 1.85
"""In g, averaged over a tenth of a second: a rattle or a tap on the case cancels out, a landing does not."""
TILT = 45.0
"""Degrees. Dropping into a chair lands as hard as a soft fall, but leaves the trunk upright."""
_ONE_KNOCK = 28  # Points (1.4 s) within which knocks are one fall; all are in before the fall is reported.
_BEFORE, _AFTER = 3 * RATE // 2, RATE  # Points from the impact to each posture, and in that posture.
_LONGEST_WAIT = 55 * RATE  # From the impact, across a gap; it must stay within the margin of a minute.


def find_falls(grid: Grid) -> list[float]:
    """The times of possible falls. Each is known 2 s of signal after its impact, and keeps its time."""
    pairs = grid.raw[:, :-1] + grid.raw[:, 1:]
    # Rounded, so that the flat top of a sensor at the end of its range is flat wherever the signal was cut.
    force = (np.sqrt(np.einsum("ap,ap->p", pairs, pairs)) / 2).round(6)
    measured = np.flatnonzero(grid.present)
    found = []
    for point in np.flatnonzero(force > IMPACT).tolist():
        first = max(point - _ONE_KNOCK, 0)
        hardest = first + force[first : point + _ONE_KNOCK].argmax()
        if point == hardest and _tilt(grid, measured, point) > TILT:
            found.append(round(grid.start + (point + 1) / RATE, 2))
    return found


def _tilt(grid: Grid, measured: Indices, impact: int) -> float:
    """Degrees between the postures before and after; zero until both have been seen.

    A body on top of a device can cut its radio, so where a gap covers a posture, the nearest one stands in.
    """
    last, first = measured.searchsorted([impact - _BEFORE, impact + _AFTER]).tolist()
    before, after = measured[max(last - _BEFORE, 0) : last], measured[first : first + _AFTER]
    before = before[before >= impact - _LONGEST_WAIT]
    if not len(before) or len(after) < _AFTER or after[-1] > impact + _LONGEST_WAIT:
        return 0.0
    cosine = unit(grid.raw[:, before].sum(axis=1)) @ unit(grid.raw[:, after].sum(axis=1))
    return math.degrees(math.acos(min(max(float(cosine), -1), 1)))
