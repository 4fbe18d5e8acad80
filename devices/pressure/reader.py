"""From a file's bytes to its readings."""

import gc
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta, tzinfo
from itertools import combinations
from operator import attrgetter

from devices.pressure.clock import days_of_an_unset_clock, is_in_living_memory, wall_time
from devices.pressure.finding import Found, found_in
from devices.pressure.names import part_of_day
from devices.pressure.order import Setting, calendar_days
from devices.pressure.reading import LeftOut, MonitorFile, NoReadings, Reading
from devices.pressure.rows import Entry
from devices.tables import read_tables


def read_monitor_file(
    data: bytes,
    name: str,
    *,
    today: date,
    zone: tzinfo | None,
    region: str | None,
    day_first: bool | None = None,
) -> MonitorFile:
    """The readings of a file that came on `today`, from a patient in `zone` and `region` (such as "GB").

    Times given as instants are moved to `zone`; with none, they stay at their own offset. `day_first`
    settles dates such as 03/04/2026, unless the file itself proves the other order.

    Raises `Refused`: as `read_tables` does, "unrecognised" where no columns of blood pressure are found,
    `NoReadings` where every row is left out, and `DateOrderOpen` where the patient must be asked.
    """
    with _without_collecting():
        return _monitor_file(
            found_in(read_tables(data, name)), Setting(today, region and region.upper(), day_first), zone
        )


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Python's search for cycles, of which rows have none, would take two fifths of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _monitor_file(found: list[Found], setting: Setting, zone: tzinfo | None) -> MonitorFile:
    entries = [entry for each in found for entry in each.entries]
    left_out: Counter[LeftOut] = sum((each.left_out for each in found), Counter())
    said = " ".join(f"{each.section.titles} {' '.join(each.section.names)}" for each in found)
    stated = _stated_order(said)
    day_first = setting.day_first if stated is None else stated
    setting = replace(setting, day_first=day_first, title_year=_title_year(found, setting.today))
    readings = _readings(entries, setting, zone, left_out)
    if not readings:
        raise NoReadings(dict(left_out))
    users = sorted({reading.user for reading in readings} - {""})
    return MonitorFile(tuple(readings), tuple(users), dict(left_out))


def _stated_order(text: str) -> bool | None:
    day_first = re.search(r"\b(dd?|tt|jj|gg)[-/. ]mm?m?\b", text, re.I)
    month_first = re.search(r"(?<![-/.])\bmm?[-/. ]dd?\b", text, re.I)
    return bool(day_first) if bool(day_first) != bool(month_first) else None


def _title_year(found: list[Found], today: date) -> int | None:
    titles = " ".join(f"{each.section.titles} {each.section.table.partition('/')[2]}" for each in found)
    years = [year for year in map(int, re.findall(r"(?<!\d)20\d\d(?!\d)", titles)) if year <= today.year]
    return min((year for year in years if year > today.year - 15), default=None)


def _readings(
    entries: list[Entry], setting: Setting, zone: tzinfo | None, left_out: Counter[LeftOut]
) -> list[Reading]:
    days = calendar_days([day for day in dict.fromkeys(e.when.day for e in entries) if day], setting)
    by_table: dict[str, list[Reading]] = defaultdict(list)
    for entry in entries:
        day = days.get(entry.when.day) if entry.when.day else None
        if not day or not is_in_living_memory(day, setting.today):
            left_out["unset-clock" if day else "no-date"] += 1
        else:
            time = wall_time(entry, day, zone)
            by_table[entry.table].append(Reading(time, entry.when.seconds is not None, *entry[1:7]))
    readings = _once_each(_with_users(by_table), left_out)
    readings.sort(key=attrgetter("time"))
    # A day's grace, for a clock that is fast or still on another zone's time.
    latest = setting.today + timedelta(days=1)
    past = [reading for reading in readings if reading.time.date() <= latest]
    unset = days_of_an_unset_clock([reading.time for reading in past], setting.today)
    kept = [reading for reading in past if reading.time.date() not in unset] if unset else past
    left_out += Counter[LeftOut]({"future": len(readings) - len(past), "unset-clock": len(past) - len(kept)})
    return kept


def _with_users(by_table: dict[str, list[Reading]]) -> list[list[Reading]]:
    """Sheets that cover the same days with different readings are different people's."""
    users = {reading.user for readings in by_table.values() for reading in readings}
    sheets = {table: table.rpartition("/")[2] for table in by_table}
    whole_days = [readings for table, readings in by_table.items() if not part_of_day(sheets[table])]
    if len(users) == 1 and len(whole_days) > 1:
        seen = [({r.time.date() for r in rs}, {(r.time.date(), r.systolic) for r in rs}) for rs in whole_days]
        shared = ((len(a[0] & b[0]), len(a[1] & b[1])) for a, b in combinations(seen, 2))
        if any(days >= 2 and 2 * same < days for days, same in shared):
            return [[replace(r, user=sheets[table]) for r in rs] for table, rs in by_table.items()]
    spelling = {user.casefold(): user for user in sorted(users, reverse=True)}
    if "" in users and len(spelling) > 1:
        spelling[""] = "?"
    if all(spelling[user.casefold()] == user for user in users):
        return list(by_table.values())
    return [[replace(r, user=spelling[r.user.casefold()]) for r in rs] for rs in by_table.values()]


def _once_each(tables: list[list[Reading]], left_out: Counter[LeftOut]) -> list[Reading]:
    """With no time of day, the same figures twice in one table are two readings."""
    first_table: dict[object, int] = {}
    kept = []
    for table, readings in enumerate(tables):
        for r in readings:
            key = (r.time, r.systolic, r.diastolic, r.pulse, r.user)
            if key in first_table and (r.time_known or first_table[key] != table):
                left_out["repeated"] += 1
            else:
                first_table[key] = table
                kept.append(r)
    return kept
