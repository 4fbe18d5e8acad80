"""Finds the beats: peaks of the QRS band, judged by their height, their shape and their timing."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from analysis.ecg.trace import Flags, Floats, Indices, Trace, around, band, envelope, running

REFRACTORY_SECONDS = 0.22
FAINTEST_MV = 0.008  # in the envelope; a QRS complex of about 0.04 mV
P_WAVE_MV = 0.08  # in the envelope; about twice what the tallest P wave gives
POSSIBLE, PROBABLE, CERTAIN = 0.12, 0.35, 0.6  # heights, as shares of the tall beats nearby
ALIKE, UNLIKE = 0.8, 0.7


@dataclass(frozen=True)
class Beats:
    times: Floats  # seconds
    likeness: Floats  # 1 where neighbours have the very same shape and size
    contrast: Floats  # how many times the beat's steep part exceeds the background
    sharpness: Floats  # its steep part over its whole: about 0.5 when narrow, 0.2 when wide


def find_beats(trace: Trace) -> Beats:
    steep = envelope(band(trace.humless, trace.rate, 15, 40), trace.rate)
    peaks, height = _candidates(trace)
    complexes = ~_p_or_t_waves(peaks / trace.rate, trace.strength[peaks], steep[peaks])
    peaks, height = peaks[complexes], height[complexes]
    times = _summits(trace.strength, peaks) / trace.rate
    contrast = steep[peaks] / _background(steep, trace.rate, peaks)
    likeness = _likeness(around(trace.qrs, trace.rate, times, -0.2, 0.2))
    sharpness = steep[peaks] / trace.strength[peaks]
    # Small beats between tall ectopic ones differ from noise by repeating, and from P waves by being
    # sharp or large.
    repeats = (likeness > ALIKE) & (contrast > 6) & ((sharpness > 0.35) | (trace.strength[peaks] > P_WAVE_MV))
    doubtful = ~repeats & ((height < CERTAIN) | (likeness < UNLIKE))
    chosen = _without_extras(times, repeats | (height > PROBABLE), doubtful, likeness)
    chosen = _with_missed(times, chosen, height)
    return Beats(times[chosen], likeness[chosen], contrast[chosen], sharpness[chosen])


def _candidates(trace: Trace) -> tuple[Indices, Floats]:
    """Peaks that could be beats, and the height of each as a share of the tall beats nearby."""
    peaks = signal.find_peaks(trace.strength, FAINTEST_MV, distance=REFRACTORY_SECONDS * trace.rate)[0]
    block = round(2 * trace.rate)
    tallest = np.maximum.reduceat(trace.strength, np.arange(0, len(trace.strength), block))
    # The minute's level holds the bar up through a long pause, where P waves would else pass for beats.
    level = np.maximum(running(tallest, 7), 0.5 * running(tallest, 31)).clip(FAINTEST_MV)
    height = trace.strength[peaks] / level[peaks // block]
    possible = (height > POSSIBLE) & ~trace.missing[peaks]
    return peaks[possible], height[possible]


def _p_or_t_waves(times: Floats, strength: Floats, steep: Floats) -> Flags:
    """A T wave follows its beat and a P wave is just ahead of it. Each is much weaker or far blunter."""
    apart, ratio = np.diff(times), strength[1:] / strength[:-1]
    wave = np.zeros(len(times), dtype=bool)
    wave[1:] = (apart < 0.36) & (ratio < 0.6)
    wave[1:] |= (apart < 0.45) & (ratio < 1) & (steep[1:] < 0.15 * steep[:-1])
    wave[:-1] |= (apart < 0.3) & (ratio > 1) & ((ratio > 2) | (steep[1:] > 2 * steep[:-1]))
    return wave


def _summits(curve: Floats, peaks: Indices) -> Floats:
    """The top of the parabola through each peak, which times a beat more finely than the samples do."""
    before, top, after = curve[peaks - 1], curve[peaks], curve[peaks + 1]
    return peaks + 0.5 * (after - before) / np.maximum(2 * top - before - after, 1e-12)


def _background(steep: Floats, rate: float, peaks: Indices) -> Floats:
    step = round(0.04 * rate)
    return running(steep[::step], 51, 25)[peaks // step].clip(1e-6)


def _likeness(shapes: Floats, reach: int = 10) -> Floats:
    """Each shape's second best match among its neighbours: one match may be chance, and every other
    beat may be of another kind, so that an average would not do."""
    energy = np.einsum("ij,ij->i", shapes, shapes)
    match = np.zeros((len(shapes), 2 * reach))
    for lag in range(1, reach + 1):
        alike = 2 * np.einsum("ij,ij->i", shapes[lag:], shapes[:-lag]) / (energy[lag:] + energy[:-lag])
        match[lag:, lag - 1] = match[:-lag, -lag] = alike
    return np.sort(match)[:, -2]


def _without_extras(times: Floats, chosen: Flags, doubtful: Flags, likeness: Floats) -> Flags:
    """Drops each doubtful beat whose neighbours are an ordinary interval apart without it, oddest first."""
    beats = np.flatnonzero(chosen)
    at, ordinary = times[beats], running(np.diff(times[beats]), 17, 70)
    before, after = np.arange(len(beats)) - 1, np.arange(len(beats)) + 1
    suspects = np.flatnonzero(doubtful[beats][1:-1]) + 1
    chosen = chosen.copy()
    for beat in suspects[np.argsort(likeness[beats[suspects]])]:
        if at[after[beat]] - at[before[beat]] < 1.2 * ordinary[beat]:
            chosen[beats[beat]] = False
            after[before[beat]], before[after[beat]] = after[beat], before[beat]
    return chosen


def _with_missed(times: Floats, chosen: Flags, height: Floats) -> Flags:
    """Takes the tallest faint peak from the middle of each interval that has room for another beat."""
    beats = np.flatnonzero(chosen)
    intervals = np.diff(times[beats])
    ordinary = running(intervals, 17)
    chosen = chosen.copy()
    for gap in np.flatnonzero((intervals > 1.6 * ordinary) & (np.diff(beats) > 1)):
        first, last = beats[gap], beats[gap + 1]
        faint = np.arange(first + 1, last)
        room = np.minimum(times[faint] - times[first], times[last] - times[faint])
        if (faint := faint[room > 0.6 * ordinary[gap]]).size:
            chosen[faint[height[faint].argmax()]] = True
    return chosen
