"""One measurement counts once, though weekly exports overlap and she may have texted it too."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import attrgetter
from typing import Any, NamedTuple

from bot.care import Care
from bot.measures import Values
from bot.store import files, readings
from bot.store.files import FILES, SOURCE
from bot.store.people import Person
from bot.store.readings import READINGS, Reading
from bot.times import DAY, HOUR, MINUTE, start_of_day

KIND = "blood-pressure"
CLOCK_AHEAD = HOUR + 15 * MINUTE
"""Few people change a monitor's clock for summer time."""
TEXTED_WITHIN = 6 * HOUR
MOST_TRIED = 30


class Row(NamedTuple):
    at: float
    values: Values
    severity: str
    details: dict[str, Any]


Window = Callable[[Row], tuple[float, float]]
Fits = Callable[[Person, Row, Reading], bool]
Gain = tuple[int, dict[str, Any]]
"""A reading's id and its new details: one that she texted gains the monitor's flags."""
_GAINED = ("flags", "room_celsius")


def sifted(care: Care, patient: Person, rows: list[Row], after: int = 0) -> tuple[list[Row], list[Gain]]:
    """The rows that no reading with an id over `after` stands for, and what those that do can gain from them.

    Each stored reading stands for one row at most, since she may well measure the same figures twice.
    """
    known: dict[tuple[int, int], list[Reading]] = defaultdict(list)
    for reading in _known(care, patient, rows[0].at - DAY, rows[-1].at + DAY, after) if rows else ():
        known[reading.values["systolic"], reading.values["diastolic"]].append(reading)
    gains = []
    for window, fits in (
        ((_same_minute, _any), (_soon_after, _not_from_a_file), (_around, _same_day)) if known else ()
    ):
        left = []
        for row in rows:
            alike = known.get((row.values["systolic"], row.values["diastolic"]))
            if not (match := alike and _take_match(patient, row, alike, window, fits)):
                left.append(row)
            elif more := {
                key: row.details[key] for key in _GAINED if key in row.details and key not in match.details
            }:
                gains.append((match.id, more | match.details))
        rows = left
    return rows, gains


def _known(care: Care, patient: Person, start: float, end: float, after: int) -> Iterator[Reading]:
    """One reading that was struck out must not come back with next week's export. A whole file may."""
    taken_back: dict[int, bool] = {}
    for reading in files.readings_or_withdrawn(care.db, patient.id, KIND, start, end, after):
        id = reading.details.get("file")
        if reading.withdrawn_at and id and id not in taken_back:
            file = FILES.find(care.db, id)
            taken_back[id] = file is None or file.state == "withdrawn"
        if not reading.withdrawn_at or (id and not taken_back[id]):
            yield reading


def _take_match(
    patient: Person, row: Row, alike: list[Reading], window: Window, fits: Fits
) -> Reading | None:
    start, end = window(row)
    first = bisect_left(alike, start, key=attrgetter("at"))
    for index in range(first, min(first + MOST_TRIED, len(alike))):
        if (reading := alike[index]).at > end:
            break
        if _pulses_agree(row.values, reading.values) and fits(patient, row, reading):
            return alike.pop(index)
    return None


def _same_minute(row: Row) -> tuple[float, float]:
    return row.at - row.at % MINUTE, row.at - row.at % MINUTE + MINUTE - 0.001


def _soon_after(row: Row) -> tuple[float, float]:
    return row.at - CLOCK_AHEAD, row.at + TEXTED_WITHIN


def _around(row: Row) -> tuple[float, float]:
    return row.at - DAY, row.at + DAY


def _any(patient: Person, row: Row, reading: Reading) -> bool:
    return True


def _not_from_a_file(patient: Person, row: Row, reading: Reading) -> bool:
    return reading.source != SOURCE and "date_only" not in row.details


def _same_day(patient: Person, row: Row, reading: Reading) -> bool:
    if "date_only" not in row.details and "date_only" not in reading.details:
        return False
    return start_of_day(row.at, patient.zone) == start_of_day(reading.at, patient.zone)


def _pulses_agree(one: Values, other: Values) -> bool:
    return not one.get("pulse") or not other.get("pulse") or one["pulse"] == other["pulse"]


def already_mailed(care: Care, patient: Person, kind: str, values: Values, at: float) -> Reading | None:
    """The reading in a file that she now texts. A severe one is never taken so: she was asked for another."""
    if kind != KIND:
        return None
    for reading in readings.latest(care.db, patient.id, KIND, at - TEXTED_WITHIN, at + CLOCK_AHEAD, 20):
        same = all(reading.values[part] == values[part] for part in ("systolic", "diastolic"))
        is_free = (
            reading.source == SOURCE and reading.severity != "severe" and "texted" not in reading.details
        )
        if same and is_free and _pulses_agree(reading.values, values):
            READINGS.change(care.db, reading.id, details=reading.details | {"texted": True})
            return replace(reading, at=at)
    return None
