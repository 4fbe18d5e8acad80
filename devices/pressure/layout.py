"""Which columns hold what."""

from dataclasses import dataclass

from devices.pressure import words
from devices.pressure.columns import Column
from devices.pressure.names import whose
from devices.pressure.pulses import Pair, named_pulses, pulses_by_place
from devices.pressure.unnamed import by_values
from devices.pressure.when import (
    calendar_columns,
    date_columns,
    offset_column,
    refuse_unread_times,
    time_columns,
)
from devices.pressure.words import plain


@dataclass(frozen=True)
class Slot:
    """The columns of one reading. A row has several where morning and evening stand side by side.
    With no `diastolic`, the `systolic` column holds 120/80."""

    systolic: Column
    diastolic: Column | None
    pulse: Column | None
    date: Column | None
    time: Column | None
    flags: list[Column]
    room: Column | None
    user: str


@dataclass(frozen=True)
class Layout:
    """`calendar` has the columns for year, month, day, hour and minute, where those stand apart.
    `named` is false where only the values told the pressures."""

    slots: list[Slot]
    calendar: dict[str, Column]
    part: Column | None
    user: Column | None
    utc_offset: Column | None
    named: bool


def layout_of(columns: list[Column]) -> Layout | None:
    dates = date_columns(columns)
    calendar = calendar_columns(columns, dates)
    if not dates and "day" not in calendar:
        return None
    free = [column for column in _without_extremes(columns) if column not in calendar.values()]
    pairs = _named_pairs(free)
    pulses = named_pulses(pairs, free)
    named = bool(pairs)
    if not pairs:
        trios = by_values(free)
        pairs, pulses = [trio[:2] for trio in trios], [trio[2] for trio in trios if trio[2]]
        if _has_strange_names(columns, pairs) and not (pulses and any(c.has_times for c in columns)):
            return None
    times = time_columns(free, dates)
    timed = bool(times) or any(stamp.seconds for column in dates for stamp in column.stamps)
    pulses = pulses or pulses_by_place(pairs, free, timed)
    if not pairs or _is_shifted(columns, pairs[0][0]):
        return None
    if not timed and "hour" not in calendar:
        refuse_unread_times([column for column in free if column not in dates])
    return Layout(
        _slots(pairs, pulses, dates, times, free),
        calendar,
        next((column for column in columns if column.has_parts), None),
        _user(columns),
        offset_column(columns),
        named,
    )


def _is_shifted(columns: list[Column], systolic: Column) -> bool:
    """With a name too many in the header, the systolic stands under its neighbour's name."""
    before = columns[systolic.place - 1]
    suspect = systolic.place > 0 and before.role in ("date", "time") and before.middle < 220
    return suspect and 0 < systolic.middle < before.middle - 20


def _without_extremes(columns: list[Column]) -> list[Column]:
    """ "Systolic (max)" beside "Diastolic (min)" is a reading, but beside "Systolic (min)" it is a range."""
    ranged = {
        "systolic": words.any_of("min minimum lowest low"),
        "diastolic": words.any_of("max maximum highest high"),
        "pulse": words.any_of("max maximum highest"),
    }
    roles = {c.role for c in columns if c.role in ranged and ranged[c.role].search(plain(c.name))}
    extreme = words.any_of("min max minimum maximum lowest highest low high")
    return [c for c in columns if c.role not in roles or not extreme.search(plain(c.name))]


def _named_pairs(columns: list[Column]) -> list[Pair]:
    numeric = [c for c in columns if not c.cells or (c.middle > 31 and not c.has_dates)]
    namings = [({"systolic"}, {"diastolic"})]
    # "High" and "Low" beside some other measure could be the weather.
    roles = {column.role for column in columns}
    if roles & {"pulse", "pressure", "systolic", "diastolic"} or "other" not in roles:
        namings.append(({"systolic", "upper"}, {"diastolic", "lower"}))
    for upper, lower in namings:
        uppers, lowers = ([c for c in numeric if c.role in named] for named in (upper, lower))
        if len(uppers) != len(lowers):
            uppers, lowers = ([column for column in found if column.cells] for found in (uppers, lowers))
        if len(uppers) == len(lowers) and any(column.cells for column in uppers):
            pairs = list(zip(uppers, lowers, strict=True))
            return [pair for pair in pairs if pair[0].scale == min(column.scale for column in uppers)]
    both = [c for c in columns if c.has_pairs and c.role not in ("note", "summary", "other")]
    return [(c, None) for c in both if c is both[0] or c.name or not _is_recalled(c, columns)]


def _is_recalled(column: Column, columns: list[Column]) -> bool:
    """A diary split at its spaces has "was" in one column and "150/95" in the next."""
    before = (c for c in columns if c.place == column.place - 1)
    return any(c.share(lambda cell: words.RECALLED.search(plain(cell))) > 0.5 for c in before)


def _has_strange_names(columns: list[Column], pairs: list[Pair]) -> bool:
    """Figures under unknown names could be anything, unless times of day and a pulse go with them."""
    return any(upper.name for upper, _ in pairs) and all(c.role != "pressure" for c in columns)


def _user(columns: list[Column]) -> Column | None:
    users = [column for column in columns if column.role == "user" and column.cells]
    # A column of names may name the rows: "Reading 1", "Morning".
    users = [c for c in users if c.share(lambda cell: len(cell) < 4 or cell.isdigit() or whose(cell))]
    return max(users, key=lambda column: (len(set(column.cells)), not column.numbers), default=None)


def _slots(
    pairs: list[Pair], pulses: list[Column], dates: list[Column], times: list[Column], columns: list[Column]
) -> list[Slot]:
    uppers = [upper for upper, _ in pairs]
    flags = [c for c in columns if c.role in ("irregular", "movement", "cuff", "position", "status")]
    rooms = [column for column in columns if column.role == "room" and column.numbers]
    people = [whose(upper.name) for upper in uppers]
    pulses = [c for c in pulses if c.cells] if len(pulses) != len(pairs) else pulses
    slots = []
    for at, (upper, lower) in enumerate(pairs):
        own = [c for c in pulses if _owner(c, uppers) is upper]
        slots.append(
            Slot(
                upper,
                lower,
                pulses[at] if len(pulses) == len(pairs) else next(iter(own), None),
                _shared(dates, uppers, at) or next(iter(dates), None),
                _shared(times, uppers, at),
                [c for c in flags if len(pairs) == 1 or _owner(c, uppers) is upper],
                _shared(rooms, uppers, at),
                (people[at] or "?") if len(set(people)) > 1 else "",
            )
        )
    return slots


def _owner(column: Column, uppers: list[Column]) -> Column:
    """The reading that a pulse or a flag stands after."""
    alike = [upper for upper in uppers if upper.part == column.part] or uppers
    return next((upper for upper in reversed(alike) if upper.place < column.place), alike[0])


def _shared(columns: list[Column], uppers: list[Column], at: int) -> Column | None:
    """The date or time that stands before a reading, which several readings may share."""
    upper = uppers[at]
    if len(uppers) == 1 or not columns:
        return next((column for column in columns if column.cells), None)
    if len(columns) == len(uppers) and (columns[-1].place > uppers[0].place or columns[0].part):
        return columns[at]
    alike = [c for c in columns if c.part == upper.part] or [
        c for c in columns if not c.part or not upper.part
    ]
    if (
        len(columns) == 1
        and not columns[0].has_dates
        and upper.part != uppers[0].part
        and not columns[0].part
    ):
        return None
    before = [c for c in alike if c.place < upper.place]
    return before[-1] if before and before[-1].place > uppers[0].place else next(iter(alike), None)
