"""The day's drinking so far, against the clinic's figures or else her own usual day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import time
from statistics import median
from typing import Literal

_DAYS_TO_LEARN = 5
_DAYS_REMEMBERED = 14
_BEHIND_SHARE = 0.6
_BEHIND_ML = 200
_EVEN_DAY = tuple(float(7 <= hour < 21) for hour in range(24))


@dataclass(frozen=True)
class Day:
    by_hour: tuple[float, ...]
    """Grams poured in each of the 24 local hours."""
    other_ml: float = 0
    """Drinks that she has told us of."""
    watched: bool = True
    """False if the balance was silent, or she was out, for long enough to have missed drinks."""


@dataclass(frozen=True)
class Progress:
    state: Literal["over-limit", "behind", "on-track", "unwatched", "learning"]
    ml: int
    expected_ml: int | None = None
    """By this time of day."""
    days_behind: int = 0
    """Whole days in a row that ended behind, up to yesterday."""


def day_so_far(
    today: Day, now: time, earlier: Sequence[Day], target: float | None = None, limit: float | None = None
) -> Progress:
    """`now` is her wall time; `earlier` is oldest first and ends with yesterday."""
    ml = round(sum(today.by_hour) + today.other_ml)
    if limit is not None and ml > limit:
        return Progress("over-limit", ml)
    if not today.watched:
        return Progress("unwatched", ml)
    hours = now.hour + now.minute / 60
    expected = _expected(earlier, hours, target, limit)
    if expected is None:
        return Progress("learning", ml)
    state: Literal["behind", "on-track"] = "behind" if _behind(ml, expected) else "on-track"
    return Progress(state, ml, round(expected), _days_behind(earlier, target, limit))


def _behind(ml: float, expected: float) -> bool:
    return ml < _BEHIND_SHARE * expected and expected - ml >= _BEHIND_ML


def _until(by_hour: Sequence[float], hours: float) -> float:
    return sum(grams * min(1, max(0, hours - hour)) for hour, grams in enumerate(by_hour))


def _expected(
    earlier: Sequence[Day], hours: float, target: float | None, limit: float | None
) -> float | None:
    days = [day.by_hour for day in earlier if day.watched and any(day.by_hour)][-_DAYS_REMEMBERED:]
    learned = len(days) >= _DAYS_TO_LEARN
    if target is None:
        if not learned:
            return None
        target = median(sum(day) for day in days)
    share = median(_until(day, hours) / sum(day) for day in (days if learned else [_EVEN_DAY]))
    # Someone on a fluid limit is never urged past it.
    return share * (target if limit is None else min(target, limit))


def _days_behind(earlier: Sequence[Day], target: float | None, limit: float | None) -> int:
    for count, day in enumerate(reversed(earlier)):
        expected = _expected(earlier[: -count - 1], 24, target, limit)
        if not day.watched or expected is None or not _behind(sum(day.by_hour) + day.other_ml, expected):
            return count
    return len(earlier)
