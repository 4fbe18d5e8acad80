"""Her drinking, day by day, and whether the pot was in a position to see it."""

from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import pairwise

from analysis.routine.signs import moves
from analysis.water import Pot
from analysis.water_day import Day, Progress, day_so_far
from bot.care import Care
from bot.readings import plan_for
from bot.routine.days import as_signs
from bot.store import readings, routine, water
from bot.store.people import Person
from bot.store.water import Happening
from bot.times import MINUTE, QUIET_FROM, QUIET_UNTIL, instant, local, start_of_day

UNSEEN = 30 * MINUTE
"""A pot that has not stood still on a working balance for this long is unseen."""
MOST_UNWATCHED = 90 * MINUTE
DAYS_BACK = 21
Spell = tuple[float, float]


@dataclass(frozen=True)
class Drinking:
    pots: dict[str, Pot]
    events: list[Happening]
    days: dict[date, Day]
    """Oldest first, and ending with today."""
    progress: Progress
    target: float | None
    limit: float | None

    @property
    def today(self) -> Day:
        return next(reversed(self.days.values()))


def bounds_of(care: Care, patient: Person) -> tuple[float | None, float | None]:
    """The daily target and upper limit that the clinic set."""
    plan = plan_for(care, patient, "drinks")
    limits = plan.limits_for("ml", patient.limits) if plan else {}
    return limits.get("target"), limits.get("most")


def drinking(care: Care, patient: Person, days_back: int = DAYS_BACK) -> Drinking | None:
    """None if she has no pot."""
    pots = {name: Pot.from_json(state) for name, state in water.states_of(care.db, patient.id).items()}
    if not pots:
        return None
    start, now = start_of_day(care.now, patient.zone, -days_back), local(care.now, patient.zone)
    events = water.since(care.db, patient.id, start)
    silent = [(pot.level_time, care.now) for pot in pots.values() if care.now - pot.level_time > UNSEEN]
    blind = (
        [(e.since or 0, e.at) for e in events if e.kind == "unseen"] + silent + _outings(care, patient, start)
    )
    dates = [now.date() - timedelta(back) for back in range(days_back, -1, -1)]
    days = {day: _day(care, patient, day, events, blind) for day in dates}
    *earlier, today = days.values()
    if silent:
        today = days[now.date()] = Day(today.by_hour, today.other_ml, watched=False)
    target, limit = bounds_of(care, patient)
    progress = day_so_far(today, now.time(), earlier, target, limit)
    return Drinking(pots, [e for e in events if e.kind != "unseen"], days, progress, target, limit)


def _outings(care: Care, patient: Person, start: float) -> list[Spell]:
    signs = as_signs(routine.doings(care.db, patient.id, start))
    if not any(sign.role == "door" for sign in signs):
        return []
    seen = [(move.at.timestamp(), move.out) for move in moves(signs)]
    return [(left, back) for (left, out), (back, _) in pairwise([*seen, (care.now, False)]) if out]


def _day(care: Care, patient: Person, day: date, events: list[Happening], blind: list[Spell]) -> Day:
    start, end = (instant(day + timedelta(on), time(), patient.zone) for on in (0, 1))
    pours = [event for event in events if start <= event.at < end and event.kind == "pour"]
    by_hour = [0.0] * 24
    for pour in pours:
        by_hour[local(pour.at, patient.zone).hour] += pour.grams
    # A reading of drinks is her whole day so far, of which the pot's share is known.
    told = readings.latest(care.db, patient.id, "drinks", start, end - 0.001)
    other = told[0].values["ml"] - sum(pour.grams for pour in pours if pour.at <= told[0].at) if told else 0
    up, bed = instant(day, QUIET_UNTIL, patient.zone), instant(day, QUIET_FROM, patient.zone)
    missed = sum(max(0, min(bed, until) - max(up, since)) for since, until in blind)
    return Day(tuple(by_hour), max(0, round(other)), watched=missed <= MOST_UNWATCHED)
