"""Her week's drinking in a line."""

from statistics import fmean

from bot.care import Care
from bot.store.people import Person
from bot.water.days import drinking
from bot.wording import Words, say


def week_of_water(care: Care, patient: Person) -> Words:
    """Only whole days that the pot watched count, so that a silent balance never reads as thirst."""
    found = drinking(care, patient, days_back=7)
    days = [day for day in list(found.days.values())[:-1] if day.watched] if found else []
    if not days:
        return ""
    return say("water.week", ml=round(fmean(sum(day.by_hour) for day in days) / 10) * 10, days=len(days))
