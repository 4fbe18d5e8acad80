"""Round figures for a chart's two axes."""

import math
from datetime import datetime, timedelta

DAY = timedelta(days=1)
Tick = tuple[datetime, datetime, str]


def value_ticks(values: list[float], most: int) -> dict[float, str]:
    """At most `most` round values that enclose the others, each with its label."""
    low, high = min(values, default=0), max(values, default=1)
    # A steady weight must look steady, so the axis spans at least a twentieth of the value.
    margin = max((high - low) * 0.03, (max(abs(high) / 20, 1) - (high - low)) / 2)
    low, high = max(low - margin, 0) if low >= 0 else low - margin, high + margin
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    steps = (power * factor for factor in (1, 2, 5, 10, 20, 50))
    step = next(s for s in steps if math.ceil(high / s) - math.floor(low / s) < most)
    ticks = (n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1))
    return {tick: f"{tick:.{1 if step < 1 else 0}f}" for tick in ticks}


def time_ticks(start: datetime, end: datetime, most: int, day_first: bool) -> list[Tick]:
    """Where each grid line goes, where its label goes, and the label."""
    days, midnight = (end - start) / DAY, datetime(start.year, start.month, start.day)
    if days <= 2:
        hours = next(n for n in (1, 2, 3, 4, 6, 12, 24) if days * 24 / n <= most)
        times = (midnight + timedelta(hours=n) for n in range(0, 73, hours))
        return [(t, t, f"{t.hour}:00") for t in times if start <= t <= end]
    if days <= 14 * most:
        every = next(n for n in (1, 2, 4, 7, 14) if days / n <= most)
        times = (midnight + n * DAY for n in range(0, math.ceil(days) + 1, every))
        label = "{0.day}/{0.month}" if day_first else "{0.month}/{0.day}"
        return [(t, t + DAY / 2, label.format(t)) for t in times if start <= t < end]
    first, last = start.year * 12 + start.month - 1, end.year * 12 + end.month - 1
    room = most * 3 // 4
    every = next((n for n in (1, 2, 3, 4, 6) if days / 30.6 / n <= room), 12 * math.ceil(days / 366 / room))
    times = (datetime(n // 12, n % 12 + 1, 1) for n in range(first, last + 1) if n % every == 0)
    label = "{0.year}" if every >= 12 else "{0.month}/{0.year}"
    return [(t, t, label.format(t)) for t in times if start <= t <= end]
