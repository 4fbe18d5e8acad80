"""What comes out of a monitor's file."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from devices.refusal import Refused

Flag = Literal["irregular", "movement", "cuff", "position"]
LeftOut = Literal["impossible", "no-date", "unset-clock", "future", "summary", "repeated"]

LEFT_OUT_WORDS: dict[LeftOut, str] = {
    "impossible": "with impossible values",
    "no-date": "with no readable date",
    "unset-clock": "taken while the clock was not set",
    "future": "dated in the future",
    "summary": "of averages or targets",
    "repeated": "repeated",
}


@dataclass(frozen=True, slots=True)
class Reading:
    """`time` is wall time with no zone. Where the file gives no time of day, it is midnight, or a usual hour
    for the part of the day that the file names (morning 08:00, evening 20:00). A flag means trouble."""

    time: datetime
    time_known: bool
    systolic: int
    diastolic: int
    pulse: int | None = None
    flags: frozenset[Flag] = frozenset()
    room_celsius: float | None = None
    user: str = ""


@dataclass(frozen=True)
class MonitorFile:
    """There is at least one reading. With several `users`, ask whose they are and take `readings_of` her."""

    readings: tuple[Reading, ...]
    users: tuple[str, ...]
    left_out: Mapping[LeftOut, int]

    def readings_of(self, user: str) -> tuple[Reading, ...]:
        return tuple(reading for reading in self.readings if reading.user.casefold() == user.casefold())


class DateOrderOpen(Refused):
    """Ask which of the two dates `written` is, then read the file again with `day_first`."""

    def __init__(self, written: str, if_day_first: date, if_month_first: date) -> None:
        super().__init__("ambiguous", f"{written} could be {if_day_first} or {if_month_first}")
        self.written, self.if_day_first, self.if_month_first = written, if_day_first, if_month_first


class NoReadings(Refused):
    def __init__(self, left_out: Mapping[LeftOut, int]) -> None:
        why = f"; left out {left_out_in_words(left_out)}" if left_out else ""
        super().__init__("no-readings", f"the file holds no usable blood-pressure reading{why}")
        self.left_out = left_out


def left_out_in_words(left_out: Mapping[LeftOut, int]) -> str:
    return ", ".join(f"{n} row{'s' * (n != 1)} {LEFT_OUT_WORDS[cause]}" for cause, n in left_out.items())
