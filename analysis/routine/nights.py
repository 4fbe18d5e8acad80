"""Time in bed and times up in the night, from the bed's sensor."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from itertools import pairwise
from statistics import mean

from analysis.routine.signs import Sign, working_since

_TURNING_OVER = timedelta(minutes=1)
_LONGEST_UP = timedelta(hours=2)
Spell = tuple[datetime, datetime]


@dataclass(frozen=True)
class Night:
    morning: date
    to_bed: datetime
    up: datetime
    hours_in_bed: float
    times_up: int


@dataclass(frozen=True)
class Trend:
    """The last week's means, and how far they lie above those of the three weeks before."""

    hours_in_bed: float
    times_up: float
    hours_change: float
    times_up_change: float

    @property
    def marked(self) -> bool:
        return abs(self.hours_change) >= 1.5 or self.times_up_change >= 1.5


def nights(signs: Iterable[Sign], zone: tzinfo) -> list[Night]:
    """Each finished night through which the bed's sensor worked, oldest first."""
    ordered = sorted(signs, key=lambda sign: sign.at)
    bed = next((sign.sensor for sign in reversed(ordered) if sign.role == "bed"), None)
    reports = [sign for sign in ordered if sign.sensor == bed]
    by_morning: dict[date, list[Night]] = defaultdict(list)
    for spells in _sleeps(reports):
        start, end = spells[0][0], spells[-1][1]
        during = [sign for sign in reports if start <= sign.at <= end]
        # She may yet go back to bed, unless the sensor has gone on reporting an empty one.
        finished = reports[-1].at - end >= _LONGEST_UP and end - start >= timedelta(hours=3)
        if finished and working_since(during, end).get(during[0].sensor) == start:
            hours = sum((b - a).total_seconds() for a, b in spells) / 3600
            ups = sum(b[0] - a[1] > _TURNING_OVER for a, b in pairwise(spells))
            morning = (start.astimezone(zone) + timedelta(hours=12)).date()
            by_morning[morning].append(Night(morning, start, end, round(hours, 2), ups))
    return [max(found, key=lambda night: night.hours_in_bed) for found in by_morning.values()]


def _sleeps(reports: list[Sign]) -> list[list[Spell]]:
    sleeps: list[list[Spell]] = []
    lay_down: datetime | None = None
    for sign in reports:
        if sign.role == "bed" and sign.value:
            lay_down = lay_down or sign.at
        elif sign.role == "bed" and lay_down:
            if not sleeps or lay_down - sleeps[-1][-1][1] > _LONGEST_UP:
                sleeps.append([])
            sleeps[-1].append((lay_down, sign.at))
            lay_down = None
    if lay_down and sleeps and lay_down - sleeps[-1][-1][1] <= _LONGEST_UP:
        sleeps.pop()  # She is back in bed, so that night is not over.
    return sleeps


def trend(found: Sequence[Night], today: date) -> Trend | None:
    """None with fewer than 4 nights in the last week or 7 in the three weeks before."""
    week = [night for night in found if 0 <= (today - night.morning).days < 7]
    before = [night for night in found if 7 <= (today - night.morning).days < 28]
    if len(week) < 4 or len(before) < 7:
        return None
    hours, ups = mean(n.hours_in_bed for n in week), mean(n.times_up for n in week)
    changes = hours - mean(n.hours_in_bed for n in before), ups - mean(n.times_up for n in before)
    return Trend(*(round(figure, 1) for figure in (hours, ups, *changes)))
