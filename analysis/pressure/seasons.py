"""How systolic pressure follows the year and the room's temperature."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import fmean

import numpy as np

from analysis.pressure.days import Days, level
from analysis.pressure.trend import Estimate, slope

YEAR = 365.25
FEWEST_MONTHS, FEWEST_DAYS_A_MONTH = 6, 4
FEWEST_ROOM_DAYS, FEWEST_DEGREES = 20, 5


@dataclass(frozen=True)
class Season:
    """`swing` is from the lowest to the highest point of a yearly wave, in mmHg. `clear` says that it is
    more than chance would give, and is false until nine of the twelve months have been seen."""

    swing: float
    highest_month: int
    lowest_month: int
    clear: bool
    months: int


@dataclass(frozen=True)
class RoomEffect:
    """`per_degree` is in mmHg for each °C warmer."""

    per_degree: Estimate
    coldest: float
    warmest: float
    days: int


def season(days: Days) -> Season | None:
    """Fitted to the months' means, which are nearer to independent than days are."""
    counts = Counter((day.year, day.month) for day in days)
    months = [month for month, count in counts.items() if count >= FEWEST_DAYS_A_MONTH]
    seen = len({month for _, month in months})
    if seen < FEWEST_MONTHS:
        return None
    grouped = [[day for day in days if (day.year, day.month) == month] for month in months]
    means = np.array([fmean(level(days[day])[0] for day in group) for group in grouped])
    years = np.array([fmean(day.toordinal() for day in group) / YEAR for group in grouped])
    columns = [np.ones(len(years)), np.cos(2 * np.pi * years), np.sin(2 * np.pi * years)]
    # Within one year a steady drift cannot be told from the season; over more, it must be.
    if np.ptp(years) > 1.25:
        columns.append(years - years.mean())
    design = np.column_stack(columns)
    weights = np.linalg.lstsq(design, means)[0]
    wave, free = weights[1:3], len(means) - len(columns)
    noise = np.sum((means - design @ weights) ** 2) / free
    strength = wave @ np.linalg.inv(np.linalg.inv(design.T @ design)[1:3, 1:3]) @ wave
    by_chance = noise * free * (0.05 ** (-2 / free) - 1)  # the F test with two degrees of freedom, at 5 %
    peak = date.fromordinal(round((2020 + np.arctan2(wave[1], wave[0]) / (2 * np.pi)) * YEAR))
    swing = round(2 * float(np.hypot(*wave)), 1)
    if seen < 9:
        # Half a wave can be stretched to any height, so only what was seen is reported.
        swing = min(swing, round(float(np.ptp(means)), 1))
    clear = bool(seen >= 9 and swing and strength > by_chance)
    return Season(swing, peak.month, (peak + timedelta(YEAR / 2)).month, clear, len(months))


def room_effect(days: Days) -> RoomEffect | None:
    known = ([r for r in readings if r.room_celsius is not None] for readings in days.values())
    points = [(fmean(r.room_celsius or 0 for r in day), level(day)[0]) for day in known if day]
    if len(points) < FEWEST_ROOM_DAYS:
        return None
    degrees, systolic = np.array(points).T
    effect = slope([np.ones(len(points)), degrees], systolic)
    if not effect or np.ptp(degrees) < FEWEST_DEGREES:
        return None
    return RoomEffect(effect, round(float(degrees.min()), 1), round(float(degrees.max()), 1), len(points))
