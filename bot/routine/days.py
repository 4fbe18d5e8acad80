"""Her routine as it stands: her usual day, the last hours and the last nights."""

from collections.abc import Iterable
from datetime import UTC, datetime
from statistics import fmean

from analysis.routine import nights
from analysis.routine.now import RECENT
from analysis.routine.signs import Sign
from analysis.routine.usual import Usual
from bot.care import Care
from bot.store import routine
from bot.store.people import Person
from bot.times import DAY, local
from bot.wording import Words, say


def as_time(at: float) -> datetime:
    return datetime.fromtimestamp(at, UTC)


def as_signs(rows: Iterable[routine.Row]) -> list[Sign]:
    return [Sign(as_time(at), sensor, role, value) for at, sensor, role, value in rows]


def usual_of(care: Care, patient: Person) -> Usual | None:
    known = routine.of(care.db, patient.id)
    return Usual.from_json(known.usual) if known and known.usual else None


def recent_signs(care: Care, patient: Person) -> list[Sign]:
    start = care.now - RECENT.total_seconds()
    heard = [(patient.heard_at, "", "reply", 1.0)] if patient.heard_at and patient.heard_at > start else []
    return as_signs([*routine.signs(care.db, patient.id, start), *heard])


def nights_of(care: Care, patient: Person, days: int = 29) -> list[nights.Night]:
    return nights.nights(
        as_signs(routine.from_beds(care.db, patient.id, care.now - days * DAY)), patient.zone
    )


def marked_trend(care: Care, patient: Person, found: list[nights.Night]) -> Words:
    trend = nights.trend(found, local(care.now, patient.zone).date())
    if trend is None or not trend.marked:
        return ""
    before = {
        "hours": round(trend.hours_in_bed - trend.hours_change, 1),
        "up": round(trend.times_up - trend.times_up_change, 1),
    }
    return say("routine.before", **before)


def week_of_nights(care: Care, patient: Person) -> Words:
    return nights_in_words(care, patient, nights_of(care, patient))


def nights_in_words(care: Care, patient: Person, found: list[nights.Night]) -> Words:
    today = local(care.now, patient.zone).date()
    week = [night for night in found if (today - night.morning).days < 7]
    if not week:
        return ""
    hours, up = fmean(night.hours_in_bed for night in week), fmean(night.times_up for night in week)
    return [say("routine.week", hours=round(hours, 1), up=round(up, 1)), marked_trend(care, patient, found)]
