"""Whether the beats keep time."""

import numpy as np
from scipy import signal

from analysis.ecg.beats import ALIKE, Beats
from analysis.ecg.trace import Flags, Floats, Trace, around, band

STRETCH_BEATS = 40
# How much one interval may differ from the next. Breathing alone sways a healthy heart, so more is
# allowed where a like P wave leads every beat.
SWAY, SWAY_WITH_P_WAVES = 0.075, 0.2
LIKE_P_WAVES = 0.8


def is_irregular(trace: Trace, beats: Beats, readable: Flags) -> bool:
    """True if at least a third of the recording's stretches are. A lone odd beat makes none so."""
    usual = beats.likeness > ALIKE
    sound = readable & usual[1:] & usual[:-1]
    pairs = np.flatnonzero(sound[1:] & sound[:-1])
    if len(pairs) < 2:
        pairs = np.flatnonzero(readable[1:] & readable[:-1])
    intervals = np.diff(beats.times)
    slow_waves = band(trace.humless, trace.rate, 1, 20)
    verdicts = []
    for stretch in np.array_split(pairs, max(1, len(pairs) // STRETCH_BEATS)):
        change = np.abs(intervals[stretch + 1] - intervals[stretch]) / intervals[stretch].mean()
        sway = np.percentile(change, 70, method="lower")
        if SWAY < sway <= SWAY_WITH_P_WAVES:
            verdicts.append(not _has_p_waves(slow_waves, trace.rate, beats.times[stretch + 1]))
        else:
            verdicts.append(sway > SWAY)
    return bool(np.mean(verdicts) >= 1 / 3)


def _has_p_waves(mv: Floats, rate: float, times: Floats) -> bool:
    leads = signal.detrend(around(mv, rate, times, -0.26, -0.07))
    typical = np.median(leads, axis=0)
    match = leads @ typical / (np.linalg.norm(leads, axis=1) * np.linalg.norm(typical) + 1e-12)
    return bool(np.median(match) > LIKE_P_WAVES)
