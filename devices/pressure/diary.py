"""Readings in lines of free text."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from devices.pressure import words
from devices.pressure.names import part_of_day, role_of
from devices.pressure.reshape import VITALS
from devices.pressure.sections import Row, Section
from devices.pressure.stamps import CLOCK, stamp
from devices.pressure.words import plain
from devices.tables import Table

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
    r"(?:[ /,;(@|-]+(?:(?:p|pul\w*|pouls|pols|hr|fc|heart rate|脈拍?)[ :.=]*)?(\d{2,3})"
    r"(?![\d:/]|[.,]\d| ?(?:kg|lb|mg|ml|min|%|over)))?"
)
NAMED_FIGURE = re.compile(r"(?<![^\W\d])([^\W\d]{1,20})[ :.=]{0,3}(\d{2,3})(?![\d:/]|[.,]\d)")
LONE_FIGURE = re.compile(r"\d(?<![\d/]\d)(?<!\d:\d)\d\d?(?![\d:]|/\d)")
BEATS = re.compile(r"(?<![\d/.:])(\d{2,3}) ?(?:bpm|/ ?min)")
# As the `date` command prints it: Oct 27 07:05:00 PDT 2026.
YEAR_AFTER_CLOCK = re.compile(r"\d:\d\d(?: ?[ap]m)?(?: [a-z]{1,5})?,? +(20\d\d)\b")
HAS_CLOCK = re.compile(r"[:h時](?<=\d.) ?\d\d?(?![\d/])")
FIGURE = re.compile(r"(?<![\w.:])(?<!\d,)\d{1,3}(?:\.\d+)?(?![\d:])")
LABELLED = re.compile(r"([^\d:=]{1,30}?)[:=] ?(\w.*)")


def from_lines(table: Table) -> Section:
    """A diary in free text, or columns that do not line up with their names."""
    lines = [unicodedata.normalize("NFKC", " ".join(row[:60])[:400]).lower().strip() for row in table.rows]
    rows = list(_diary_rows(lines))
    if any(row[2] for row in rows):
        return Section(table.name, ["date", "time", *VITALS], [row[:5] for row in rows])
    if records := _as_records(lines):
        return Section(table.name, ["date", "time", *VITALS], records)
    rows = [[*row[:2], *(row[5:] or [""])] for row in rows]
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
    # Under any other heading, bare figures could be anything.
    unheaded = all(re.search(r"\d\d", line) or role_of(line) == "pressure" for line in lines[:5] if line)
    return Section(table.name, ["date", "time"], rows if unheaded else [])


def _diary_rows(lines: list[str]) -> Iterator[Row]:
    """Under a heading that announces averages, only what has a time of day is a reading."""
    averages = False
    above: list[Row] = []
    for line in filter(None, lines):
        if len(line) < 50 and not re.search(r"\d", line):
            averages = role_of(line) == "summary"
        rows = _rows_in(line)
        if len(above) == 1 and above[0][2] and not above[0][4] and _is_only_a_pulse(line):
            above[0][4], rows = _pulse_in(line), []
        yield from above
        above = [[row[0], "average", *row[2:]] if averages and ":" not in row[1] else row for row in rows]
    yield from above


def _is_only_a_pulse(line: str) -> bool:
    return len(line) < 30 and len(re.findall(r"\d+", line)) == 1 and bool(_pulse_in(line))


def _pulse_in(text: str) -> str:
    """A pulse that is named, wherever it stands, if there is just one."""
    named = (found for found in NAMED_FIGURE.finditer(text) if role_of(found[1]) == "pulse")
    pulses = {
        found[2] for found in named if role_of(text[max(0, found.start() - 12) : found.end(1)]) == "pulse"
    }
    pulses = pulses or set(BEATS.findall(text))
    return pulses.pop() if len(pulses) == 1 else ""


def _as_records(lines: list[str]) -> list[Row]:
    """ "Date: …", "Systolic: …" and so on, each on a line of its own."""
    fields = ("date", "time", *VITALS)
    records: list[dict[str, str]] = [{}]
    for line in lines:
        labelled = LABELLED.fullmatch(line)
        role = role_of(labelled[1]) if labelled else ""
        if labelled and role in ("upper", "lower") and words.PRESSURE.search(plain(labelled[1])):
            role = "systolic" if role == "upper" else "diastolic"
        if labelled and role in fields:
            if role in records[-1]:
                records.append({})
            records[-1][role] = labelled[2]
    whole = [record for record in records if {"date", "systolic", "diastolic"} <= record.keys()]
    # With a line missing anywhere, the next record's would be taken for it.
    alike = len({tuple(record) for record in records}) == 1
    return [[record.get(field, "") for field in fields] for record in whole if alike]


def _rows_in(line: str) -> list[Row]:
    found = DAY.search(line) or DAY_WITHOUT_YEAR.search(line)
    day = found[found.lastindex or 0] if found else ""
    day = day if _is_day(day) else ""
    line = line.replace(day, " ", 1) if day else line
    if day and found and found.lastindex and (year := YEAR_AFTER_CLOCK.search(line)):
        day, line = f"{day} {year[1]}", f"{line[: year.start(1)]} {line[year.end() :]}"
    if not HAS_CLOCK.search(line):
        line = BARE_CLOCK.sub(lambda clock: f"{clock[1]}:{clock[2] or '00'}", line)
    rows: list[Row] = []
    start, time = 0, ""
    for reading in READING.finditer(line):
        before, start = line[start : reading.start()], reading.end()
        own, remark, summary = _lead_in(before)
        if not own and not READING.search(line, start):
            own = _lead_in(line[start:])[0]
        remark = remark or bool(rows and not own and words.RECALLED.search(plain(before)))
        time = own or time
        if not remark:
            rows.append([day, "average" if summary else time, *reading.groups("")])
    if len(rows) == 1 and not rows[0][4] and LONE_FIGURE.search(line):
        rows[0][4] = _pulse_in(line)
    if start:
        return rows
    figures = FIGURE.findall(CLOCK.sub(" ", line))
    time, _, summary = _lead_in(line)
    only_time = ":" in time and role_of(CLOCK.sub("", line).strip(" :") or "time") == "time"
    return (
        [[day, "average" if summary else time, "", "", "", *figures]] if day or figures or only_time else []
    )


@lru_cache(maxsize=1024)
def _is_day(text: str) -> bool:
    return bool(stamp(text).day)


@lru_cache(maxsize=4096)
def _lead_in(text: str) -> tuple[str, bool, bool]:
    """The time that stands before a reading; whether it is only a remark ("the doctor wants 130/80");
    and whether it is an average."""
    clock, said = CLOCK.search(text), re.sub(r"\d+", " ", text)
    remark = len(re.findall(r"[^\W\d]{3,}", said)) > 3 and not clock
    summary = bool(words.SUMMARY.search(plain(said)) or words.EXTREME.fullmatch(plain(said)))
    return f"{clock[0] if clock else ''} {part_of_day(said)}".strip(), remark, summary
