"""Steps, activity, wear time and falls on the patient's page."""

from flask import Response, abort, render_template

from analysis.chart import chart_png
from bot.care import Care
from bot.steps import charts, days, progress
from bot.store import incidents
from bot.store.people import Person
from bot.times import DAY, NEVER, start_of_day
from handlers.web.console.frame import blueprint, days_shown, look, section

LISTED = 7


@section(order=40)
def steps(care: Care, patient: Person) -> str | None:
    span = days_shown()
    found = {day.date: day for day in days.recent(care, patient, span)}
    if not found and progress.PLAN not in patient.plans:
        return None
    today, targets = days.today(care, patient), progress.targets(care, patient)
    listed = [
        (start_of_day(care.now, patient.zone, -back), found.get(today - back * days.ONE_DAY))
        for back in range(LISTED)
    ]
    return render_template(
        "console/steps.html",
        patient=patient,
        span=span,
        parts=dict.fromkeys(("steps", "worn", *targets)) if any(d.is_worn for d in found.values()) else (),
        listed=listed if found else [],
        falls=incidents.between(care.db, patient.id, "fall", care.now - span * DAY, NEVER)[::-1][:10],
    )


@blueprint.get("/patients/<patient>/steps/<part>.png")
def steps_chart(patient: Person, part: str) -> Response:
    is_known = part in (*charts.SIGNS, *days.ACTIVITIES)
    chart = charts.chart_of(look(), patient, part, days_shown()) if is_known else None
    return Response(chart_png(chart), mimetype="image/png") if chart else abort(404)
