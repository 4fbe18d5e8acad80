"""Which columns say when a reading was taken."""

import re
from functools import lru_cache

from devices.pressure import words
from devices.pressure.columns import Column
from devices.pressure.values import count_in
from devices.pressure.words import plain
from devices.refusal import Refused


def date_columns(columns: list[Column]) -> list[Column]:
    """The best kind of date that there is: when it was measured, not saved, and in local time."""
    clocks = [c for c in columns if c.has_times and not c.has_dates and not _is_about_the_record(c)]

    def doubt(column: Column) -> tuple[bool, ...]:
        return (
            _is_about_the_record(column),
            bool(words.CHANGED.search(plain(column.name))),
            column.role not in ("date", "time") and column.share(str.isdigit) > 0.5,
            column.has_times and len(column.cells) > 2 and len(set(column.cells)) == 1,
            _is_utc(column),
            all(not s.day or s.day.third is None for s in column.stamps),
            # A form stamps each answer, beside the date and time that were typed into it.
            bool(clocks) and any(s.seconds for s in column.stamps),
            column.has_times and not words.WHEN_MEASURED.search(plain(column.name)),
        )

    dates = [column for column in columns if column.has_dates and not plain(column.name).endswith(" id")]
    least = min(map(doubt, dates), default=None)
    best = [column for column in dates if doubt(column) == least]
    times = time_columns(columns, best)
    # A time in UTC belongs to its own day, which may not be the local date beside it.
    return times if len(times) == 1 and times[0].has_dates and _is_utc(times[0]) else best


def time_columns(columns: list[Column], dates: list[Column]) -> list[Column]:
    times = [c for c in columns if c.has_times or (c.role == "time" and (c.has_parts or not c.cells))]
    times = [column for column in times if not _is_about_the_record(column)]
    if dates and not _is_utc(dates[0]) and any(c.has_times and not _is_utc(c) for c in times):
        times = [column for column in times if not _is_utc(column)]
    # A database gives a date the time 00:00.
    times = [c for c in times if not c.has_dates or any(s.seconds for s in c.stamps)] or times
    alone = [column for column in times if not column.has_dates]
    if dates and any(s.seconds for s in dates[0].stamps):
        alone = [column for column in alone if column.role == "time" and column.cells]
    if any(column.has_times for column in alone):
        alone = [column for column in alone if not column.has_parts]
    if any(c.role == "time" and c.cells for c in alone):
        alone = [column for column in alone if column.role == "time"]
    return alone or [c for c in times if dates and not any(s.seconds for s in dates[0].stamps)]


def refuse_unread_times(columns: list[Column]) -> None:
    """Readings are not stored without their times where the file plainly has them."""
    for column in columns:
        if (
            words.TIME.fullmatch(plain(column.name))
            and column.share(lambda c: re.search(r"\d\D?\d\d", c)) > 0.5
        ):
            raise Refused("unrecognised", "its times of day cannot be read; write them as 07:30")


def _is_about_the_record(column: Column) -> bool:
    return bool(words.NOT_WHEN_MEASURED.search(plain(column.name)))


def _is_utc(column: Column) -> bool:
    return bool(words.UTC.search(plain(column.name))) or any(s.offset == 0 for s in column.stamps)


def calendar_columns(columns: list[Column], dates: list[Column]) -> dict[str, Column]:
    """Those for the year, month, day, hour and minute, where they stand apart."""
    ranges = {"year": 2100, "month": 12, "day": 31, "hour": 24, "minute": 59}
    if dates:
        del ranges["month"], ranges["day"]
    found: dict[str, Column] = {}
    for column in columns:
        for unit, most in ranges.items():
            if unit not in found and words.CALENDAR[unit].fullmatch(plain(column.name)):
                fitting = sum(count_in(cell) in range(most + 1) for cell in column.cells)
                if column.cells and (unit == "month" or fitting >= 0.7 * len(column.cells)):
                    found[unit] = column
    if "hour" not in found or "minute" not in found:
        return {unit: column for unit, column in found.items() if unit not in ("hour", "minute")}
    return found


def offset_column(columns: list[Column]) -> Column | None:
    zones = (column for column in columns if column.role == "zone" or "offset" in plain(column.name))
    return next((column for column in zones if column.share(offset_in)), None)


@lru_cache(maxsize=64)
def offset_in(text: str) -> int | None:
    """Seconds ahead of UTC. A count of minutes is not read, since programs disagree on its sign."""
    if re.fullmatch(r"-?\d{2,6}00", text) and not re.fullmatch(r"-(0\d|1[0-2])00", text):
        seconds = int(text) // 1000 if abs(int(text)) > 50_400 else int(text)
        return seconds if seconds % 900 == 0 and abs(seconds) <= 50_400 else None
    found = re.search(r"(?:(?:UTC|GMT) ?|^(?=.\d\d:?\d\d$))([-+])([01]?\d):?([0-5]\d)?", text, re.I)
    return found and (int(found[2]) * 3600 + int(found[3] or 0) * 60) * (1 if found[1] == "+" else -1)
