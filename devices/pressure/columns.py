"""Each column of a section: its name, and a sample of its values."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from devices.pressure.names import Role, part_of_day, role_of
from devices.pressure.sections import Section
from devices.pressure.stamps import Stamp, stamp, time_of_day
from devices.pressure.values import MMHG_PER_KPA, beats_in, is_blank, is_possible, number, pair
from devices.pressure.words import BIRTH, TIME, plain

SAMPLE = 120


@dataclass(frozen=True)
class Column:
    """`sample` is from the same rows in every column; `cells` are those with something in them."""

    place: int
    name: str
    sample: list[str]
    cells: list[str]

    @cached_property
    def role(self) -> Role:
        """With no name, a unit in the cells may stand for one."""
        if not self.name and self.numbers and self.share(lambda cell: role_of(cell) == "pulse") > 0.9:
            return "pulse"
        return role_of(self.name)

    @property
    def part(self) -> str:
        return part_of_day(self.name)

    def share(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(cell)) for cell in self.cells) / max(1, len(self.cells))

    @cached_property
    def numbers(self) -> list[float]:
        """Empty unless most of the column is numbers. Zero stands for nothing measured."""
        read = beats_in if role_of(self.name) == "pulse" else number
        numbers = [n for n in map(read, self.cells) if n is not None]
        return [n for n in numbers if n > 0] if 2 * len(numbers) >= len(self.cells) else []

    @property
    def middle(self) -> float:
        return median(self.numbers) * self.scale if self.numbers else 0

    @cached_property
    def scale(self) -> float:
        in_kpa = "kpa" in self.name.lower() and self.numbers and median(self.numbers) < 35
        return MMHG_PER_KPA if in_kpa else 1

    @cached_property
    def has_pairs(self) -> bool:
        return self.share(lambda cell: (found := pair(cell)) and is_possible(found[0], found[1])) >= 0.5

    @cached_property
    def stamps(self) -> list[Stamp]:
        return [stamp(cell) for cell in self.cells]

    @cached_property
    def has_dates(self) -> bool:
        named = self.role in ("date", "time") or plain(self.name) == "dia"
        if self.has_pairs or BIRTH.search(plain(self.name)) or self.role in ("other", "note", "room"):
            return False
        days = [s.day for s in self.stamps if s.day and s.day.third not in (1899, 1900, 1904)]
        days = [day for day in days if 1 <= day.first <= 31 and 1 <= day.second <= 31]
        if not named or self.role == "time":
            # 8.21 and 36.5 are dates only under a name that says so.
            days = [day for day in days if day.third is not None or day.mark in "/"]
            dotted = self.share(lambda cell: re.fullmatch(r"\d\d?\.\d\d?\.", cell)) >= 0.5
            if dotted or (
                self.role == "time" and self.share(lambda c: re.fullmatch(r"[\d.]{5,8}", c)) >= 0.5
            ):
                return dotted or self.share(lambda cell: re.match(r"\d{8}$|[45]\d{4}\.", cell)) >= 0.5
        return bool(days) and len(days) >= (0.25 if named else 0.5) * len(self.cells)

    @cached_property
    def has_times(self) -> bool:
        if self.role in ("zone", "note", "other") or self.has_pairs:
            return False
        if 2 * sum(s.seconds is not None for s in self.stamps) >= max(1, len(self.cells)):
            return True
        if self.has_dates:
            return False
        if self.role == "time" and self.share(lambda cell: re.fullmatch(r"\d\d?(\.\d)?", cell)) > 0.9:
            return bool(TIME.fullmatch(plain(self.name))) and max(self.numbers, default=0) <= 24
        if self.role == "time":
            return self.share(lambda cell: time_of_day(cell).seconds is not None) >= 0.5
        if self.role or self.share(lambda cell: re.fullmatch(r"([01]?\d|2[0-3])\.?[0-5]\d", cell)) <= 0.9:
            return False
        # 7.05 or 705 could be some measure, unless it is padded or evening hours stand among them.
        figures = [cell.replace(".", "") for cell in self.cells]
        padded = sum(len(cell) == 4 for cell in figures) > 0.9 * len(figures)
        return padded or (len(figures) > 3 and any(len(cell) == 4 and cell >= "1700" for cell in figures))

    @cached_property
    def has_parts(self) -> bool:
        """Whether its cells say morning or evening, AM or PM."""
        short = self.share(lambda cell: len(cell) < 24 and part_of_day(cell))
        return short >= 0.6 and not self.has_dates and not self.has_times


def columns_of(section: Section) -> list[Column]:
    rows = section.rows
    # An odd step, so that morning and evening rows are both seen.
    sample = rows[:: len(rows) // SAMPLE | 1]
    columns = []
    for place in range(max(len(section.names), *map(len, sample), 0)):
        name = section.names[place] if place < len(section.names) else ""
        cells = [row[place] if place < len(row) else "" for row in sample]
        filled = [cell for cell in cells if not is_blank(cell)]
        if len(filled) < 10 and len(sample) < len(rows) and name:
            every = (row[place] for row in rows if place < len(row) and row[place])
            filled = [cell for cell in dict.fromkeys(every) if not is_blank(cell)][:SAMPLE]
        columns.append(Column(place, name, cells, filled))
    return columns
