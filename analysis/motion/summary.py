"""Minutes totalled into a day or a recording."""

import math
from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.motion.activity import CLIMBS, PACES
from analysis.motion.minutes import PAUSE, Minute
from analysis.motion.rest import worn

_ACTIVITIES = ("still", "moving", "walking", "running")
_SAME_FALL = 10  # Seconds within which a second knock belongs to the first.
_BACK_ON_HER_FEET = 10  # Steps in one bout. Fewer might be a struggle on the floor.
_ACTIVE_MUSCLE = 3  # Times the resting level.


@dataclass(frozen=True)
class Bout:
    start: float
    end: float
    steps: int


@dataclass(frozen=True)
class Fall:
    at: float
    walked_again: float | None
    """When she was next seen walking, if she was."""


@dataclass(frozen=True)
class Summary:
    steps: int
    cadence: float | None
    """Steps a minute while on her feet."""
    metres: float
    seconds: dict[str, int]
    """Still, moving, walking, running and not_worn, which add up to the time recorded."""
    worn_seconds: int
    pace_seconds: dict[str, int]
    climb_seconds: dict[str, int]
    bouts: list[Bout]
    falls: list[Fall]
    emg_active_seconds: int | None


def summarise(minutes: Sequence[Minute], start: float = -math.inf, end: float = math.inf) -> Summary:
    """Totals from `start` to `end`, out of minutes in time order.

    Pass an hour more on each side where there is one: it shows whether a quiet spell at the edge is a device
    taken off, and whether she walked after a fall.
    """
    own = [minute for minute in minutes if start <= minute.start < end]
    on_her = [minute for minute in worn(minutes) if start <= minute.start < end]
    seconds, recorded = _seconds(on_her), _seconds(own)
    worn_seconds = sum(seconds[name] for name in _ACTIVITIES)
    not_worn = sum(recorded[name] for name in _ACTIVITIES) - worn_seconds
    steps, stepping = sum(m.steps for m in own), sum(m.stepping for m in own)
    return Summary(
        steps=steps,
        cadence=round(60 * steps / stepping, 1) if stepping else None,
        metres=round(sum((minute.metres for minute in own), 0.0), 1),
        seconds={name: seconds[name] for name in _ACTIVITIES} | {"not_worn": not_worn},
        worn_seconds=worn_seconds,
        pace_seconds={name: seconds[name] for name in PACES},
        climb_seconds={name: seconds[name] for name in CLIMBS},
        bouts=_bouts(own),
        falls=[fall for fall in falls_in(minutes) if start <= fall.at < end],
        emg_active_seconds=_emg_active(on_her),
    )


def _seconds(minutes: Sequence[Minute]) -> Counter[str]:
    total: Counter[str] = Counter()
    for minute in minutes:
        total.update(minute.seconds)
    return total


def _bouts(minutes: Sequence[Minute]) -> list[Bout]:
    bouts: list[Bout] = []
    for first, last, steps in (walk for minute in minutes for walk in minute.walks):
        if bouts and first - bouts[-1].end <= PAUSE:
            bouts[-1] = Bout(bouts[-1].start, last, bouts[-1].steps + int(steps))
        else:
            bouts.append(Bout(first, last, int(steps)))
    return bouts


def falls_in(minutes: Sequence[Minute]) -> list[Fall]:
    knocks = np.array([at for minute in minutes for at in minute.falls])
    return with_next_walks(knocks[np.diff(knocks, prepend=-np.inf) > _SAME_FALL].tolist(), minutes)


def with_next_walks(falls: Sequence[float], minutes: Sequence[Minute]) -> list[Fall]:
    walks = [bout.start for bout in _bouts(minutes) if bout.steps >= _BACK_ON_HER_FEET]
    return [Fall(at, walks[n] if (n := bisect(walks, at)) < len(walks) else None) for at in falls]


def _emg_active(minutes: Sequence[Minute]) -> int | None:
    """Gain and electrodes differ, so activity is judged against the quietest twentieth of the same signal."""
    envelope = np.array([level for minute in minutes for level in minute.emg if level > 0])
    if not len(envelope):
        return None
    return int(np.count_nonzero(envelope > _ACTIVE_MUSCLE * np.percentile(envelope, 5)))
