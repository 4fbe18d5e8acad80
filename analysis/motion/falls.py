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
_BEFORE = (-3.0, -1.5)
_AFTER = (1.0, 2.0)
_ONE_KNOCK = 1.4  # Seconds within which knocks are one fall; all are in before the fall is reported.


def find_falls(t: Floats, xyz: Floats) -> list[float]:
    """The times of possible falls. Each is known 2 s after its impact, and later samples do not move it."""
    order = in_order(t, xyz)
    t, xyz = t[order], xyz[order]
    force = np.sqrt(np.einsum("ij,ij->i", xyz, xyz))
    hard_seconds = np.unique(np.floor(t[force > IMPACT]))
    # Only the stretches around hard samples are looked at, so that quiet days and long gaps cost nothing.
    stretches = np.split(hard_seconds, np.flatnonzero(np.diff(hard_seconds) > 8) + 1)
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
    """Degrees between the postures before and after; zero until both have been seen."""
    before, after = (slice(*np.searchsorted(t, np.add(at, window))) for window in (_BEFORE, _AFTER))
    seen_out = after.stop < len(t) and t[after.stop] <= at + _AFTER[1] + LONGEST_HOLE
    if not seen_out or before.start == before.stop or after.start == after.stop:
        return 0.0
    cosine = unit(xyz[before].sum(axis=0)) @ unit(xyz[after].sum(axis=0))
    return math.degrees(math.acos(np.clip(cosine, -1, 1)))
