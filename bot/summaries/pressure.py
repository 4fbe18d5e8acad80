"""A week of blood pressure in plain sentences, the most important first."""

from dataclasses import dataclass
from datetime import date, time

from analysis.pressure import Pressure, Summary, summarise
from analysis.pressure.days import Mean
from analysis.pressure.summary import HIGH
from bot.care import Care
from bot.files.overlap import KIND
from bot.measures import Values
from bot.readings import broken_limits, plan_for
from bot.store import readings
from bot.store.people import Person
from bot.store.readings import Reading
from bot.times import DAY, instant, local, start_of_day
from bot.wording import Words, moment, say

FIVE_WEEKS = 36
LONG_AGO = 90 * DAY


@dataclass(frozen=True)
class Week:
    patient: Person
    summary: Summary
    mean: Mean
    """The guideline's where there are enough readings for it, and else the plain one."""
    limits: tuple[float, float]
    readings: list[Reading]
    is_low: bool
    is_long_ago: bool
    """Its year must then be said, or it would pass for this year's."""


def week_of(care: Care, patient: Person, end: float, days: int = FIVE_WEEKS) -> Week | None:
    """The seven days up to that of `end`, against the `days` before. None if they have no reading."""
    zone = patient.zone
    start, first, stop = (start_of_day(end, zone, on) for on in (-days, -6, 1))
    found = readings.between(care.db, patient.id, KIND, start, stop - 0.001)
    plan = plan_for(care, patient, KIND)
    systolic, diastolic = (
        plan.limits_for(part, patient.limits).get("mean_from", usual) if plan else usual
        for part, usual in zip(("systolic", "diastolic"), HIGH, strict=True)
    )
    summary = summarise((_taken(r, patient) for r in found), local(end, zone).date(), (systolic, diastolic))
    if (mean := summary.home or summary.all_readings) is None:
        return None
    is_low = any(
        n.endswith(("to", "under")) for n in broken_limits(care, patient, KIND, values_of(mean)).values()
    )
    its_own = [reading for reading in found if reading.at >= first]
    return Week(patient, summary, mean, (systolic, diastolic), its_own, is_low, end < care.now - LONG_AGO)


def _taken(reading: Reading, patient: Person) -> Pressure:
    values, wall = reading.values, local(reading.at, patient.zone).replace(tzinfo=None)
    room = reading.details.get("room_celsius")
    return Pressure(wall, values["systolic"], values["diastolic"], values.get("pulse"), room)


def values_of(mean: Mean) -> Values:
    return {"systolic": round(mean.systolic), "diastolic": round(mean.diastolic)}


def _figures(mean: Mean) -> Words:
    return say(f"values.{KIND}", **values_of(mean))


def _day(week: Week, day: date, form: str = "date") -> Words:
    return moment(instant(day, time(12), week.patient.zone), form)


def gist(week: Week) -> list[Words]:
    summary, limit = week.summary, say(f"values.{KIND}", systolic=week.limits[0], diastolic=week.limits[1])
    first = _day(week, summary.first_day)
    last = _day(week, summary.last_day, "dated" if week.is_long_ago else "date")
    verdict = (
        "too-few" if summary.high is None else "high" if summary.high else "low" if week.is_low else "under"
    )
    severe = sum(reading.severity == "severe" for reading in week.readings)
    return [
        say("summaries.mean", first=first, last=last, mean=_figures(week.mean), days=summary.days_measured),
        say(f"summaries.{verdict}", limit=limit),
        say("summaries.severe", count=severe) if severe else "",
    ]


def details(week: Week) -> list[Words]:
    summary, lines = week.summary, []
    if trend := summary.trend:
        lines.append(say(f"summaries.trend-{trend.direction}", change=abs(round(trend.systolic.value))))
    if summary.morning and summary.evening:
        lines.append(
            say("summaries.parts", morning=_figures(summary.morning), evening=_figures(summary.evening))
        )
    if irregular := sum("irregular" in reading.details.get("flags", ()) for reading in week.readings):
        lines.append(say("summaries.irregular", count=irregular))
    return lines


def for_a_clinician(week: Week) -> list[Words]:
    summary, lines = week.summary, []
    if home := summary.home:
        lines.append(say("summaries.clinic.home", count=home.readings, days=home.days))
    if trend := summary.trend:
        change, low, high = (
            f"{round(n):+d}" for n in (trend.systolic.value, trend.systolic.low, trend.systolic.high)
        )
        lines.append(say("summaries.clinic.trend", change=change, low=low, high=high))
    if spread := summary.variability:
        lines.append(say("summaries.clinic.spread", systolic=spread.systolic, diastolic=spread.diastolic))
    if doubtful := sum(bool({*r.details.get("flags", ())} - {"irregular"}) for r in week.readings):
        lines.append(say("summaries.clinic.doubtful", count=doubtful))
    if summary.share_of_days is not None:
        lines.append(say("summaries.clinic.share", percent=round(100 * summary.share_of_days)))
    if (season := summary.season) and season.clear:
        month = moment(instant(date(2000, season.highest_month, 15), time(12), week.patient.zone), "month")
        lines.append(say("summaries.clinic.season", swing=round(season.swing), month=month))
    if (room := summary.room) and room.per_degree.high < 0:
        lines.append(say("summaries.clinic.room", change=round(-room.per_degree.value, 1)))
    return lines
