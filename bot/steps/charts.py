"""Her steps by the day, with the hours that the sensor was worn."""

from datetime import datetime, time

from analysis.chart import Chart, Series
from bot.care import Care
from bot.charts import is_day_first
from bot.steps import days, progress
from bot.steps.days import ONE_DAY, Day
from bot.store.people import Person
from bot.times import HOUR

SIGNS = {"steps": "", "worn": "h"}


def chart_of(care: Care, patient: Person, part: str, count: int = 7) -> Chart | None:
    """`part` is steps, worn, or one of the activities. None where the sensor was worn on none of the days."""
    found = [day for day in days.recent(care, patient, count) if day.is_worn]
    if not found:
        return None
    end = datetime.combine(days.today(care, patient) + ONE_DAY, time())
    points = [(datetime.combine(day.date, time(12)), _value(day, part)) for day in found]
    target = progress.targets(care, patient).get(part)
    limits, sign = [target] if target else [], SIGNS.get(part, "min")
    return Chart(
        [Series(points, "bars")], end - count * ONE_DAY, end, limits, sign, is_day_first(care, patient)
    )


def _value(day: Day, part: str) -> float:
    return day.seconds["worn"] / HOUR if part == "worn" else day.done(part)
