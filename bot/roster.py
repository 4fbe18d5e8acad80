"""Reading a roster. Every fault is named with its row, and none is guessed past."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from bot import limits
from bot.care import Site
from bot.measures import measures
from bot.places import BadAddress, mail_address, phone_number
from bot.plans import BadPlan, one_of, time_of_day
from bot.wording import languages
from devices.refusal import Refused
from devices.tables import read_tables

NEEDED = ("id", "name", "role")
COLUMNS = (
    *NEEDED,
    *("phone", "email", "language", "timezone", "plans", "cares_for"),
    *("units", "times", "limits", "channel", "informs"),
)
LONGEST = 100


class BadRoster(Exception):
    def __init__(self, faults: list[str]) -> None:
        super().__init__("\n".join(faults))
        self.faults = faults


@dataclass(frozen=True)
class Entry:
    row: int
    fields: dict[str, Any]
    """The columns that the roster has, checked. One that it lacks stays as it was."""


def read_roster(data: bytes, site: Site) -> list[Entry]:
    try:
        tables = read_tables(data)
    except Refused as error:
        raise BadRoster([str(error)]) from None
    for table in tables:
        for number, row in enumerate(table.rows[:20], 1):
            header = [re.sub(r"[\s-]+", "_", cell.lower()).replace("e_mail", "email") for cell in row]
            if set(NEEDED) <= set(header):
                return entries_of(_rows(header, number, table.rows[number:]), site)
    raise BadRoster(["row 1: it needs a header with at least the columns id, name and role"])


def _rows(header: list[str], above: int, rows: list[list[str]]) -> Iterable[tuple[int, dict[str, str]]]:
    header = [name.replace("time_zone", "timezone") for name in header]
    if twice := [name for name in COLUMNS if header.count(name) > 1]:
        raise BadRoster([f"row {above}: the column {twice[0]} is there twice"])
    for number, row in enumerate(rows, above + 1):
        cells = dict(zip(header, row + [""] * len(header), strict=False))
        if any(row[len(header) :]):
            cells["overflow"] = "yes"
        if any(row):
            yield number, cells


def entries_of(rows: Iterable[tuple[int, Mapping[str, str]]], site: Site) -> list[Entry]:
    """From (row number, cells by column), as a file, a form or the API gives them."""
    entries, faults = [], []
    for number, cells in rows:
        fields: dict[str, Any] = {}
        if cells.get("overflow") == "yes":
            faults.append(f"row {number}: it has more cells than the header; put a list with ; in quotes")
        for column in (column for column in COLUMNS if column in cells):
            try:
                fields[column] = _READERS[column](cells[column].strip(), cells, site)
            except (BadAddress, BadPlan, ValueError) as error:
                faults.append(f"row {number}: {error}")
        entries.append(Entry(number, fields))
    if faults or not entries:
        raise BadRoster(faults or ["it lists nobody"])
    return entries


def _items(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, re.split(r"[;,；、\n]", text)))))


def _id(text: str, *_: Any) -> str:
    if not re.fullmatch(r"\w[\w.:-]{0,63}", text):
        raise ValueError(f'the id "{text}" must be up to 64 letters, digits and hyphens' if text else "no id")
    return text


def _name(text: str, *_: Any) -> str:
    name = " ".join("".join(c if unicodedata.category(c) != "Cc" else " " for c in text).split())
    if not 0 < len(name) <= LONGEST:
        raise ValueError(f"the name is over {LONGEST} characters" if name else "no name")
    return name


@cache
def _zones() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones()}


def _timezone(text: str, *_: Any) -> str:
    if text and text.lower().replace(" ", "_") not in _zones():
        raise ValueError(f'unknown time zone "{text}"; give one such as Europe/London')
    return text and _zones()[text.lower().replace(" ", "_")]


def _language(text: str, *_: Any) -> str:
    names = {"english": "en", "japanese": "ja", "日本語": "ja", "jp": "ja"}
    code = re.split("[-_]", text.lower())[0] or "en"
    return one_of("language", names.get(code, code), languages())


def _units(text: str, *_: Any) -> list[str]:
    known = [unit for measure in measures().values() for unit in measure.units]
    return [one_of("unit", unit.replace("lbs", "lb").lstrip("°"), known) for unit in _items(text.lower())]


def _settings(text: str, example: str) -> Iterable[tuple[str, str]]:
    for item in filter(None, map(str.strip, re.split(r"[;\n]", text.lower()))):
        name, equals, value = item.partition("=")
        if not equals or not value.strip():
            raise ValueError(f'"{item}" should look like {example}')
        yield name.strip(), value.strip()


def _times(text: str, _: Any, site: Site) -> dict[str, list[str]]:
    return {
        one_of("plan", plan, site.plans): sorted(
            {f"{time_of_day(t):%H:%M}" for t in re.split(r"[ ,]+", times)}
        )
        for plan, times in _settings(text, "blood-pressure=07:00 19:00")
    }


def _limits(text: str, _: Any, site: Site) -> dict[str, dict[str, float]]:
    plans = site.plans.values()
    parts = {
        plan.name if part == "value" else part: (plan, part)
        for plan in plans
        for part in [*plan.limits, *(known.name for known in (plan.measure.parts if plan.measure else ()))]
    }
    own: dict[str, dict[str, float]] = {}
    for name, value in _settings(text, "systolic.severe_from=190"):
        part, _, limit = name.partition(".")
        if not re.fullmatch(r"\d{1,7}([.,]\d{1,2})?", value):
            raise ValueError(f'the limit {name} must be a number, not "{value}"')
        mine = own.setdefault(one_of("part", part, parts), {})
        mine[one_of("limit", limit, limits.NAMES)] = float(value.replace(",", "."))
    for name in own:
        plan, part = parts[name]
        if limits.crossed(plan.limits_for(part, own)):
            raise ValueError(f"with these limits on {name}, a low limit is at or above a high one")
    return own


_READERS: dict[str, Callable[[str, Mapping[str, str], Site], Any]] = {
    "id": _id,
    "name": _name,
    "role": lambda text, *_: one_of("role", text.lower(), ("patient", "family", "clinic")),
    "phone": lambda text, cells, site: text and phone_number(text, site.region, cells.get("timezone", "")),
    "email": lambda text, *_: text and mail_address(text),
    "language": _language,
    "timezone": _timezone,
    "plans": lambda text, _, site: [one_of("plan", name, site.plans) for name in _items(text.lower())],
    "cares_for": lambda text, *_: _items(text),
    "units": _units,
    "times": _times,
    "limits": _limits,
    "channel": lambda text, *_: text and one_of("channel", text.lower(), ("sms", "email", "voice")),
    "informs": lambda text, *_: _items(text),
}
