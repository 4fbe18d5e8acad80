"""What an ECG shows: beats, rate, rhythm, pauses and spells of a very fast or very slow rate."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from analysis.ecg.beats import find_beats
from analysis.ecg.quality import HOPELESS, clarity_of, readable_intervals
from analysis.ecg.rhythm import is_irregular
from analysis.ecg.trace import Flags, Floats, prepare, running

LOWEST_SAMPLE_RATE = 90  # Hz; leaves room for a 100 Hz sensor with a slow clock
SHORTEST_SECONDS = 3
PAUSE_SECONDS = 3.0
VERY_SLOW, VERY_FAST = 40, 131  # beats a minute: the highest band of NEWS2
SUSTAINED_SECONDS = 20.0  # or two thirds of a shorter recording


@dataclass(frozen=True)
class Pause:
    start: float
    seconds: float


@dataclass(frozen=True)
class Spell:
    kind: Literal["fast", "slow"]
    start: float
    seconds: float
    heart_rate: int


@dataclass(frozen=True, eq=False)
class Findings:
    """Times are seconds from the first sample. An unreadable signal has nothing but its `rhythm`."""

    rhythm: Literal["regular", "irregular", "unreadable"] = "unreadable"
    heart_rate: int | None = None
    beats: Floats = field(default_factory=lambda: np.empty(0))
    readable: Flags = field(default_factory=lambda: np.empty(0, dtype=bool))  # one for each interval
    pauses: tuple[Pause, ...] = ()
    spells: tuple[Spell, ...] = ()

    @property
    def readable_seconds(self) -> float:
        return float(np.diff(self.beats)[self.readable].sum())

    def heart_rate_at(self, time: float) -> int | None:
        """The rate over the ten seconds up to `time`, or None if their end could not be read."""
        ends = self.beats[1:]
        recent = self.readable & (ends > time - 10) & (ends <= time)
        if not recent.any() or ends[recent][-1] < time - PAUSE_SECONDS:
            return None
        return _heart_rate(np.diff(self.beats)[recent])


def analyse(mv: Floats, rate: float) -> Findings:
    """One lead of either polarity, `rate` samples a second, with NaN where samples are missing."""
    if rate < LOWEST_SAMPLE_RATE or len(mv) < SHORTEST_SECONDS * rate:
        return Findings()
    trace = prepare(np.asarray(mv, dtype=float), rate)
    beats = find_beats(trace)
    clarity = clarity_of(trace, beats)
    readable = readable_intervals(trace, beats.times, clarity)
    if np.count_nonzero(readable[1:] & readable[:-1]) < 2:
        return Findings()
    starts, intervals = beats.times[:-1][readable], np.diff(beats.times)[readable]
    paused = intervals >= PAUSE_SECONDS
    listed = (clarity > HOPELESS) | (running(clarity, 17, 75) > HOPELESS)
    return Findings(
        rhythm="irregular" if is_irregular(trace, beats, readable) else "regular",
        heart_rate=_heart_rate(intervals),
        beats=beats.times[listed],
        readable=readable[np.flatnonzero(listed)[:-1]],
        pauses=tuple(map(Pause, starts[paused].round(3).tolist(), intervals[paused].round(3).tolist())),
        spells=_spells(starts, intervals, min(SUSTAINED_SECONDS, len(mv) / rate * 2 / 3)),
    )


def _heart_rate(intervals: Floats) -> int:
    """Pauses are told apart, and would hide the rate between them, unless they are the rhythm itself."""
    return round(60 / intervals[intervals < max(PAUSE_SECONDS, 2 * np.median(intervals))].mean())


def _spells(starts: Floats, intervals: Floats, sustained: float) -> tuple[Spell, ...]:
    """Judged on the mean rate, since in an irregular rhythm single intervals cross a limit all the time."""
    ends, elapsed = starts + intervals, np.cumsum(intervals)
    last = np.searchsorted(elapsed, elapsed - intervals + sustained)
    first = np.flatnonzero(last < len(intervals))
    first = first[ends[last[first]] - starts[first] < 2 * sustained]  # more read than not
    last = last[first]
    mean = (elapsed[last] - elapsed[first] + intervals[first]) / (last - first + 1)
    spells = []
    for kind in ("fast", "slow"):
        beyond = _beyond(kind, mean)
        opened, closed = (np.bincount(at[beyond], minlength=len(intervals) + 1) for at in (first, last + 1))
        covered = np.flatnonzero(np.cumsum(opened - closed))
        parted = (np.diff(covered) > 1) | (starts[covered[1:]] - ends[covered[:-1]] > sustained)
        for run in np.split(covered, np.flatnonzero(parted) + 1):
            # A mean spills over into the ordinary beats on either side.
            core = run[_beyond(kind, intervals[run])]
            if core.size and (seconds := float(ends[core[-1]] - starts[core[0]])) >= sustained:
                rate = round(60 / intervals[core[0] : core[-1] + 1].mean())
                spells.append(Spell(kind, round(float(starts[core[0]]), 3), round(seconds, 3), rate))
    return tuple(sorted(spells, key=lambda spell: spell.start))


def _beyond(kind: str, intervals: Floats) -> Flags:
    rates = np.round(60 / intervals)
    return rates >= VERY_FAST if kind == "fast" else rates <= VERY_SLOW
