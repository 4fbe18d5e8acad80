"""The time column of a balance's log."""

import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from devices.refusal import Refused
from devices.tables.stream import number

_LOCAL = re.compile(
    r"(\d{1,4})([./-]) ?(\d\d?)[./-] ?(\d{1,4})[ ,T]+"
    r"(\d\d?):(\d\d)(?::(\d\d)([.,]\d+)?)? ?(?:([ap])\.?m\.?)?",
    re.IGNORECASE,
)
_EPOCH = datetime(1970, 1, 1)


class Times:
    """Collects the cells, because only the whole column can say whether 03/04 is in March or April."""

    def __init__(self) -> None:
        self._numbers: list[float] = []
        self._day_first: list[datetime | None] = []
        self._month_first: list[datetime | None] = []

    def add(self, cell: str, line: int) -> None:
        day_first, month_first = _moments(cell)
        if (day_first or month_first) and not self._numbers:
            self._day_first.append(day_first)
            self._month_first.append(month_first)
            return
        with suppress(ValueError):
            if not self._day_first and ":" not in cell and 0 <= (seconds := number(cell)) < 1e13:
                self._numbers.append(seconds)
                return
        raise Refused("damaged", f"line {line}: {cell[:40]!r} is not a time like 2026-11-16T06:00:15")

    def finish(self) -> tuple[NDArray[np.float64], list[datetime] | None]:
        """Each row's seconds on a steady scale, and its date and time if the file has them."""
        if self._numbers:
            return _from_numbers(np.array(self._numbers))
        whole = [[t for t in times if t] for times in (self._day_first, self._month_first) if all(times)]
        if not whole or len({time.tzinfo is None for time in whole[0]}) > 1:
            raise Refused("damaged", "the times are written in more than one way")
        if whole[0] != whole[-1]:
            # A log runs from one day into the next, not from one month into the next.
            spans = [max(times) - min(times) for times in whole]
            if spans[0] == spans[1]:
                raise Refused("ambiguous", "day and month cannot be told apart; write dates as 2026-11-16")
            whole = [whole[spans.index(min(spans))]]
        return _steady(whole[0]), whole[0]


def _moments(cell: str) -> tuple[datetime | None, datetime | None]:
    """The cell read with the day first, and with the month first."""
    if ":" not in cell or len(cell) > 40:
        return None, None
    with suppress(ValueError):
        moment = datetime.fromisoformat(cell.replace(" UTC", "Z"))
        return moment, moment
    found = _LOCAL.fullmatch(" ".join(cell.split()))
    if not found:
        return None, None
    first, second, third, hour, minute = map(int, found.group(1, 3, 4, 5, 6))
    if found[9]:
        hour = hour % 12 + 12 * (found[9].lower() == "p")
    time = hour, minute, int(found[7] or 0), int((found[8] or ".0")[1:7].ljust(6, "0"))
    if len(found[1]) == 4:
        return _moment(first, second, third, time), _moment(first, second, third, time)
    year = third + 2000 * (third < 100)
    return _moment(year, second, first, time), None if found[2] == "." else _moment(year, first, second, time)


def _moment(year: int, month: int, day: int, time: tuple[int, int, int, int]) -> datetime | None:
    try:
        return datetime(year, month, day, *time)
    except ValueError:
        return None


def _from_numbers(numbers: NDArray[np.float64]) -> tuple[NDArray[np.float64], list[datetime] | None]:
    if numbers.min() > 1e11:
        numbers = numbers / 1000
    if numbers.min() > 1e9 and numbers.max() < 1e10:
        return numbers, [datetime.fromtimestamp(seconds, UTC) for seconds in numbers.tolist()]
    if len(numbers) > 1 and not 0.01 <= np.median(np.abs(np.diff(numbers))) <= 600:
        raise Refused("unrecognised", "times must be dates with times, Unix times or seconds")
    return numbers, None


def _steady(times: list[datetime]) -> NDArray[np.float64]:
    if times[0].tzinfo:
        return np.array([time.timestamp() for time in times])
    seconds = np.array([(time - _EPOCH).total_seconds() for time in times])
    # When the clocks go back, an hour of the night comes twice, and sorting would shuffle the two together.
    steps = np.diff(seconds)
    forward = 1 if (steps > 0).sum() >= (steps < 0).sum() else -1
    for index in np.flatnonzero(np.abs(forward * steps + 3600) <= 60):
        repeat = times[index + (forward > 0)]
        if repeat.minute == 0 and repeat.hour in (23, 0, 1, 2, 3):
            seconds[index + 1 :] += forward * 3600
    return seconds
