"""Which day each written date is, judged from the whole file, the day it came and the patient's region."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from devices.pressure.reading import DateOrderOpen
from devices.pressure.stamps import Written
from devices.refusal import Refused

MONTH_FIRST = {"US", "PH", "PR", "GU", "AS", "VI", "MP", "FM", "MH", "BZ"}
# Where the year comes first or both orders are common, the region says nothing about 03/04/2026.
YEAR_FIRST = {"JP", "CN", "KR", "TW", "MN"}
UNDECIDED = YEAR_FIRST | {"CA", "ZA", "KE", "PA"}
RECENT = timedelta(days=21)
Days = dict[Written, date]


@dataclass(frozen=True)
class Setting:
    today: date
    region: str | None
    day_first: bool | None
    title_year: int | None = None


def calendar_days(written: list[Written], setting: Setting) -> Days:
    """`written` is in the file's order, each once. Those that are no day are left out."""
    by_form: dict[tuple[str, bool], list[Written]] = defaultdict(list)
    for day in written:
        by_form[day.mark and ("." if day.mark == "." else "/"), day.third is None].append(day)
    fixed: Days = {}
    settled: Days = {}
    for (mark, _), alike in by_form.items():
        if mark:
            settled |= _settle(alike, setting)
        else:
            fixed |= _read(alike, "dmy" if _has_day_for_month(alike) else "mdy", setting)
    _refuse_if_half_swapped(fixed, settled)
    return fixed | settled


def _has_day_for_month(written: list[Written]) -> bool:
    """Some programs write 2026-27-10. One such date among others may be only a slip of the finger."""
    swapped = sum(12 < day.first <= 31 for day in written)
    return swapped >= min(2, len(written)) and all(day.second <= 12 for day in written)


def _settle(written: list[Written], setting: Setting) -> Days:
    dmy, mdy, ymd = (_read(written, order, setting) for order in ("dmy", "mdy", "ymd"))
    if ymd and all(_year_comes_first(ymd, other, setting) for other in (dmy, mdy)):
        return ymd
    only_dmy, only_mdy = len(dmy.keys() - mdy.keys()), len(mdy.keys() - dmy.keys())
    if only_dmy > 4 * only_mdy or only_mdy > 4 * only_dmy:
        return dmy if only_dmy > only_mdy else mdy
    open_days = [day for day in dmy if day in mdy and dmy[day] != mdy[day]]
    if not open_days:
        return dmy | mdy
    if only_dmy:
        raise Refused("ambiguous", "some dates have the day first and others the month; write them one way")
    day_first = setting.day_first if setting.day_first is not None else _day_first(dmy, mdy, setting)
    if day_first is None:
        day = open_days[-1]
        text = day.mark.join(f"{n:02}" for n in day[:3] if n is not None)
        raise DateOrderOpen(text, dmy[day], mdy[day])
    return dmy if day_first else mdy


def _day_first(dmy: Days, mdy: Days, setting: Setting) -> bool | None:
    tomorrow = setting.today + timedelta(days=1)
    ahead = [sum(day > tomorrow for day in days.values()) for days in (dmy, mdy)]
    recent = _one_of(*(_is_recent(days, setting.today) for days in (dmy, mdy)))
    close = _one_of(_is_closer(dmy, mdy), _is_closer(mdy, dmy))
    if recent is not None and _travel(dmy if recent else mdy) > 4 * _travel(mdy if recent else dmy):
        recent = None  # dates that leap from month to month land near today by chance
    if ahead[0] != ahead[1]:
        # A clock that runs days ahead is likelier than a diary that leaps from month to month.
        return ahead[0] < ahead[1] if close in (None, ahead[0] < ahead[1]) else None
    if recent is not None and recent == close:
        return recent
    custom = None
    if next(iter(dmy)).mark == ".":
        custom = True
    elif next(iter(dmy)).third is None and setting.region in YEAR_FIRST:
        custom = False
    elif setting.region and setting.region not in UNDECIDED:
        custom = setting.region not in MONTH_FIRST
    signs = {recent, close, custom} - {None}
    return signs.pop() if len(signs) == 1 else None


def _one_of(day_first: bool, month_first: bool) -> bool | None:
    return day_first if day_first != month_first else None


def _is_recent(days: Days, today: date) -> bool:
    return any(today - RECENT <= day <= today + timedelta(days=1) for day in days.values())


def _is_closer(days: Days, other: Days) -> bool:
    """People measure day after day, though some do on the first of each month."""
    if len(days) < 3 or all(day.day == 1 for day in other.values()):
        return False
    return 4 * _travel(days) < _travel(other)


def _travel(days: Days) -> int:
    return sum(abs((after - before).days) for before, after in pairwise(days.values()))


def _year_comes_first(ymd: Days, other: Days, setting: Setting) -> bool:
    if len(ymd) != len(other):
        return len(ymd) > len(other)
    latest, rival = max(ymd.values()), max(other.values())
    if latest > setting.today + RECENT or _travel(ymd) > _travel(other):
        return False
    if 4 * _travel(ymd) < _travel(other) or setting.region in YEAR_FIRST or rival > setting.today + RECENT:
        return True
    return latest > rival and (_is_recent(ymd, setting.today) or latest.year - rival.year > 5)


def _read(written: list[Written], order: str, setting: Setting) -> Days:
    parts = {day: dict(zip(order, (day.first, day.second, day.third or 0), strict=True)) for day in written}
    if written[0].third is None:
        parts = {day: part for day, part in parts.items() if order != "ymd" and _day(2000, part)}
        years = _missing_years(list(parts.values()), setting)
    else:
        years = [part["y"] + (0 if part["y"] > 99 else 2000) for part in parts.values()]
    days = ((day, _day(year, part)) for (day, part), year in zip(parts.items(), years, strict=True))
    return {day: found for day, found in days if found}


def _day(year: int, part: dict[str, int]) -> date | None:
    try:
        return date(year, part["m"], part["d"])
    except (ValueError, OverflowError):
        return None


def _missing_years(parts: list[dict[str, int]], setting: Setting) -> list[int]:
    """The title's year, or else the latest that is not in the future; a diary may run over New Year."""
    years = [0] * bool(parts)
    for before, after in pairwise(part["m"] for part in parts):
        years.append(years[-1] + (before - after >= 10) - (after - before >= 10))
    if not parts:
        return []
    last, *day = max((year, part["m"], part["d"]) for year, part in zip(years, parts, strict=True))
    soon = setting.today + timedelta(days=1)
    shift = soon.year - last - (day > [soon.month, soon.day])
    if setting.title_year:
        shift = min(shift, setting.title_year - min(years)) if any(years) else setting.title_year
    return [year + shift for year in years]


def _refuse_if_half_swapped(fixed: Days, settled: Days) -> None:
    """A spreadsheet set to the other order turns 03/11 into a date in March and leaves 13/11 as text."""
    if not fixed or not settled or any(day.day > 12 for day in fixed.values()):
        return
    as_written = [*settled.values(), *fixed.values()]
    swapped = [*settled.values(), *(date(day.year, day.day, day.month) for day in fixed.values())]
    if 2 * (max(swapped) - min(swapped)) < max(as_written) - min(as_written):
        raise Refused("damaged", "a spreadsheet has swapped day and month in some dates; send the original")
