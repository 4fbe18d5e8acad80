"""Her steps by the day, with the hours that the sensor was worn."""

from datetime import datetime, time
from typing import Any

from analysis.chart import Chart, Series
from bot.care import Care
from bot.channels.mail_chart import chart_as_data
from bot.charts import is_day_first
from bot.steps import days, progress
from bot.steps.days import ONE_DAY, Day
from bot.store.people import Person
from bot.times import HOUR
from bot.wording import Words, say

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


def for_a_summary(care: Care, patient: Person) -> list[tuple[Words, dict[str, Any]]]:
    """Each chart under its caption. Steps never go without the hours worn."""
    found = {part: chart_of(care, patient, part) for part in SIGNS}
    return [(say(f"steps.console.chart.{part}"), chart_as_data(c)) for part, c in found.items() if c]


def _value(day: Day, part: str) -> float:
    return day.seconds["worn"] / HOUR if part == "worn" else day.done(part)
