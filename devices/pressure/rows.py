"""The readings in a section's rows, with their dates still as they were written."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from devices.pressure import words
from devices.pressure.columns import Column
from devices.pressure.layout import Layout, Slot
from devices.pressure.months import month_in
from devices.pressure.names import part_of_day
from devices.pressure.reading import Flag, LeftOut
from devices.pressure.sections import Row, Section
from devices.pressure.stamps import Stamp, Written, stamp, time_of_day
from devices.pressure.values import (
    beats_in,
    count_in,
    flags_in,
    is_blank,
    is_possible,
    is_pulse,
    number,
    pair,
    room_celsius,
)
from devices.pressure.when import offset_in
from devices.pressure.words import plain

NO_FLAGS: frozenset[Flag] = frozenset()
NO_TIME = Stamp()
DIGITS = re.compile(r"\d+")
AVERAGE = re.compile(
    r"(?:(?:daily|weekly|day|week) )?"
    r"(?:average|avg|mean|\w*durchschnitt|\w*mittelwert|moyenne|promedio|平均値?)"
)
DITTO = re.compile(r"""["'〃″„-]*|同上|[^\W\d]{1,2}""")


class Entry(NamedTuple):
    """`shown_at` is the offset of the place where it was measured, if the time is given in UTC."""

    when: Stamp
    systolic: int
    diastolic: int
    pulse: int | None
    flags: frozenset[Flag]
    room: float | None
    user: str
    table: str
    shown_at: int | None


def entries_of(
    section: Section, columns: list[Column], layout: Layout
) -> tuple[list[Entry], Counter[LeftOut]]:
    entries: list[Entry] = []
    left_out: Counter[LeftOut] = Counter()
    width = len(columns)
    rows = [row if len(row) >= width else row + [""] * (width - len(row)) for row in section.rows]
    labels = _label_places(columns, layout)
    summaries = [False] * len(rows)
    for place, exact in labels:
        if marks := {cell for cell in {row[place] for row in rows} if _is_summary(cell, exact)}:
            summaries = [before or row[place] in marks for before, row in zip(summaries, rows, strict=True)]
    for slot in layout.slots:
        moments = _moments(rows, section, layout, slot)
        for row, summary, when, values in zip(rows, summaries, moments, _values(rows, slot), strict=True):
            if values is None:
                continue
            if summary or isinstance(values, str) or not when.day:
                left_out["summary" if summary else values if isinstance(values, str) else "no-date"] += 1
                continue
            flags = NO_FLAGS
            for column in slot.flags:
                if row[column.place] and (raised := flags_in(column.name, row[column.place])):
                    flags |= raised
            room = room_celsius(row[slot.room.place]) if slot.room else None
            user = slot.user or (layout.user and row[layout.user.place][:60]) or section.user
            shown_at = (
                offset_in(row[layout.utc_offset.place]) if layout.utc_offset and when.offset == 0 else None
            )
            entries.append(Entry(when, *values, flags, room, user, section.table, shown_at))
    return entries, left_out


def _label_places(columns: list[Column], layout: Layout) -> list[tuple[int, bool]]:
    """Where a row may be marked as an average, and whether the mark must be the whole cell."""
    first = layout.slots[0].systolic.place
    worded = (c for c in columns if not c.numbers and not words.RATING.search(plain(c.name)))
    return [
        (c.place, c.role == "note" or (c.place > first and not c.has_dates))
        for c in worded
        if c.role in ("", "date", "time", "note") and not re.search("mode|tru ?read|モード", plain(c.name))
    ]


def _is_summary(cell: str, exact: bool) -> bool:
    return bool(cell.strip("0123456789-/.: ")) and _says_summary(DIGITS.sub("", cell), exact)


@lru_cache(maxsize=4096)
def _says_summary(cell: str, exact: bool) -> bool:
    if exact:
        return len(cell) < 20 and bool(AVERAGE.fullmatch(plain(cell)))
    text = plain(cell)
    return bool(words.SUMMARY.search(text) or words.EXTREME.fullmatch(text))


def _values(rows: list[Row], slot: Slot) -> Iterator[tuple[int, int, int | None] | LeftOut | None]:
    """For each row its values, why they cannot be used, or None where nothing was measured."""
    upper, lower, scale = slot.systolic, slot.diastolic, slot.systolic.scale
    # A monitor shows whole numbers, so a fraction among them is an average that somebody worked out.
    whole = scale == 1 and 2 * sum(n == round(n) for n in upper.numbers) >= len(upper.numbers)
    for row in rows:
        cell, pulse = row[upper.place], None
        if lower and (systolic := number(cell)) is not None:
            diastolic = number(row[lower.place])
        elif found := pair(cell):
            systolic, diastolic, pulse = found
        else:
            measured = re.search(r"\d|^err", cell, re.I) or (lower and not is_blank(row[lower.place]))
            yield "impossible" if measured else None
            continue
        if not diastolic or not is_possible(systolic * scale, diastolic * scale):
            yield "impossible"
        elif whole and abs(systolic - round(systolic)) + abs(diastolic - round(diastolic)) > 0.02:
            yield "summary"
        else:
            beats = (beats_in(row[slot.pulse.place]) if slot.pulse else None) or pulse
            pulse = int(beats + 0.5) if beats and is_pulse(beats) else None
            yield int(systolic * scale + 0.5), int(diastolic * scale + 0.5), pulse


def _moments(rows: list[Row], section: Section, layout: Layout, slot: Slot) -> Iterator[Stamp]:
    """A date that is written once holds for the rows under it, but not for a lone row of totals."""
    days, clocks = list(_days(rows, section, layout, slot.date)), _clocks(rows, layout, slot.time)
    bare = sum(day is None and clock == NO_TIME for day, clock in zip(days, clocks, strict=True))
    habit = bare >= max(2, len(days) / 4)
    midnights = not any(day.seconds or day.offset is not None for day in days if day)
    # On a 24-hour clock, 05:00 in a row marked "night" needs no twelve hours added.
    twelve_hour = not any((when.seconds or 0) >= 13 * 3600 for when in (*clocks, *days) if when)
    usual_part = slot.systolic.part or (slot.time and slot.time.part) or section.part
    usual_offset = _stated_offset(layout, slot)
    above = NO_TIME
    for row, dated, clock in zip(rows, days, clocks, strict=True):
        beside = part_of_day(row[layout.part.place]) if layout.part else ""
        if dated is None:
            dated = Stamp(above.day) if clock != NO_TIME or beside else above if habit else NO_TIME
        seconds = (
            dated.seconds
            if clock.seconds is None and not (midnights and not dated.seconds)
            else clock.seconds
        )
        part = clock.part if clock.seconds is not None else dated.part
        if not part and (twelve_hour or seconds is None):
            part = clock.part or dated.part or beside or usual_part
        offset = clock.offset if dated.offset is None else dated.offset
        above = Stamp(dated.day, seconds, usual_offset if offset is None else offset, part)
        yield above


def _stated_offset(layout: Layout, slot: Slot) -> int | None:
    """Samsung Health writes UTC with no mark, beside a `time_offset` such as UTC+0900."""
    name = " ".join(column.name for column in (slot.date, slot.time) if column)
    zone = layout.utc_offset
    samsung = zone and plain(zone.name).endswith("time offset") and plain(name).endswith("start time")
    return offset_in(name) or 0 if samsung or words.UTC.search(plain(name)) else None


def _clocks(rows: list[Row], layout: Layout, time: Column | None) -> list[Stamp]:
    if time:
        bare_hours = all(len(cell) <= 2 for cell in time.cells if cell.isdigit())
        return [time_of_day(row[time.place], bare_hours) for row in rows]
    if "hour" not in layout.calendar:
        return [NO_TIME] * len(rows)
    hour, minute = layout.calendar["hour"].place, layout.calendar["minute"].place
    return [time_of_day(f"{count_in(row[hour])}:{count_in(row[minute])}") for row in rows]


def _days(rows: list[Row], section: Section, layout: Layout, date: Column | None) -> Iterator[Stamp | None]:
    """None where the date is left blank."""
    if date:
        cells = [row[date.place] for row in rows]
        read = {cell: None if len(cell) < 3 and DITTO.fullmatch(cell) else stamp(cell) for cell in set(cells)}
        stamps, years = map(read.get, cells), layout.calendar.get("year")
        yield from _in_their_years(stamps, [row[years.place] for row in rows]) if years else stamps
        return
    year, month = section.month or (None, None)
    for row in rows:
        parts = {unit: row[column.place] for unit, column in layout.calendar.items()}
        year = count_in(parts.get("year", "")) or year
        month = count_in(parts.get("month", "")) or month_in(parts.get("month", "")) or month
        day = count_in(parts["day"])
        yield Stamp(Written(month, day, year) if month and day else None) if parts["day"] else None


def _in_their_years(stamps: Iterator[Stamp | None], years: list[str]) -> Iterator[Stamp | None]:
    year = None
    for when, cell in zip(stamps, years, strict=True):
        year = count_in(cell) or year
        yield (
            when._replace(day=when.day._replace(third=year))
            if when and when.day and not when.day.third
            else when
        )
