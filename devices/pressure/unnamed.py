"""Pressures and pulse told by their values alone, where the header is missing or in an unknown language."""

from itertools import pairwise, permutations
from statistics import StatisticsError, correlation, pstdev

from devices.pressure.columns import Column
from devices.pressure.values import is_possible, number
from devices.refusal import Refused

Trio = tuple[Column, Column, Column | None]


def by_values(columns: list[Column]) -> list[Trio]:
    """Systolic, diastolic and pulse, for each set of them in a row."""
    found = [c for c in columns if c.role in ("", "pressure", "upper", "lower") and could_be_vital(c)]
    if len(found) > 12:
        return []
    found = _without_derived(found)
    for size in (3, 2):
        sets = [found[at : at + size] for at in range(0, len(found), size)]
        if len(sets) > 1 and all(len(s) == size and _is_like(s, sets[0]) for s in sets):
            return [(s[0], s[1], s[2] if size == 3 else None) for s in sets]
    if len(found) < 2:
        return []
    systolic = max(found, key=lambda column: column.middle)
    others = [column for column in found if column is not systolic]
    if len(others) > 2 and (others[0].place, others[1].place) == (systolic.place + 1, systolic.place + 2):
        more = any(_is_pressure(upper, lower) for upper, lower in pairwise(others[2:]))
        others = others if more else others[:2]
    diastolic = _diastolic(systolic, others)
    if not diastolic:
        return []
    pulses = [column for column in others if column is not diastolic]
    pulses = pulses or [column for column in columns if column.role == "pulse" and column.numbers]
    return [(systolic, diastolic, pulses[0] if pulses else None)]


def _is_like(columns: list[Column], first: list[Column]) -> bool:
    return _is_pressure(columns[0], columns[1]) and abs(columns[0].middle - first[0].middle) < 22


def could_be_vital(column: Column) -> bool:
    values = column.numbers
    if not 40 <= column.middle <= 220 or sum(v != round(v) for v in values) > len(values) / 5:
        return False
    counts_rows = len(values) > 2 and {b - a for a, b in pairwise(values)} in ({1}, {-1})
    # A weight, an age or an oxygen saturation hardly moves.
    steady = len(values) > 3 and (pstdev(values) < 1 or (min(values) >= 93 and max(values) <= 100))
    return not counts_rows and not steady and not column.has_times


def together(*columns: Column) -> list[tuple[float, ...]]:
    rows = zip(*([number(cell) or 0 for cell in column.sample] for column in columns), strict=True)
    return [row for row in rows if all(row)]


def _is_pressure(upper: Column, lower: Column) -> bool:
    rows = together(upper, lower)
    usual = 90 <= upper.middle <= 210 and 45 <= lower.middle <= 125 and upper.middle - lower.middle >= 22
    return usual and bool(rows) and sum(is_possible(s, d) for s, d in rows) >= 0.8 * len(rows)


def _without_derived(columns: list[Column]) -> list[Column]:
    """Without mean arterial pressure and pulse pressure, which follow from two of the others."""
    if not columns:
        return []
    systolic, kept = max(columns, key=lambda column: column.middle), list(columns)
    for lower, third in permutations([column for column in columns if column is not systolic], 2):
        rows = together(systolic, lower, third)
        if lower not in kept or third not in kept or len(rows) < 2:
            continue
        miss = max(abs(x - d - (s - d) / 3) for s, d, x in rows)
        # By chance a diastolic can lie a third of the way from pulse to systolic, so three must fit well.
        is_mean = miss <= 2 + 2 * (len(rows) > 5) if len(kept) > 3 else miss <= 1 and len(rows) > 2
        is_difference = lower.place < third.place and all(s - d == x for s, d, x in rows)
        if is_mean or is_difference:
            kept.remove(third)
    return kept


def _diastolic(systolic: Column, others: list[Column]) -> Column | None:
    """By custom it follows the systolic. It also rises and falls with it, which the pulse hardly does."""
    fitting = [column for column in others if _is_pressure(systolic, column)]
    if not fitting:
        return None
    if len(others) == 1:
        return fitting[0]
    if len(others) == 2:
        custom = next((column for column in others if column.place > systolic.place), others[-1])
        rival = others[0] if custom is others[1] else others[1]
        lead = _likeness(systolic, rival) - _likeness(systolic, custom)
        rows = len(together(systolic, custom, rival))
        if systolic.place < others[0].place:
            settled = rows < 6 or lead < 0.45 or _likeness(systolic, rival) < 0.7
        else:
            settled = rival not in fitting or (rows >= 6 and lead < -0.3)
        if settled and custom in fitting:
            return custom
        if (
            rows >= 6
            and lead > 0.45
            and _likeness(systolic, rival) > 0.75
            and systolic.place > others[0].place
        ):
            return rival if rival in fitting else None
    raise Refused("unrecognised", "it is not clear which column is the diastolic; name the columns")


def _likeness(one: Column, other: Column) -> float:
    rows = together(one, other)
    try:
        return correlation([row[0] for row in rows], [row[1] for row in rows])
    except StatisticsError:
        return 0
