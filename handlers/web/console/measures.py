"""A patient's charts and readings, and the withdrawing of a wrong one."""

from dataclasses import dataclass
from datetime import date, timedelta

from flask import Response, abort, render_template, request
from werkzeug import Response as Redirect

from bot import charts, readings
from bot.care import Care
from bot.store import overview
from bot.store.people import Person
from bot.store.readings import READINGS, Reading, between, kinds_of, latest
from bot.times import NEVER, local
from bot.week import mean_of
from bot.wording import Words, say
from handlers.web.console.frame import (
    blueprint,
    change,
    days_shown,
    done,
    look,
    me,
    page_number,
    row_of,
    section,
)
from handlers.web.console.guard import came_from

RECENT, A_PAGE = 8, 100


@dataclass(frozen=True)
class Trend:
    """One kind of reading over the days shown."""

    kind: str
    name: Words
    last: Reading
    last_shown: Words
    count: int
    summary: Words
    days: list[tuple[date, bool | None]] | None
    """For a yes or no: each day's answer, where a no outweighs a yes."""


def trends_of(care: Care, patient: Person, days: int) -> list[Trend]:
    """Of her plans first. Kinds that are neither a measure nor a yes or no have sections of their own."""
    planned = [care.site.plans[name].kind for name in patient.plans if name in care.site.plans]
    kinds = sorted(kinds_of(care.db, patient.id), key=lambda kind: [*planned, kind].index(kind))
    trends = (_trend(care, patient, kind, days) for kind in kinds)
    return sorted(filter(None, trends), key=lambda trend: trend.days is not None)


def _trend(care: Care, patient: Person, kind: str, days: int) -> Trend | None:
    last = next(iter(latest(care.db, patient.id, kind, 0, NEVER)), None)
    plan = readings.plan_for(care, patient, kind)
    if last is None or not ("yes" in last.values or (plan and plan.measure)):
        return None
    found = between(care.db, patient.id, kind, *charts.span(patient, days, care.now))
    answers, summary = None, say("console.readings.none-in-span")
    if "yes" in last.values:
        answers = _answers(care, patient, found, days)
        said = [answer for _, answer in answers]
        summary = say("console.readings.answers", yes=said.count(True), no=said.count(False), days=days)
    elif found:
        mean = readings.shown(patient, kind, mean_of(kind, found))
        summary = say("console.readings.mean", mean=mean, count=len(found))
        if outside := sum(bool(reading.severity) for reading in found):
            summary = say("console.readings.flagged", summary=summary, count=outside)
    shown = readings.shown(patient, kind, last.values if kind == "pulse" else last.values | {"pulse": None})
    return Trend(kind, readings.name_of_kind(care, kind), last, shown, len(found), summary, answers)


def _answers(care: Care, patient: Person, found: list[Reading], days: int) -> list[tuple[date, bool | None]]:
    today = local(care.now, patient.zone).date()
    answers: dict[date, bool] = {}
    for reading in found:
        day = local(reading.at, patient.zone).date()
        answers[day] = answers.get(day, True) and bool(reading.values.get("yes"))
    return [(day, answers.get(day)) for day in (today - timedelta(back) for back in reversed(range(days)))]


@section(order=10)
def trends(care: Care, patient: Person) -> str:
    days = days_shown()
    return render_template(
        "console/trends.html", patient=patient, trends=trends_of(care, patient, days), days=days
    )


@blueprint.get("/patients/<patient>/charts/<kind>.png")
def measure_chart(patient: Person, kind: str) -> Response:
    return Response(charts.png(look(), patient, kind, days_shown()) or abort(404), mimetype="image/png")


def _rows(
    care: Care, patient: Person, kinds: list[str], most: int, skip: int = 0
) -> list[tuple[Reading, Words]]:
    found = overview.readings_page(care.db, patient.id, kinds, most, skip)
    return [(reading, readings.describe(care, patient, reading)) for reading in found]


@section(order=70)
def recent_readings(care: Care, patient: Person) -> str | None:
    rows = _rows(care, patient, kinds_of(care.db, patient.id), RECENT)
    return render_template("console/recent_readings.html", patient=patient, rows=rows) if rows else None


@blueprint.get("/patients/<patient>/readings")
def all_readings(patient: Person) -> str:
    care, page, wanted = look(), page_number(), request.args.get("kind")
    kinds = {kind: readings.name_of_kind(care, kind) for kind in kinds_of(care.db, patient.id)}
    rows = _rows(care, patient, [kind for kind in kinds if wanted in (None, kind)], A_PAGE + 1, page * A_PAGE)
    shown = {"rows": rows[:A_PAGE], "page": page, "more": len(rows) > A_PAGE}
    return render_template("console/readings.html", patient=patient, kinds=kinds, wanted=wanted, **shown)


@blueprint.post("/patients/<patient>/readings/<int:id>/withdraw")
def withdraw_reading(patient: Person, id: int) -> Redirect:
    if row_of(READINGS, id).patient != patient.id:
        abort(404)
    with change("withdraw-reading", patient.id, detail=str(id)) as care:
        reading = READINGS.get(care.db, id)
        readings.withdraw(care, reading, me().name)
        named = readings.describe(care, patient, reading)
    return done(say("console.readings.now-withdrawn", reading=named), came_from())
