"""Which columns hold the pulse."""

from statistics import pstdev

from devices.pressure import words
from devices.pressure.columns import Column
from devices.pressure.unnamed import could_be_vital, together
from devices.pressure.words import plain

Pair = tuple[Column, Column | None]


def named_pulses(pairs: list[Pair], columns: list[Column]) -> list[Column]:
    """Pulse pressure has "pulse" in its name in most languages, so its values must tell it."""
    pulses = [c for c in columns if c.role == "pulse" and (c.middle >= 25 or not c.cells)]
    pulses = [column for column in pulses if not any(_is_difference(column, pair) for pair in pairs)]
    cuffs = [column for column in pulses if not words.FROM_AN_OXIMETER.search(plain(column.name))]
    return cuffs or [column for column in pulses if column.middle < 90]


def pulses_by_place(pairs: list[Pair], columns: list[Column], timed: bool) -> list[Column]:
    """The figure that follows the pressures, where no name plainly says which is the pulse."""
    found = []
    for upper, lower in pairs:
        after = (c for c in columns if c.place > max(upper.place, (lower or upper).place))
        column = next((c for c in after if not _is_worked_out(c, (upper, lower))), None)
        if not column or not could_be_vital(column):
            continue
        # Beside readings with a time of day, a "resting" or "average" heart rate is the cuff's.
        qualified = timed and len(pairs) == 1 and words.PULSE.search(plain(column.name))
        if qualified or (column.role == "" if lower else column.role in ("", "pressure")):
            found += [column] if (not lower and not qualified) or _moves_like_a_pulse(column) else []
    return found


def _moves_like_a_pulse(column: Column) -> bool:
    derived = words.DERIVED.search(plain(column.name)) and "resting" not in plain(column.name)
    return (
        not derived and 50 <= column.middle <= 90 and len(column.numbers) > 3 and pstdev(column.numbers) > 2
    )


def _is_difference(column: Column, pair: Pair) -> bool:
    rows = together(pair[0], pair[1], column) if pair[1] else []
    return len(rows) > 2 and all(s - d == x for s, d, x in rows)


def _is_worked_out(column: Column, pair: Pair) -> bool:
    """Whether it is the pulse pressure, or a mean pressure, which a cuff puts a little off the formula."""
    rows = together(pair[0], pair[1], column) if pair[1] else []
    is_mean = len(rows) > 2 and all(0.2 < (x - d) / max(1, s - d) < 0.6 for s, d, x in rows)
    return is_mean or _is_difference(column, pair)
