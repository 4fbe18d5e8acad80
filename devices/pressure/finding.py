"""Which parts of a file hold readings, and which way of reading them to believe."""

from collections import Counter
from dataclasses import dataclass

from devices.pressure import words
from devices.pressure.columns import columns_of
from devices.pressure.diary import from_lines
from devices.pressure.layout import layout_of
from devices.pressure.names import role_of
from devices.pressure.reading import LeftOut, NoReadings
from devices.pressure.reshape import realigned, unpacked, upright, widened
from devices.pressure.rows import Entry, entries_of
from devices.pressure.sections import MEASURES, Section, sections_of
from devices.pressure.words import plain
from devices.refusal import Refused
from devices.tables import Table
from devices.tables.limits import MOST_CELLS

MOST_READINGS = 250_000
MOST_COLUMNS_IN_ALL = 2_000


@dataclass(frozen=True)
class Found:
    section: Section
    entries: list[Entry]
    left_out: Counter[LeftOut]
    named: bool


def found_in(tables: list[Table]) -> list[Found]:
    """What names its pressures is trusted over what does not, and readings over tables of their averages."""
    tables = [upright(unpacked(table)) for table in tables]
    sections = widened([realigned(section) for table in tables for section in sections_of(table)])
    _check_size(sections)
    headed = {section.table for section in sections if section.names}
    found: list[Found] = []
    doubts = []
    for section in sections:
        try:
            found += _read(section) if section.names or section.table not in headed else []
        except Refused as doubt:
            if doubt.cause == "too-large":
                raise
            doubts.append(doubt)
    if any(each.named and each.entries for each in found):
        found = [each for each in found if each.named or not each.section.names]
    elif doubts:
        found = [each for table in tables for each in _read(from_lines(table)) if each.named and each.entries]
        if not found:
            raise doubts[0]
    if not any(each.entries for each in found) or any(_is_patchy(each) for each in found):
        from_text = [each for table in tables for each in _read(from_lines(table))]
        found = max(found, from_text, key=_yield)
    if not found:
        roles = [{role_of(name) for name in section.names} for section in sections if not section.rows]
        if any({"systolic", "diastolic"} <= named for named in roles):
            raise NoReadings({})
        if any(
            role_of(n) == "summary" and words.SYSTOLIC.search(plain(n)) for s in sections for n in s.names
        ):
            raise Refused("unrecognised", "it holds averages of blood pressure; export the single readings")
        raise Refused("unrecognised", "no columns of dates and blood pressures were found")
    return _without_asides(found)


def _without_asides(found: list[Found]) -> list[Found]:
    main = [each for each in found if not _is_aside(each.section)]
    if not any(each.entries for each in main):
        return [each for each in found if each.named] or found
    asides = sum(len(each.entries) for each in found if _is_aside(each.section))
    return [*main, Found(Section("", []), [], +Counter[LeftOut]({"summary": asides}), True)]


def _check_size(sections: list[Section]) -> None:
    widths = [max(len(section.names), *map(len, section.rows), 0) for section in sections]
    cells = sum(width * len(section.rows) for width, section in zip(widths, sections, strict=True))
    if sum(widths) > MOST_COLUMNS_IN_ALL or cells > MOST_CELLS:
        raise Refused("too-large", f"it has over {MOST_COLUMNS_IN_ALL:,} columns or {MOST_CELLS:,} cells")


def _read(section: Section) -> list[Found]:
    columns = columns_of(section) if section.rows else []
    layout = layout_of(columns)
    if not layout or (not layout.named and _is_of_another_measure(section)):
        return []
    if len(section.rows) * len(layout.slots) > MOST_READINGS:
        raise Refused("too-large", f"it has room for over {MOST_READINGS:,} readings")
    return [Found(section, *entries_of(section, columns, layout), layout.named)]


def _is_of_another_measure(section: Section) -> bool:
    said = plain(f"{section.titles} {section.table}")
    return bool(words.OTHER.search(said)) and not words.PRESSURE.search(said)


def _yield(found: list[Found]) -> tuple[int, int, bool]:
    entries = [entry for each in found for entry in each.entries]
    details = sum((entry.when.seconds is not None) + (entry.pulse is not None) for entry in entries)
    return len(entries), details, any(each.named for each in found)


def _is_patchy(found: Found) -> bool:
    """Free text can look like columns for some of its lines."""
    ragged = len({*map(len, found.section.rows)}) > 1
    if found.section.names:
        return ragged and not any(role_of(name) in (*MEASURES, "date") for name in found.section.names)
    wanting = all(entry.pulse is None or entry.when.seconds is None for entry in found.entries)
    return (found.named and wanting) or bool(found.left_out) or ragged


def _is_aside(section: Section) -> bool:
    return section.aside or bool(words.SUMMARY.search(plain(section.table.rpartition("/")[2])))
