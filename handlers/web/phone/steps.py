"""Her steps today and over the week, with the hours that the sensor was worn."""

from flask import Response, abort

from analysis.chart import chart_gif
from bot.steps import charts, days, progress
from bot.wording import say
from handlers.web.phone.guard import blueprint, page, picture, visit


@blueprint.get("/steps")
def steps() -> Response:
    care, patient = visit().care, visit().patient
    today = [
        progress.day_in_words(care, patient, day) for day in days.recent(care, patient, 1) if day.is_worn
    ]
    week = progress.week_lines(care, patient)
    return page("phone/steps.html", say("steps.console.title"), today=today, week=week)


@blueprint.get("/steps/<any(steps, worn):part>.gif")
def steps_graph(part: str) -> Response:
    return picture(chart_gif(charts.chart_of(visit().care, visit().patient, part) or abort(404)))
