"""The gate before every rate, rhythm and alarm: which intervals between beats can be believed."""

import numpy as np

from analysis.ecg.beats import Beats
from analysis.ecg.trace import LARGEST_MV, Flags, Floats, Trace, around, running

CLEAR = 70  # the clarity of a clean beat is in the hundreds, and that of electrode movement up to 40
LEGIBLE = 20
HOPELESS = 2  # below this a stretch's peaks are not even listed as beats
BLUNT = 0.3  # the sharpness of electrode movement, and of a wide beat
FASTEST_RISE_SECONDS = 0.006
LONG_SECONDS = 2.0
LONGEST_PAUSE_SECONDS = 15.0  # a silence beyond this, between good beats, is far likelier the sensor's


def clarity_of(trace: Trace, beats: Beats) -> Floats:
    """Heartbeats stand out, are sharp and repeat their shape. Noise may do one of these, but not all."""
    stands_out = beats.contrast.clip(1, 15) - 1  # capped, or any crackle on a silent line would be clear
    sharp = beats.sharpness.clip(BLUNT, 2 * BLUNT) ** 2 / BLUNT
    clarity = stands_out * sharp / (1 - beats.likeness.clip(0, 0.995))
    return running(np.where(_crackles(trace, beats.times), 0, clarity), 9)


def _crackles(trace: Trace, times: Floats) -> Flags:
    """A lead that makes and breaks contact can pass every other test. But its steps do not come back as a
    beat does, and its clicks reach their full height faster than a heart can."""
    shapes = around(trace.humless, trace.rate, times, -0.1, 0.1)
    steps = np.abs(shapes[:, -1] - shapes[:, 0]) > 0.7 * np.ptp(shapes, axis=1)
    reach, lag = round(0.06 * trace.raw_rate), max(1, round(0.004 * trace.raw_rate))
    near = np.round(times * trace.raw_rate).astype(int)[:, None] + np.arange(-reach, reach)
    raw = trace.raw.take(near, mode="clip").clip(-LARGEST_MV, LARGEST_MV)
    slope = np.abs(raw[:, lag:] - raw[:, :-lag]).max(axis=1) * trace.raw_rate / lag
    return steps | (slope * FASTEST_RISE_SECONDS > np.ptp(raw, axis=1))


def readable_intervals(trace: Trace, times: Floats, clarity: Floats) -> Flags:
    """Noise has lucky moments, so a beat counts only where a good part of the thirty around it are clear."""
    good = (clarity > LEGIBLE) & (running(clarity, 31, 67) > CLEAR)
    gaps = np.searchsorted(np.flatnonzero(trace.missing), times * trace.rate)
    readable = good[1:] & good[:-1] & (np.diff(gaps) == 0)
    for long in np.flatnonzero(readable & (np.diff(times) >= LONG_SECONDS)):
        readable[long] = _heart_was_still(trace, times, int(long))
    return readable


def _heart_was_still(trace: Trace, times: Floats, interval: int) -> bool:
    """Whether the sensor stayed on the skin between two beats, and there was no beat to be missed."""

    def between(first: float, last: float) -> slice:
        return slice(max(0, round(first * trace.rate)), round(last * trace.rate))

    start, end = times[interval : interval + 2]
    still = between(start + 0.6, end - 0.3)  # after the T wave, and before the P wave
    beats = between(start - 0.1, start + 0.1), between(end - 0.1, end + 0.1)
    hiss = _hiss(trace.mv[still], trace.rate)
    usual = _hiss(np.append(trace.mv[between(start - 2, start)], trace.mv[between(end, end + 2)]), trace.rate)
    return bool(
        end - start <= LONGEST_PAUSE_SECONDS
        and not _crackles(trace, np.array([start, end])).any()
        and trace.strength[still].max() < 0.3 * min(trace.strength[beat].max() for beat in beats)
        and np.ptp(trace.mv[still]) < min(np.ptp(trace.mv[beat]) for beat in beats)
        and usual / 2 < hiss < usual * 2  # off the skin, an electrode falls silent or picks up far more
        and np.median(trace.strength[still]) > 0.1 * _stir(trace, times[max(0, interval - 4) : interval + 6])
    )


def _stir(trace: Trace, times: Floats) -> float:
    """How much the trace differs from one beat's T wave to the next: what a living body adds to it."""
    waves = around(trace.qrs, trace.rate, times, 0.15, 0.35)
    return float(np.percentile(np.diff(waves, axis=0).std(axis=1), 25) / np.sqrt(2))


def _hiss(mv: Floats, rate: float) -> float:
    """The fine noise in the quieter tenths of a second."""
    size = round(0.1 * rate)
    tenths = mv[: len(mv) // size * size].reshape(-1, size)
    return float(np.percentile(np.diff(tenths, 2).std(axis=1), 30))
