"""A made-up person in a made-up home. Any span of time gives the same events however it is cut."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache

from devices.events import Event, Sensed, Status, Weighings
from devices.simulated.pot import pot_log

_SENSORS = {
    "hall": "motion",
    "kitchen": "motion",
    "lounge": "motion",
    "bathroom": "motion",
    "front door": "door",
    "fridge": "fridge",
    "kettle": "power",
    "tap": "water",
    "bed": "bed",
}
Act = tuple[float, str, float]
"""The hour by her wall clock, the sensor and its value."""


@dataclass(frozen=True)
class Home:
    """Times are hours; chances are for each day."""

    seed: int = 0
    zone: tzinfo = UTC
    up: float = 7
    to_bed: float = 22
    spread: float = 0.35
    sits: float = 0.5
    """The mean time for which she sits too still for the sensors."""
    nap: float = 0.3
    outing: float = 0.4
    lie_in: float = 0.05
    visitor: float = 0.15
    holiday: float = 0.0
    """The chance that a week holds some nights away."""
    outage: float = 0.0
    """The chance that the hub is down for some hours."""
    times_up: int = 1
    bed_sensor: bool = True
    collapse: datetime | None = None
    """From this instant she does nothing more."""


def sensor_events(home: Home, start: datetime, end: datetime) -> list[Event]:
    """What her sensors report from `start` up to but not including `end`, in time order."""
    events = (event for day in _days(home, start, end) for event in _reports(home, day))
    return sorted((event for event in events if start <= event.at < end), key=lambda event: event.at)


def pot_events(home: Home, start: datetime, end: datetime) -> list[Weighings]:
    """The minutes of her pot's log that end after `start` and by `end`."""
    minute = timedelta(minutes=1)
    days = _days(home, start, end)
    return [event for day in days for event in _weighings(home, day) if start < event.at + minute <= end]


def _days(home: Home, start: datetime, end: datetime) -> Iterator[date]:
    first, last = (at.astimezone(home.zone).date().toordinal() for at in (start, end))
    return map(date.fromordinal, range(first - 1, last + 1))


def _instant(home: Home, day: date, hour: float) -> datetime:
    return (datetime.combine(day, time(), home.zone) + timedelta(seconds=round(hour * 3600))).astimezone(UTC)


def _acts(home: Home, day: date) -> Iterator[tuple[datetime, str, float]]:
    for hour, sensor, value in _plan(home, day):
        at = _instant(home, day, hour)
        if home.collapse is None or at < home.collapse:
            yield at, sensor, value


@lru_cache(maxsize=4)
def _weighings(home: Home, day: date) -> list[Weighings]:
    start, end = (_instant(home, day, hour).timestamp() for hour in (0, 24))
    visits = [at.timestamp() for at, sensor, _ in _acts(home, day) if sensor == "kitchen"]
    minutes: dict[float, list[tuple[float, float, bool]]] = {}
    for at, grams, stable in pot_log(f"{home.seed} {day}", start, end, visits).samples:
        minutes.setdefault(at - at % 60, []).append((at % 60, grams, stable))
    return [Weighings(datetime.fromtimestamp(at, UTC), tuple(rows)) for at, rows in minutes.items()]


@lru_cache(maxsize=8)
def _reports(home: Home, day: date) -> list[Event]:
    chance = random.Random(f"{home.seed} {day} hub")
    fitted = [sensor for sensor in _SENSORS if home.bed_sensor or sensor != "bed"]
    events: list[Event] = [
        Sensed(at, s, _SENSORS[s], value) for at, s, value in _acts(home, day) if s in fitted
    ]
    for hour in range(24):
        events += [Status(_instant(home, day, hour + n / 10), s, battery=90) for n, s in enumerate(fitted)]
        celsius = round(20 + 2 * math.sin((hour - 10) * math.pi / 12) + chance.gauss(0, 0.2), 1)
        events.append(Sensed(_instant(home, day, hour + 0.95), "thermometer", "room-temperature", celsius))
    if chance.random() < home.outage:
        down = _instant(home, day, chance.uniform(0, 16))
        back = down + timedelta(hours=chance.uniform(0.5, 8))
        events = [event for event in events if not down <= event.at < back]
    return events


def _night_away(home: Home, day: date) -> bool:
    week, weekday = divmod(day.toordinal(), 7)
    chance = random.Random(f"{home.seed} {week} holiday")
    return chance.random() < home.holiday and weekday < chance.randint(1, 7)


def _plan(home: Home, day: date) -> list[Act]:
    chance = random.Random(f"{home.seed} {day}")
    woke_away, sleeps_away = _night_away(home, day - timedelta(days=1)), _night_away(home, day)
    if woke_away and sleeps_away:
        return []
    up = chance.gauss(home.up, home.spread) + (chance.uniform(1, 2.5) if chance.random() < home.lie_in else 0)
    end = chance.uniform(12, 14) if sleeps_away else chance.gauss(home.to_bed, home.spread)
    if woke_away:
        up = chance.uniform(14, 19)
        acts = [*_door(up), (up + 0.01, "hall", 1)]
    else:
        acts = [(up, "bed", 0), (up + 0.02, "bathroom", 1), (up + 0.05, "tap", 4), (up + 0.1, "tap", 0)]
    acts += _waking_hours(home, chance, up + chance.uniform(0.15, 0.4), end)
    if sleeps_away:
        return [*acts, (end, "hall", 1), *_door(end + 0.01)]
    acts += [(end, "bathroom", 1), (end + 0.1, "bed", 1)]
    trips = chance.randint(max(0, home.times_up - 1), home.times_up + 1)
    night = home.up + 24 - 3 * home.spread - end - 1
    for trip in range(trips):
        at = end + 0.5 + night * (trip + chance.uniform(0, 0.8)) / trips
        acts += [(at, "bed", 0), (at + 0.02, "bathroom", 1), (at + chance.uniform(0.06, 0.15), "bed", 1)]
    return acts


def _door(hour: float) -> list[Act]:
    return [(hour, "front door", 1), (hour + 0.004, "front door", 0)]


def _waking_hours(home: Home, chance: random.Random, hour: float, end: float) -> list[Act]:
    wanted = {"nap": (home.nap, 12.5, 15), "outing": (home.outing, 9, 16), "visitor": (home.visitor, 10, 18)}
    due = {what: chance.uniform(a, b) for what, (odds, a, b) in wanted.items() if chance.random() < odds}
    acts: list[Act] = []
    while hour < end - 0.1:
        what = next((what for what, at in due.items() if at <= hour < end - 3), "")
        due.pop(what, None)
        if what == "nap":
            length = chance.uniform(0.5, 2.5)
            acts += [(hour, "bed", 1), (hour + length, "bed", 0)] if chance.random() < 0.5 else []
        elif what:
            length = min(chance.uniform(0.5, 7 if what == "outing" else 2), end - hour - 0.5)
            for at in (hour, hour + length):
                acts += [(at, "hall", 1)] if what == "visitor" or at == hour else []
                acts += [*_door(at + 0.005), (at + 0.012, "hall", 1)]
            stay = range(1, int(length * 6)) if what == "visitor" else ()
            acts += [(hour + n / 6, "lounge", 1) for n in stay]
        else:
            acts += _potter(chance, hour)
            length = min(chance.expovariate(1 / home.sits), chance.uniform(1.5, 3))
        hour += length + 0.08
    return acts


def _potter(chance: random.Random, hour: float) -> list[Act]:
    room = chance.choices(("kitchen", "lounge", "bathroom", "hall"), (5, 3, 1, 1))[0]
    acts: list[Act] = [(hour, room, 1)]
    if room == "kitchen":
        sensor, value = chance.choice((("fridge", 1), ("kettle", 1800), ("tap", 4)))
        acts += [(hour + 0.01, sensor, value), (hour + 0.03, sensor, 0)]
    return acts
