"""Other shapes of file, recast as one row for each reading."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import zip_longest

from devices.pressure import words
from devices.pressure.columns import columns_of
from devices.pressure.names import role_of
from devices.pressure.sections import Row, Section
from devices.pressure.stamps import stamp
from devices.pressure.values import pair
from devices.pressure.words import plain
from devices.tables import Table
from devices.tables.limits import MOST_CELLS
from devices.tables.separated import SAMPLE_LINES, separator_of, split_rows

VITALS = ("systolic", "diastolic", "pulse")
IN_FIVE_CELLS = re.compile(r"20\d\d (?:0?\d|1[012]) [0-3]?\d [012]?\d [0-5]?\d")


def unpacked(table: Table) -> Table:
    """A CSV that a spreadsheet opened with the wrong separator, and saved with each line in one cell."""
    start = [row for row in table.rows[:SAMPLE_LINES] if any(row)]
    if 3 * sum(not any(row[1:]) and len(re.findall("[,;\t]", row[0])) > 1 for row in start) < len(start):
        return table
    lines = [",".join(row).rstrip(",").replace("\n", " ") + "\n" for row in table.rows]
    separator = separator_of(lines)
    if sum(line.count(separator) for line in lines) > MOST_CELLS:
        return table
    return Table(table.name, list(split_rows(lines, separator)))


def realigned(section: Section) -> Section:
    """Puts cells back under their names after a comment mark, unnamed row numbers, or an unquoted
    "Dec 7, 2026, 7:42". With no header, joins a year, month, day, hour and minute."""
    rows, width = section.rows, len(section.names)
    if not width and rows and all(len(r) > 5 and IN_FIVE_CELLS.fullmatch(" ".join(r[:5])) for r in rows):
        return replace(section, rows=[["{}-{}-{} {}:{}".format(*row), *row[5:]] for row in rows])
    model = rows[len(rows) // 2] if rows and width else []
    if len(model) < width and not section.names[0].strip("#/;%-") and section.names[0]:
        return replace(section, names=section.names[1:])
    if (
        len(model) == width + 1
        and model[0].isdigit()
        and role_of(section.names[0]) == "date"
        and len(model[0]) < 5
    ):
        return replace(section, names=["", *section.names])
    for size in range(min(len(model) - width + 1, 5), 1, -1):
        for at, name in enumerate(section.names):
            if role_of(name) in ("date", "time") and _belong_together(model[at : at + size], section.names):
                joined = [
                    [*r[:at], " ".join(r[at : at + size]), *r[at + size :]] if len(r) > width else r
                    for r in rows
                ]
                return replace(section, rows=joined)
    return _with_whole_notes(section)


def _with_whole_notes(section: Section) -> Section:
    """A last column of notes runs over where the separator is a space, or a comma with no quotes."""
    last = len(section.names) - 1
    if last < 0 or role_of(section.names[last]) != "note" or all(len(r) <= last + 1 for r in section.rows):
        return section
    return replace(section, rows=[_note_joined(row, last) for row in section.rows])


def _note_joined(row: Row, last: int) -> Row:
    """A row that has figures there is out of line, and is left to be seen as such."""
    return [*row[:last], " ".join(row[last:]).strip()] if row[last:] and row[last][:1].isalpha() else row


def _belong_together(cells: Row, names: Row) -> bool:
    whole, less = stamp(" ".join(cells)), stamp(" ".join(cells[:-1]))
    has_own_column = whole.day and whole.seconds is not None and {"date", "time"} <= set(map(role_of, names))
    yearless = whole.day and whole.day.third is None
    return whole != less and bool(whole.day or whole.part) and not has_own_column and not yearless


def upright(table: Table) -> Table:
    """A sheet whose days run across the page, turned so that they run down it."""
    rows = [row for row in table.rows if any(row)] if len(table.rows) < 60 else []
    roles = [role_of(row[0]) for row in rows]
    dated = [place for place, row in enumerate(rows) if sum(bool(stamp(c).day) for c in row[1:40]) >= 2]
    if (
        "systolic" not in roles
        or "diastolic" not in roles
        or not dated
        or dated[0] >= roles.index("systolic")
    ):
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
        section = replace(
            section, rows=[new for row in section.rows if len(row) > kind for new in _parted(row, kind)]
        )
        rows = section.rows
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


def _parted(row: Row, kind: int) -> list[Row]:
    """A row of 120/80 as one row for each figure, like the rows of pulses beside it."""
    for place, cell in enumerate(row if role_of(row[kind]) == "pressure" else []):
        if figures := pair(cell):
            changes = ({kind: vital, place: str(n)} for vital, n in zip(VITALS, figures, strict=True) if n)
            return [[change.get(at, old) for at, old in enumerate(row)] for change in changes]
    return [row]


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
