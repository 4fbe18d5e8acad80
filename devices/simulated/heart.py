"""A made-up heart. Each sample depends on its own time alone, so pieces cut anywhere join up."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Each wave's seconds after the R peak, width in seconds and height in mV.
P_WAVE = (-0.17, 0.022, 0.13)
QRS_WAVES = ((-0.028, 0.008, -0.12), (0.0, 0.010, 1.15), (0.028, 0.009, -0.28))
T_WAVE = (0.27, 0.045, 0.3)


@dataclass(frozen=True)
class Heart:
    """`pause` and `loose_lead` are each a start and an end, in seconds on the same clock as the samples."""

    heart_rate: float = 72
    irregularity: float = 0.0  # from 0, even, to 1, wholly irregular and without P waves
    pause: tuple[float, float] | None = None
    loose_lead: tuple[float, float] | None = None

    def beats(self, start: float, end: float) -> Floats:
        period = 60 / self.heart_rate
        count = np.arange(math.floor(start / period) - 1, math.ceil(end / period) + 1)
        times = (count + 0.5 + 0.25 * self.irregularity * _scatter(count)) * period
        return times[_within(times, (start, end)) & ~_within(times, self.pause)]

    def samples(self, start: float, end: float, rate: float = 256) -> Floats:
        """Millivolts at each multiple of 1 / `rate` from `start` up to, but not including, `end`."""
        count = np.arange(math.ceil(start * rate), math.ceil(end * rate))
        times = count / rate
        mv = 0.04 * np.sin(2 * np.pi * times / 4.3) + 0.012 * _scatter(count)  # breathing, and muscle
        for beat in self.beats(start - 1, end + 1):
            near = slice(*np.searchsorted(times, (beat - 0.5, beat + 0.8)))
            mv[near] += self._complex(times[near] - beat)
        loose = _within(times, self.loose_lead)
        mv[loose] = 0.9 * np.sin(2 * np.pi * times[loose] / 1.7) + 0.5 * _scatter(count[loose])
        return mv

    def _complex(self, since: Floats) -> Floats:
        pace = min(1.2, math.sqrt(60 / self.heart_rate))  # P and T close in as the heart speeds up
        waves = [
            (P_WAVE[0] * pace, P_WAVE[1], P_WAVE[2] * (1 - self.irregularity)),
            *QRS_WAVES,
            (T_WAVE[0] * pace, T_WAVE[1] * pace, T_WAVE[2]),
        ]
        return np.sum([mv * np.exp(-0.5 * ((since - at) / width) ** 2) for at, width, mv in waves], axis=0)


def _within(times: Floats, span: tuple[float, float] | None) -> NDArray[np.bool_]:
    start, end = span or (0, 0)
    return (times >= start) & (times < end)


def _scatter(count: NDArray[np.int64]) -> Floats:
    """A hash of each whole number, between -1 and 1; a random generator would depend on the cut."""
    mixed = count.astype(np.uint64) + np.uint64(1)
    for _ in range(3):
        mixed = mixed * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return mixed / 2.0**63 - 1
