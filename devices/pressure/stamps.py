"""Dates and times as they are written, before the whole file has shown what they mean."""

import re
import unicodedata
from datetime import datetime, timedelta
from functools import cache, lru_cache
from typing import NamedTuple

from devices.pressure.months import month_in
from devices.pressure.names import part_of_day


class Written(NamedTuple):
    """With no `mark`, the numbers are month, day and year. With one, they stand as they were written
    around that mark, in an order that is still open. `third` is None where the year is left out."""

    first: int
    second: int
    third: int | None
    mark: str = ""


class Stamp(NamedTuple):
    day: Written | None = None
    seconds: int | None = None
    offset: int | None = None
    part: str = ""


HALF = r"(?: ?(?P<half>[ap])(?:\.? ?m\b\.?|\b))?"
OFFSET = (
    r"(?: ?(?P<utc>z\b|utc|gmt)? ?"
    r"(?:(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>00|30|45))?(?![\d./:-]))?)"
)
CLOCK = re.compile(
    rf"(?<![\d:])(?P<h>\d\d?)(?::|h ?|時 ?|시 ?)(?P<m>\d\d?)(?!\d)[分분]?"
    rf"(?::?(?P<s>\d\d)(?:[.,]\d+)?秒?)?{HALF}{OFFSET}"
)
LOOSE_CLOCKS = [
    re.compile(rf"{pattern}{HALF}{OFFSET}")
    for pattern in (
        r"(?<![\d./-])(?P<h>\d\d?)(?:\.?(?P<m>\d\d))?(?:\.(?P<s>\d\d))?(?= ?(?:[ap]\.? ?m\b|uhr|h\b|時))",
        r"(?:(?<=\d{4}[ t_])|(?<=\d[-./]\d\d[ t_])|(?<=\d{4}[,.] )|(?<=klo )|(?<=kl\. )|(?<=\d - ))"
        r"(?P<h>\d\d?)[.-]?(?P<m>\d\d)(?:[.-]?(?P<s>\d\d))?(?=z?$|[-+]\d{4}$)",
    )
]
# Most cells of most files, for which the general way takes three times as long.
USUAL = re.compile(r"([-./\d]{6,10})[ T]((?:[01]\d|2[0-3]):[0-5]\d)(?::([0-5]\d))?", re.A)
# One mark throughout, as in a file's name: 2026-11-07-08-21, 2026:11:07 08:21, 20261107-0821.
STRUNG = re.compile(r"(20\d\d)([-/.:_]?)(\d\d)\2(\d\d)[-/.:_ ](\d\d)[-/.:_]?(\d\d)(?:[-/.:_]?(\d\d))?", re.A)
NUMERIC = re.compile(r"\D*(\d{1,4}) ?([-./ ,_年년月월]) ?(\d\d?)(?: ?[-./ ,_月월] ?(\d{1,4}))?\D*")
ERA = re.compile(r"(?:令和|\br) ?(\d\d?)(?=[年./])")
EXCEL_DAY_ZERO, UNIX_DAY_ZERO = datetime(1899, 12, 30), datetime(1970, 1, 1)


def stamp(cell: str) -> Stamp:
    """Whatever a cell says of a date, a time, an offset and a part of the day."""
    if usual := USUAL.fullmatch(cell):
        day, part = _rest(usual[1])
        return Stamp(day, _since_midnight(usual[2]) + int(usual[3] or 0), None, part)
    if len(cell) > 80:
        return Stamp()
    if strung := STRUNG.fullmatch(cell):
        year, _, month, date, *time = strung.groups()
        return Stamp(Written(int(month), int(date), int(year)), _seconds(*time))
    text = (cell if cell.isascii() else unicodedata.normalize("NFKC", cell)).lower()
    if text[4:5] != "-" and (counted := _counted(text)):
        return counted
    clock = CLOCK.search(text)
    if not clock and not _rest(text)[0]:
        clock = next(filter(None, (pattern.search(text) for pattern in LOOSE_CLOCKS)), None)
    if not clock:
        day, part = _rest(text)
        return Stamp(day, None, None, part)
    day, part = _rest(f"{text[: clock.start()]} {text[clock.end() :]}")
    hour, minute, second, half, utc, sign, hours, minutes = clock.groups()
    offset = 0 if utc else None
    if sign and day:
        offset = (int(hours) * 3600 + int(minutes or 0) * 60) * (1 if sign == "+" else -1)
    return Stamp(day, _seconds(hour, minute, second), offset, f"{half}m" if half else part)


@lru_cache(maxsize=8192)
def time_of_day(cell: str, bare_hours: bool = False) -> Stamp:
    """A cell of a column of times, where 954, 9.54 and a spreadsheet's 0.4125 are times too."""
    if re.fullmatch(r"0?[.,]\d{3,}|0[.,]5", cell):
        return Stamp(seconds=round(float(cell.replace(",", ".")) * 1440) * 60)
    if re.fullmatch(r"\d\d?", cell):
        return Stamp(seconds=_seconds(cell, None, None) if bare_hours else _seconds("0", cell, None))
    if found := re.fullmatch(r"(?:klo?\.? ?)?(\d\d?)[.,' -]?(\d\d)(?:[.-]?(\d\d))?(?: ?hrs?)?", cell, re.A):
        return Stamp(seconds=_seconds(*found.groups()))
    if found := re.fullmatch(r"(\d{3,4})\.0", cell, re.A):
        return time_of_day(found[1])
    if found := re.fullmatch(r"(\d\d?)[.,](\d\d ?(?:[ap]\.?m?\.?|uhr|h))", cell, re.I):
        return stamp(f"{found[1]}:{found[2]}")
    return stamp(cell)


@cache
def _since_midnight(clock: str) -> int:
    return int(clock[:2]) * 3600 + int(clock[3:]) * 60


def _seconds(hour: str, minute: str | None, second: str | None) -> int | None:
    h, m, s = int(hour), int(minute or 0), int(second or 0)
    return h * 3600 + m * 60 + s if h <= 24 and m < 60 and s < 60 else None


def _counted(text: str) -> Stamp | None:
    """Digits alone: 202611070821, Unix time in any usual unit, or a spreadsheet's count of days."""
    found = re.fullmatch(r"(\d{5,19})(?:[.,](\d+))?", text)
    if not found:
        return None
    digits = found[1]
    if len(digits) == 10 and digits.startswith("2"):  # as Unix time, 2033 or later
        digits = f"20{digits}"
    if len(digits) in (12, 14) and digits.startswith("20"):
        day = Written(int(digits[4:6]), int(digits[6:8]), int(digits[:4]))
        return Stamp(day, _seconds(digits[8:10], digits[10:12], digits[12:]))
    if len(digits) in (10, 13, 16, 19):
        moment, offset = UNIX_DAY_ZERO + timedelta(seconds=int(digits[:10])), 0
    elif 36526 <= int(digits) < 60000:
        minutes = float(f"{digits}.{found[2] or 0}") * 1440
        moment, offset = EXCEL_DAY_ZERO + timedelta(seconds=round(minutes * 60)), None
    else:
        return None
    seconds = moment.hour * 3600 + moment.minute * 60 + moment.second
    timed = offset is not None or found[2]
    return Stamp(Written(moment.month, moment.day, moment.year), seconds if timed else None, offset)


@lru_cache(maxsize=8192)
def _rest(text: str) -> tuple[Written | None, str]:
    worded = re.search(r"[^\W\d_]{2}|[^\x00-\x7f]", text)
    text = ERA.sub(lambda era: str(2018 + int(era[1])), " ".join(text.split()))
    return _day(text, bool(worded)), part_of_day(text) if worded else ""


def _day(text: str, worded: bool) -> Written | None:
    numbers = re.findall(r"\d+", text)
    if worded and 1 <= len(numbers) <= 2 and (month := month_in(text)):
        day, *year = sorted(numbers, key=lambda digits: len(digits) > 2)
        return Written(month, int(day), int(year[0]) if year else None) if len(day) <= 2 else None
    if len(numbers) == 1 and len(digits := numbers[0]) == 8:
        if digits[:2] in ("19", "20") and int(digits[4:6]) <= 12:
            return Written(int(digits[4:6]), int(digits[6:]), int(digits[:4]))
        return (
            Written(int(digits[:2]), int(digits[2:4]), int(digits[4:]), "/") if digits[4:6] == "20" else None
        )
    found = NUMERIC.fullmatch(text)
    if not found:
        return None
    first, mark, second, third = found.groups()
    if len(first) == 4 or mark in "年년":
        return Written(int(second), int(third), int(first)) if third and len(third) <= 2 else None
    if len(first) == 3 or len(third or "") in (1, 3) or (not third and mark in " ,_"):
        return Written(int(second), int(third), int(first)) if third and len(first + third) == 3 else None
    return Written(int(first), int(second), int(third) if third else None, "" if mark in "月월" else mark)
