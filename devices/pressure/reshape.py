"""Other shapes of file, recast as one row for each reading."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import replace
from itertools import zip_longest

from devices.pressure import words
from devices.pressure.columns import columns_of
from devices.pressure.names import part_of_day, role_of
from devices.pressure.sections import Row, Section
from devices.pressure.stamps import CLOCK, stamp
from devices.pressure.values import number, pair
from devices.pressure.words import plain
from devices.tables import Table

VITALS = ("systolic", "diastolic", "pulse")
DAY = re.compile(
    r"(?<![\d/.:-])(?:\d{4} ?[-/.年] ?\d\d? ?[-/.月] ?\d\d?日?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?"
    r"|\d\d?(?:st|nd|rd|th|\.)?[ -](?:de )?[^\W\d]{3,12}\.?,?[ -](?:de )?20\d\d"
    r"|[^\W\d]{3,12}\.? \d\d?(?:st|nd|rd|th)?,? 20\d\d|\d\d?月\d\d?日)(?!\d)"
)
DAY_WITHOUT_YEAR = re.compile(
    r"^\W*(?:[^\W\d]+\.?,? )??([0-3]?\d/[0-3]?\d|[0-3]?\d\.[01]?\d\.|\d\d?(?:st|nd|rd|th|\.)? [^\W\d]{3,12}"
    r"|[^\W\d]{3,12}\.? [0-3]?\d(?:st|nd|rd|th)?)(?![\d/.:])"
)
BARE_CLOCK = re.compile(r"(?<![\d.])([012]?\d)(?:\.([0-5]\d)(?!\d)|(?= ?(?:[ap]m|uhr|h)\b|時))")
READING = re.compile(
    r"(?<![\d/.])(\d{2,3}) ?(?:/|over) ?(\d{2,3})(?![\d.]\d)(?: ?mm ?hg)?"
    r"(?:[ /,;(-]+(?:(?:p|pul\w*|pouls|pols|hr|fc|heart rate|脈拍?)[ :.=]*)?(\d{2,3})"
    r"(?![\d:/]|[.,]\d| ?(?:kg|lb|mg|ml|min|%|over)))?"
)


def upright(table: Table) -> Table:
    """A sheet whose days run across the page, turned so that they run down it."""
    rows = [row for row in table.rows if any(row)] if len(table.rows) < 60 else []
    roles = [role_of(row[0]) for row in rows]
    dated = [place for place, row in enumerate(rows) if sum(bool(stamp(c).day) for c in row[1:40]) >= 2]
    if "systolic" not in roles or "diastolic" not in roles or not dated or dated[0] > roles.index("systolic"):
        return table
    return Table(table.name, [list(cells) for cells in zip_longest(*rows[dated[0] :], fillvalue="")])


def widened(sections: list[Section]) -> list[Section]:
    """Health apps list one measure a row, with its kind beside it, and may give each kind a file."""
    wide: dict[tuple[str, ...], tuple[Section, dict[tuple[str, ...], dict[str, Row]]]] = {}
    kept = []
    for section in sections:
        kind = _kind_column(section)
        if kind is None:
            kept.append(section)
            continue
        rows = [row for row in section.rows if len(row) > kind]
        if not any(role_of(row[kind]) in VITALS[:2] for row in rows):
            pressures = [row for row in rows if role_of(row[kind]) == "pressure"]
            if pressures:
                names = [*section.names[:kind], "pressure", *section.names[kind + 1 :]]
                kept.append(replace(section, names=names, rows=pressures))
                continue
        _gather(section, kind, wide)
    for section, moments in wide.values():
        rows = [
            [*moment, *values]
            for moment, kinds in moments.items()
            for values in zip_longest(*(kinds[vital] for vital in VITALS), fillvalue="")
        ]
        kept.append(replace(section, rows=rows))
    return kept


def _kind_column(section: Section) -> int | None:
    if any(role_of(name) in VITALS[:2] and role_of(name) != "diastolic" for name in section.names):
        return None
    for column in columns_of(section):
        if column.role != "note" and column.share(lambda cell: not re.search(r"\d\d", cell)) > 0.9:
            cells = {row[column.place] for row in section.rows if len(row) > column.place}
            kinds = [role_of(cell) for cell in cells if len(cells) < 200 and plain(cell) != "mm hg"]
            if "systolic" in kinds or "diastolic" in kinds or ("pressure" in kinds and len(kinds) > 1):
                return column.place
            if kinds == ["pulse"] and plain(column.name) == "type":
                return column.place
    return None


def _gather(
    section: Section,
    kind: int,
    wide: dict[tuple[str, ...], tuple[Section, dict[tuple[str, ...], dict[str, Row]]]],
) -> None:
    rows = [row for row in section.rows if len(row) > kind and role_of(row[kind]) in VITALS]
    columns = columns_of(replace(section, rows=rows))
    values = [c for c in columns if c.numbers and 25 <= c.middle <= 280]
    values = [c for c in values if plain(c.name) in ("value", "wert", "valeur", "valor", "値")] or values
    keys = [c for c in columns if c.role == "user" or c.has_dates or c.has_times]
    keys = [c for c in keys if c.place != kind and not words.NOT_WHEN_MEASURED.search(plain(c.name))] or keys
    if len(values) != 1:
        return
    names = [*(column.name for column in keys), *VITALS]
    _, moments = wide.setdefault((*names, section.user), (replace(section, names=names), {}))
    for row in rows:
        row = row + [""] * (len(columns) - len(row))
        moment = moments.setdefault(tuple(row[column.place] for column in keys), defaultdict(list))
        moment[role_of(row[kind])].append(row[values[0].place])


def from_lines(table: Table) -> Section:
    """A diary in free text, or columns that do not line up with their names."""
    lines = [unicodedata.normalize("NFKC", " ".join(row[:60])[:400]).lower().strip() for row in table.rows]
    rows = [row for line in lines if line for row in _rows_in(line)]
    if any(pair(row[2]) for row in rows):
        return Section(table.name, ["date", "time", "pressure"], [r[:3] for r in rows if not number(r[2])])
    heading = next((line for line in lines[:30] if role_of(line) in ("pressure", "systolic")), "")
    heading = words.DERIVED.sub(" kg ", plain(heading))
    roles = [role for role in map(role_of, heading.split()) if role in (*VITALS, "other", "room", "summary")]
    names: Row = [role for place, role in enumerate(roles) if role not in VITALS or role not in roles[:place]]
    width = max(map(len, rows), default=2) - 2
    if "systolic" in names and "diastolic" in names:
        # A row with a figure missing would put the others under the wrong names.
        whole = [r for r in rows if len(r) - 2 == len(names) or names == list(VITALS) or not r[2]]
        names = ["kg" if name == "other" else name for name in names]
        return Section(table.name, ["date", "time", *names], whole if width <= len(names) else [])
    about_other = any(role_of(line) == "other" for line in lines[:3])
    return Section(table.name, ["date", "time"], [] if about_other else rows)


def _rows_in(line: str) -> list[Row]:
    found = DAY.search(line) or DAY_WITHOUT_YEAR.search(line)
    day = found[found.lastindex or 0] if found else ""
    day = day if stamp(day).day else ""
    line = line.replace(day, " ", 1) if day else line
    line = BARE_CLOCK.sub(
        lambda clock: f"{clock[1]}:{clock[2] or '00'}", line, count=int(":" not in line[:8])
    )
    rows, start, time = [], 0, ""
    for reading in READING.finditer(line):
        before, start = line[start : reading.start()], reading.end()
        own = _time_in(before) or ("" if READING.search(line, start) else _time_in(line[start:]))
        # Words before the figures make them a remark ("the doctor wants 130/80") unless a time stands there.
        remark = len(re.findall(r"[^\W\d]{3,}", before)) > 2 and not CLOCK.search(before)
        summary = words.SUMMARY.search(plain(before)) or words.EXTREME.search(plain(before))
        time = own or time
        if not remark:
            rows.append([day, "average" if summary else time, "/".join(filter(None, reading.groups()))])
    if start:
        return rows
    figures = re.findall(r"(?<![\w.,:])\d{1,3}(?:\.\d+)?(?![\d:])", CLOCK.sub(" ", line))
    time = "average" if words.SUMMARY.search(plain(line)) else _time_in(line)
    return [[day, time, *(figures or [""])]] if day or figures else []


def _time_in(text: str) -> str:
    clock = CLOCK.search(text)
    return f"{clock[0] if clock else ''} {part_of_day(text)}".strip()
