"""A possible fall: a hard knock, after which the trunk points another way than before."""

import math

import numpy as np
from scipy.ndimage import maximum_filter1d

from analysis.motion.grid import LONGEST_HOLE, Floats, in_order, unit

IMPACT = 1.85
"""In g, averaged over a tenth of a second: a tap on the case is over sooner, and a 20 Hz device sees it."""
TILT = 45.0
"""Degrees. Dropping into a chair knocks as hard as a soft fall, but leaves the trunk upright."""
_RATE = 100
_BEFORE, _AFTER = 1.5, 1.0  # Seconds from the impact to the postures that are compared.
_POSTURE = 1.0  # Seconds that show a posture.
_LONGEST_WAIT = 55  # Seconds from the impact, across a gap; it must be within the margin of a minute.
_ONE_KNOCK = 1.4  # Seconds within which knocks are one fall; all are in before the fall is reported.


def find_falls(t: Floats, xyz: Floats) -> list[float]:
    """The times of possible falls. Each is known 2 s of signal after its impact, and then stays as it is."""
    order = in_order(t, xyz)
    t, xyz = t[order], xyz[order]
    force = np.sqrt(np.einsum("ij,ij->i", xyz, xyz))
    # Only the stretches around hard samples are looked at, so that quiet days and long gaps cost nothing.
    seconds = np.unique(np.floor(t[force > IMPACT]))
    stretches = np.split(seconds, np.flatnonzero(np.diff(seconds) > 8) + 1)
    impacts = [at for each in stretches if len(each) for at in _impacts(t, force, each[0] - 3, each[-1] + 4)]
    return [at for at in impacts if _tilt(t, xyz, at) > TILT]


def _impacts(t: Floats, force: Floats, start: float, end: float) -> list[float]:
    near = slice(*np.searchsorted(t, [start, end]))
    since, fine = t[near] - start, np.arange((end - start) * _RATE) / _RATE
    even = np.interp(fine, since, force[near], left=1, right=1)
    for hole in np.flatnonzero(np.diff(since) > LONGEST_HOLE):
        even[(fine > since[hole]) & (fine < since[hole + 1])] = 1
    # Rounded, so that the flat top of a sensor at the end of its range is flat wherever the signal was cut.
    smooth = np.convolve(even, np.full(10, 0.1), mode="same").round(6)
    hardest = (smooth > IMPACT) & (smooth == maximum_filter1d(smooth, int(2 * _ONE_KNOCK * _RATE)))
    peaks = fine[hardest]
    return [round(float(start + at), 2) for at in peaks[np.diff(peaks, prepend=-np.inf) > _ONE_KNOCK]]


def _tilt(t: Floats, xyz: Floats, at: float) -> float:
    """Degrees between the postures before and after; zero until both have been seen.

    A body on top of a device can cut its radio, so where a gap covers a posture, the nearest one stands in.
    """
    last, first = np.searchsorted(t, [at - _BEFORE, at + _AFTER]) - [1, 0]
    if last < 0 or t[-1] < at + _AFTER or t[-1] < t[first] + _POSTURE:
        return 0.0
    if max(at - t[last], t[np.searchsorted(t, t[first] + _POSTURE)] - at) > _LONGEST_WAIT:
        return 0.0
    before = xyz[np.searchsorted(t, t[last] - 1.5 * _POSTURE) : last + 1]
    after = xyz[first : np.searchsorted(t, t[first] + _POSTURE)]
    cosine = unit(before.sum(axis=0)) @ unit(after.sum(axis=0))
    return math.degrees(math.acos(np.clip(cosine, -1, 1)))
