"""Instants are seconds since 1970; schedules are wall time in a person's zone."""

from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

Clock = Callable[[], float]

MINUTE = 60
HOUR = 60 * MINUTE
DAY = 24 * HOUR
NEVER = 1e11

QUIET_FROM = time(21)
QUIET_UNTIL = time(7)


def local(at: float, zone: ZoneInfo) -> datetime:
    return datetime.fromtimestamp(at, zone)


def instant(day: date, wall: time, zone: ZoneInfo) -> float:
    """A time that the clocks skip comes an hour later; one that they repeat comes the first time round."""
    return datetime.combine(day, wall, zone).timestamp()


def iso(at: float | None, zone: ZoneInfo | None = None) -> str | None:
    return None if at is None else datetime.fromtimestamp(at, zone or UTC).isoformat(timespec="seconds")


def start_of_day(at: float, zone: ZoneInfo, days_on: int = 0) -> float:
    return instant(local(at, zone).date() + timedelta(days_on), time(), zone)


def next_time(
    after: float, walls: Iterable[time], zone: ZoneInfo, on: Callable[[date], bool] = lambda day: True
) -> float:
    """The first of these times of day that comes after an instant, on a day that suits."""
    today, walls = local(after, zone).date(), list(walls)
    for day in filter(on, (today + timedelta(days) for days in range(400))):
        if later := [at for wall in walls if (at := instant(day, wall, zone)) > after]:
            return min(later)
    return NEVER


def is_quiet(at: float, zone: ZoneInfo) -> bool:
    return not QUIET_UNTIL <= local(at, zone).time() < QUIET_FROM


def when_awake(at: float, zone: ZoneInfo) -> float:
    """The instant itself, or the end of the quiet hours that it lies in."""
    return next_time(at, [QUIET_UNTIL], zone) if is_quiet(at, zone) else at
