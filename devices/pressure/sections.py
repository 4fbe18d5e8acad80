"""A table cut into its sections: titles, a header, and the rows under it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from devices.pressure import words
from devices.pressure.months import month_in
from devices.pressure.names import Role, part_of_day, role_of
from devices.pressure.words import plain
from devices.refusal import Refused
from devices.tables import Table

MOST_SECTIONS = 300
MOST_COLUMNS = 400
MOST_TEXT_CELLS = 50_000
TITLE_ROWS = 20
Row = list[str]
FIGURE = re.compile(r"(?:^|\t)(?:\d+(?:\t|$)|\d\d)|\d[:/.]\d")
MEASURES: tuple[Role, ...] = ("systolic", "diastolic", "pressure", "upper", "lower")


@dataclass
class Section:
    """`aside` says that its title announces averages or some other measure. `month` is its title's."""

    table: str
    names: Row
    rows: list[Row] = field(default_factory=list)
    user: str = ""
    aside: bool = False
    month: tuple[int, int] | None = None
    part: str = ""
    titles: str = ""


def sections_of(table: Table) -> list[Section]:
    """Stretches under the same header and the same kind of title are one section."""
    sections: dict[object, Section] = {}
    names: Row = []
    user, month, part = _user_in([re.split(r"/|\.\w+$", table.name)[-2:]]), _month_in(table.name), ""
    earlier: list[Row] = []
    for lead, rows in _blocks(table.rows):
        header = _header(lead, first=not names)
        titles = [row for row in lead[: header[0] if header else None] if any(row)]
        if header:
            titles, names = (titles if names else earlier + titles), header[1]
        said = [" ".join(filter(None, row)) for row in titles]
        user = _user_in(titles) or user
        month = next(filter(None, map(_month_in, reversed(said))), month)
        heading = said[-1] if said and len(said[-1]) < 40 else ""
        aside = role_of(heading) in ("summary", "other") and (bool(header) or _announces(titles[-1], rows))
        part = part_of_day(heading) if len(heading.split()) == 1 else "" if header else part
        fresh = Section(table.name, names, [], user, aside, month, part, " ".join(said))
        sections.setdefault((*names, user, aside, month, part), fresh).rows.extend(rows)
        earlier = [row for row in earlier + lead + rows[-TITLE_ROWS:] if any(row)][-TITLE_ROWS:]
        if len(sections) > MOST_SECTIONS:
            raise Refused("too-large", f"it has over {MOST_SECTIONS} sections")
    return list(sections.values())


def _announces(title: Row, rows: list[Row]) -> bool:
    """A remark, or a row of averages not yet filled in, says nothing of the timed readings under it."""
    return len(" ".join(title).split()) <= 2 and not any(":" in cell for row in rows[:1] for cell in row)


def _blocks(rows: list[Row]) -> Iterator[tuple[list[Row], list[Row]]]:
    """Each run of rows with figures, after the rows of text that lead to it."""
    lead: list[Row] = []
    run: list[Row] = []
    texts = 0
    for place, row in enumerate(rows):
        row = row[:MOST_COLUMNS] if len(row) > MOST_COLUMNS else row
        line = "\t".join(row)
        figures = (line[:2].isdigit() or FIGURE.search(line)) and (any(row[2:]) or not _is_month_title(line))
        if figures and not (place < TITLE_ROWS and _names_both_pressures(row)):
            run.append(row)
        elif line.strip():
            if run:
                yield lead[-TITLE_ROWS:], run
                lead, run = [], []
            lead.append(row)
            texts += sum(map(bool, row))
            if texts > MOST_TEXT_CELLS:
                raise Refused("too-large", "it has far more text than a table of readings has")
    if lead or run:
        yield lead[-TITLE_ROWS:], run


def _names_both_pressures(row: Row) -> bool:
    """A header may have figures in it, such as "24 h"."""
    roles = {role_of(cell) for cell in row if not re.search(r"\d\d", cell)}
    return {"systolic", "diastolic"} <= roles and not any(re.fullmatch(r"[\d.,;]+", cell) for cell in row)


def _is_month_title(line: str) -> bool:
    return (
        len(line) < 40
        and ":" not in line[-20:]
        and len(re.findall(r"\d+", line)) <= 2
        and bool(_month_in(line))
    )


def _header(lead: list[Row], first: bool) -> tuple[int, Row] | None:
    """The row that names the most columns, and its place. Rows above it may say morning or evening."""
    scores = [(_score(row), place) for place, row in enumerate(lead)]
    (measures, known, cells), place = max(scores, default=((0, 0, 0), 0))
    if cells < 2 or not (known >= 2 or (first and cells >= 3) or (known and cells >= 3) or measures):
        return None
    names = lead[place]
    roles = [role_of(name) for name in names]
    if any(roles.count(role) > 1 for role in MEASURES):
        for above in reversed(lead[max(0, place - 2) : place]):
            if sum(map(bool, above)) > 1 or not above[0]:
                names, place = _joined(_spread(above, names), names), place - 1
    for below in lead[place + 1 :]:
        if any(re.search("mm ?hg|kpa", cell, re.I) for cell in below) and not _score(below)[0] > measures:
            names = _joined(names, [cell if len(cell) < 8 and "p" in cell.lower() else "" for cell in below])
    if place and not all(names) and len(lead[place - 1]) > 2:
        names = [name or above for name, above in zip_longest(names, lead[place - 1], fillvalue="")]
    return place, names


def _score(row: Row) -> tuple[int, int, int]:
    roles = [role_of(cell) if len(cell) < 90 else "" for cell in row if cell]
    if "mm hg" in map(plain, row) and "systolic" not in roles:
        return 0, 0, len(roles)
    parts = sum(bool(part_of_day(cell)) for cell in row if 0 < len(cell) < 20)
    return sum(role in MEASURES for role in roles), sum(map(bool, roles)) + parts, len(roles)


def _spread(above: Row, names: Row) -> Row:
    """A merged cell's text stands only in its first column, and covers no notes or other measures."""
    spread, last = [], ""
    for cell, name in zip_longest(above, names, fillvalue=""):
        last = cell or last
        spread.append(last if cell or role_of(last) not in ("date", "time", "note") or not name else "")
    return spread


def _joined(upper: Row, lower: Row) -> Row:
    return [f"{a} {b}".strip() for a, b in zip_longest(upper, lower, fillvalue="")]


def _user_in(titles: list[Row]) -> str:
    for row in reversed(titles):
        text = ":".join(cell for cell in row if cell)
        label, *rest = (piece.strip() for piece in re.split("[:：]+", text, maxsplit=2))
        if numbered := re.search(rf"(?:{words.USER.pattern}) ?(?:\d|[ab])$", plain(label)):
            return numbered[0].title()
        if rest and rest[0] and len(label) < 20 and role_of(label) == "user":
            return rest[0][:60]
    return ""


def _month_in(title: str) -> tuple[int, int] | None:
    numbers = re.findall(r"\d+", title[:200])
    years = [int(n) for n in numbers if len(n) == 4 and n.startswith("20")]
    if len(years) != 1 or words.BIRTH.search(plain(title)):
        return None
    if found := re.search(
        r"(\d\d?) ?月(?! ?\d)|^\D*20\d\d[-/.](\d\d?)\D*$|^\D*(\d\d?)[-/.]20\d\d\D*$", title
    ):
        return years[0], int(found[1] or found[2] or found[3])
    month = month_in(title) if len(numbers) == 1 else None
    return (years[0], month) if month else None
