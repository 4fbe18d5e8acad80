"""From dates and times as written to wall time, and which of those no working clock gave."""

from datetime import UTC, date, datetime, timedelta, tzinfo
from itertools import pairwise

from devices.pressure.rows import Entry

HOUR = 3600
USUAL_HOURS = {"": 0, "am": 8, "morning": 8, "noon": 12, "pm": 20, "evening": 20}
FIRST_YEAR, MOST_YEARS_AHEAD = 2001, 1


def wall_time(entry: Entry, day: date, zone: tzinfo | None) -> datetime:
    _, seconds, offset, part = entry.when
    midnight = datetime(day.year, day.month, day.day)
    if seconds is None:
        return midnight + timedelta(hours=USUAL_HOURS[part])
    if part:
        seconds += 12 * HOUR * _half_days(seconds // HOUR, part)
    time = midnight + timedelta(0, seconds)
    if offset is None:
        return time
    if zone is None:
        return time + timedelta(0, entry.shown_at or 0)
    return (time - timedelta(0, offset)).replace(tzinfo=UTC).astimezone(zone).replace(tzinfo=None)


def _half_days(hour: int, part: str) -> int:
    """7:30 in the evening column is 19:30, but 00:30 there is after midnight."""
    if part == "am":
        return -(hour == 12)
    return hour in {"pm": range(1, 12), "evening": range(4, 12), "noon": range(1, 6)}.get(part, ())


def is_in_living_memory(day: date, today: date) -> bool:
    return FIRST_YEAR <= day.year <= today.year + MOST_YEARS_AHEAD


def days_of_an_unset_clock(times: list[datetime], today: date) -> set[date]:
    """A monitor with new batteries counts from 1 January of the year it was made. That shows as a short run
    of days long ago, which begins at the stroke of New Year or lies far from all the later readings."""
    first_times: dict[date, datetime] = {}
    for time in times:
        first_times.setdefault(time.date(), time)
    days = list(first_times)
    breaks = [at + 1 for at, (a, b) in enumerate(pairwise(days)) if (b - a).days > 180]
    unset: set[date] = set()
    for begin, end in pairwise([0, *breaks, len(days)] if days else []):
        first, last = first_times[days[begin]], days[end - 1]
        at_new_year = (first.month, first.day) == (1, 1) and (last - first.date()).days < 60
        at_the_stroke = first.hour in (0, 12) and first.minute < 15
        if at_new_year and (today - last).days > 180 and (at_the_stroke or end < len(days)):
            unset.update(days[begin:end])
    return unset
