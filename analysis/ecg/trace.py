"""The signal made ready for analysis: thinned, bridged across gaps, and filtered."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, signal

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

WORKING_RATE = 125  # Hz: ample for a QRS complex, and a fraction of the work
FLAT_SECONDS = 2.0  # no living signal holds one value for so long
LARGEST_MV = 1000.0  # beyond any electrode's offset, so a sensor's way of saying "no value"


@dataclass(frozen=True)
class Trace:
    raw_rate: float
    raw: Floats  # as it came
    rate: float
    mv: Floats
    missing: Flags  # gaps and flat lines
    humless: Floats  # `mv` without the mains
    qrs: Floats  # the band in which beats outweigh P waves, T waves and movement
    strength: Floats  # the envelope of `qrs`


def prepare(mv: Floats, raw_rate: float) -> Trace:
    step = max(1, round(raw_rate / WORKING_RATE))
    rate, end = raw_rate / step, len(mv) // step * step
    with np.errstate(invalid="ignore", over="ignore"):
        thin = sum((mv[first:end:step] for first in range(1, step)), mv[:end:step]) / step
        missing = ~(np.abs(thin) < LARGEST_MV) | _flat(thin, rate)
    if missing.all():
        thin[:] = 0
    elif missing.any():
        thin[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), thin[~missing])
    humless = _without_hum(thin, rate)
    qrs = band(humless, rate, 5, 25)
    return Trace(raw_rate, mv, rate, thin, missing, humless, qrs, envelope(qrs, rate))


def band(mv: Floats, rate: float, low: float, high: float) -> Floats:
    return signal.sosfiltfilt(_band_filter(rate, low, high), mv, padtype="even")


@lru_cache
def _band_filter(rate: float, low: float, high: float) -> Floats:
    return signal.butter(2, [low, high], "band", fs=rate, output="sos")


def envelope(wave: Floats, rate: float) -> Floats:
    """Smoothed twice, so that a notched or two-sided complex has one summit, at its middle."""
    width = int(0.08 * rate) | 1
    return np.sqrt(np.abs(ndimage.uniform_filter1d(ndimage.uniform_filter1d(wave * wave, width), width)))


def around(wave: Floats, rate: float, times: Floats, start: float, end: float) -> Floats:
    """One row for each time: the wave from `start` to `end` seconds after it, read between samples."""
    whole, part = np.divmod(times[:, None] * rate, 1)
    offsets = np.arange(round(start * rate), round(end * rate) + 2)
    rows = wave[(whole.astype(int) + offsets).clip(0, len(wave) - 1)]
    return rows[:, :-1] + part * np.diff(rows)


def running(values: Floats, count: int, percentile: float = 50) -> Floats:
    """The percentile of the `count` values around each; near an end, of the first or last `count`."""
    if len(values) <= count:
        return np.full(len(values), np.percentile(values, percentile) if len(values) else 0.0)
    half = count // 2
    return np.pad(ndimage.percentile_filter(values, percentile, count)[half:-half], half, mode="edge")


def runs(flags: Flags) -> Indices:
    """The start and the end (exclusive) of each run of true flags, one run a row."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _flat(mv: Floats, rate: float) -> Flags:
    flat = np.zeros(len(mv), dtype=bool)
    level = runs(np.diff(mv) == 0)
    for start, end in level[level[:, 1] - level[:, 0] >= FLAT_SECONDS * rate]:
        flat[start : end + 1] = True
    return flat


def _without_hum(mv: Floats, rate: float) -> Floats:
    """A file does not say whether its mains were 50 or 60 Hz, and at a low rate they fold downwards."""
    folded = [min(mains, rate - mains, 0.499 * rate) for mains in (50, 60)]
    notches = [np.concatenate(signal.iirnotch(hum, 10, fs=rate)) for hum in folded]
    return signal.sosfiltfilt(notches, mv, padtype="even")
