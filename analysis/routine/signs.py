"""What the sensors' reports say of her and of themselves."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

SILENCE = timedelta(minutes=130)
"""Battery sensors report every hour or two even when nothing happens."""
DAY_STARTS = time(4)
_LEAVING = timedelta(minutes=3)


class Sign(NamedTuple):
    at: datetime
    sensor: str
    role: str
    """A sensor's role; or `pot` (a pour), `reply` (a text or reading of hers), `alive` (1; 0 is offline)."""
    value: float


class Move(NamedTuple):
    """Something she did, and where it left her."""

    at: datetime
    sensor: str
    out: bool
    in_bed: bool


def moves(signs: Iterable[Sign]) -> list[Move]:
    """`signs` must be in time order."""
    found: list[Move] = []
    out, in_bed = True, False  # Until a sensor shows that she is home.
    left: datetime | None = None
    for at, sensor, role, value in signs:
        if role in ("alive", "room-temperature") or (value <= 0 and role != "bed"):
            continue
        if role == "door" and in_bed:
            out, left = False, None  # A carer who has put her to bed.
        elif role == "door":
            # Coming in, the next sign shows that she is home. Going out, the hall sees her for a while yet.
            coming_in = out and (left is None or at - left > _LEAVING)
            out, left = True, None if coming_in else at
        elif role != "reply" and (left is None or at - left > _LEAVING or role != "motion"):
            out, left = False, None
        in_bed = value > 0 if role == "bed" else in_bed
        found.append(Move(at, sensor, out, in_bed))
    return found


def working_since(signs: Iterable[Sign], now: datetime) -> dict[str, datetime]:
    """For each sensor that works now, since when it has done so without a break."""
    since: dict[str, datetime] = {}
    heard: dict[str, datetime] = {}
    for at, sensor, role, value in signs:
        if role == "alive" and not value:
            heard.pop(sensor, None)
            continue
        if sensor not in heard or at - heard[sensor] > SILENCE:
            since[sensor] = at
        heard[sensor] = at
    return {sensor: since[sensor] for sensor, at in heard.items() if now - at <= SILENCE}


def day_and_minute(at: datetime, zone: tzinfo) -> tuple[date, float]:
    """Her day runs from 04:00 by the wall clock, so that a late bedtime belongs to the day before."""
    shifted = at.astimezone(zone).replace(tzinfo=None) - timedelta(hours=DAY_STARTS.hour)
    return shifted.date(), shifted.hour * 60 + shifted.minute + shifted.second / 60


def first_kept_up(minutes: Sequence[float]) -> float | None:
    """The first activity that still goes on a quarter of an hour later, as a trip to the toilet does not."""
    for index, minute in enumerate(minutes):
        if any(15 <= abs(later - minute) <= 60 for later in minutes[index + 1 :]):
            return minute
    return None
