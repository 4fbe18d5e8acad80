"""The page that a link opens on, and a page for each measure."""

import re
from dataclasses import dataclass

from flask import Response, abort, request

from bot import charts
from bot.alerts.offers import headline, state_of
from bot.conversation.on_page import open_question
from bot.measures import measures
from bot.readings import name_of_kind, shown
from bot.steps import days as step_days
from bot.store import readings
from bot.store.alerts import ALERTS, Alert
from bot.store.readings import Reading
from bot.times import DAY, start_of_day
from bot.week import lines_by_kind
from bot.wording import Words, moment, say
from handlers.web.phone.guard import Visit, blueprint, page, picture, visit

SPANS = (7, 30, 90)
# What keeps a page within 20 kB.
MOST_KINDS, MOST_GRAPHS, MOST_LISTED = 12, 2, 14


@dataclass(frozen=True)
class Shown:
    kind: str
    name: str
    figures: list[tuple[str, bool]]
    """The pieces of the value, and whether each is a number, to be set large."""
    pulse: float | None
    when: str
    severity: str


def is_asked(here: Visit) -> bool:
    question = open_question(here.care, here.patient) if here.is_own else None
    return question is not None and question.kind != "menu"


@blueprint.get("/", strict_slashes=False)
def opening() -> Response:
    here = visit()
    alert = ALERTS.find(here.care.db, here.link.alert)
    latest = _latest(here, alert) if here.sees_readings else []
    spans = ((reading.kind, _span_for(here, reading)) for reading in latest if _has_graph(reading))
    return page(
        "phone/opening.html",
        say("phone.readings", name=here.patient.name) if here.sees_readings else here.patient.name,
        alert=alert and _alert_lines(here, alert),
        latest=[_shown(here, reading) for reading in latest],
        graphs=dict([(kind, days) for kind, days in spans if days][:MOST_GRAPHS]),
        has_steps=here.sees_readings and bool(step_days.recent(here.care, here.patient, 7)),
        week=_rest_of_week(here) if here.sees_readings else [],
        is_asked=is_asked(here),
    )


@blueprint.get("/readings/<kind>")
def one_kind(kind: str) -> Response:
    here = visit()
    last = _last(here, kind)
    days = _days() or _span_for(here, last) or SPANS[0]
    span = charts.span(here.patient, days, here.care.now)
    found = readings.latest(here.care.db, here.patient.id, kind, *span, MOST_LISTED)
    name = here.words(name_of_kind(here.care, kind))
    return page(
        "phone/measure.html",
        say("phone.measure", name=name),
        last=_shown(here, last),
        days=days,
        spans=SPANS,
        has_graph=bool(found) and _has_graph(last),
        listed=[_shown(here, reading) for reading in found],
    )


@blueprint.get("/graph/<kind>.gif")
def graph(kind: str) -> Response:
    here = visit()
    return picture(charts.gif(here.care, here.patient, _last(here, kind).kind, _days() or SPANS[0]))


def _days() -> int | None:
    return next((days for days in SPANS if str(days) == request.args.get("days")), None)


def _kinds(here: Visit) -> list[str]:
    return [kind for kind in readings.kinds_of(here.care.db, here.patient.id) if kind != "check-in"]


def _newest(here: Visit, kind: str) -> list[Reading]:
    return readings.latest(here.care.db, here.patient.id, kind, 0, here.care.now + DAY)


def _last(here: Visit, kind: str) -> Reading:
    found = _newest(here, kind) if kind in _kinds(here) else []
    return found[0] if found else abort(404)


def _latest(here: Visit, alert: Alert | None) -> list[Reading]:
    """What the alert is about, then this week's measures in the order of her plans, and then the rest."""
    plans, week = here.care.site.plans, here.care.now - 7 * DAY
    hers = [plans[name].kind for name in here.patient.plans if name in plans]

    def order(reading: Reading) -> tuple[object, ...]:
        is_alerted = alert is not None and alert.problem.endswith(f":{reading.kind}")
        place = hers.index(reading.kind) if reading.kind in hers else len(hers)
        return not is_alerted, reading.at < week, not _has_graph(reading), place, -reading.at

    return sorted((r for kind in _kinds(here) for r in _newest(here, kind)), key=order)[:MOST_KINDS]


def _rest_of_week(here: Visit) -> list[str]:
    """What her devices tell that is no reading, such as her steps."""
    kinds, lines = _kinds(here), lines_by_kind(here.care, here.patient)
    return here.words([line for kind, line in lines.items() if kind not in kinds]).splitlines()


def _has_graph(reading: Reading) -> bool:
    return any(type(value) in (int, float) for value in reading.values.values())


def _span_for(here: Visit, last: Reading) -> int | None:
    """The shortest that holds her last reading."""
    return next((d for d in SPANS if last.at >= charts.span(here.patient, d, here.care.now)[0]), None)


def _shown(here: Visit, reading: Reading) -> Shown:
    has_own_line = reading.kind != "pulse" and reading.kind in measures()
    values = {part: v for part, v in reading.values.items() if not (has_own_line and part == "pulse")}
    pieces = re.split(r"(\d[\d./]*)", here.words(shown(here.patient, reading.kind, values)))
    figures = [(piece, bool(n % 2) or len(pieces) == 1) for n, piece in enumerate(pieces) if piece]
    name = here.words(say("phone.measure", name=name_of_kind(here.care, reading.kind)))
    pulse = reading.values.get("pulse") if has_own_line else None
    return Shown(reading.kind, name, figures, pulse, here.words(_when(here, reading.at)), reading.severity)


def _when(here: Visit, at: float) -> Words:
    now, zone = here.care.now, here.reader.zone
    for day, back in (("today", 0), ("yesterday", -1)):
        if start_of_day(now, zone, back) <= at < start_of_day(now, zone, back + 1):
            return say(f"phone.{day}", at=moment(at, "time"))
    return moment(at) if at > now - 300 * DAY else moment(at, "dated")


def _alert_lines(here: Visit, alert: Alert) -> dict[str, str]:
    # One that has sunk to a notice is the clinic's matter, and its reason was never sent to this contact.
    if alert.level == "notice":
        return {"state": here.words(say("alerts.over", name=here.patient.name))}
    state = say("phone.alert.open") if alert.state == "open" else state_of(here.care, alert)
    lines = {"headline": here.words(headline(here.care, alert)), "state": here.words(state)}
    return lines if alert.state == "closed" else lines | {"live": "yes", "phone": here.patient.phone}
