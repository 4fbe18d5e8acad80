"""Readings by the day and the part of the day in which they were taken."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from statistics import fmean
from typing import Protocol

# A reading taken on the way to bed at 00:30 belongs to the evening before.
DAY_BEGINS, MORNING_ENDS, EVENING_BEGINS = 3, 12, 17


class Taken(Protocol):
    """A `Pressure`, or anything with the same fields."""

    @property
    def time(self) -> datetime: ...
    @property
    def systolic(self) -> float: ...
    @property
    def diastolic(self) -> float: ...
    @property
    def pulse(self) -> float | None: ...
    @property
    def room_celsius(self) -> float | None: ...


@dataclass(frozen=True)
class Pressure:
    """`time` is the patient's wall time. Exactly midnight means that only the date is known."""

    time: datetime
    systolic: float
    diastolic: float
    pulse: float | None = None
    room_celsius: float | None = None


@dataclass(frozen=True)
class Mean:
    systolic: float
    diastolic: float
    pulse: float | None
    readings: int
    days: int


Days = dict[date, list[Taken]]


def by_day(readings: Iterable[Taken]) -> Days:
    days: Days = defaultdict(list)
    for reading in readings:
        late = reading.time.hour < DAY_BEGINS and reading.time.time() != time.min
        days[reading.time.date() - timedelta(1) if late else reading.time.date()].append(reading)
    return dict(sorted(days.items()))


def between(days: Days, first: date, last: date) -> Days:
    return {day: readings for day, readings in days.items() if first <= day <= last}


def is_morning(reading: Taken) -> bool:
    return DAY_BEGINS <= reading.time.hour < MORNING_ENDS


def is_evening(reading: Taken) -> bool:
    return not DAY_BEGINS <= reading.time.hour < EVENING_BEGINS and reading.time.time() != time.min


def mean_of(days: Days) -> Mean:
    readings = [reading for readings in days.values() for reading in readings]
    pulses = [reading.pulse for reading in readings if reading.pulse]
    systolic, diastolic = (round(value, 1) for value in level(readings))
    return Mean(systolic, diastolic, round(fmean(pulses), 1) if pulses else None, len(readings), len(days))


def level(readings: Sequence[Taken]) -> tuple[float, float]:
    return fmean([r.systolic for r in readings]), fmean([r.diastolic for r in readings])
