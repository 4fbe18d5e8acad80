"""A patient's last seven days, in a few words."""

from statistics import fmean

from bot.care import Care
from bot.measures import Values, measures
from bot.readings import describe_values, name_of_kind
from bot.routine.days import week_of_nights
from bot.steps.progress import week_lines as steps_lines
from bot.store import readings
from bot.store.people import Person
from bot.store.readings import Reading
from bot.times import DAY
from bot.water.summary import week_of_water
from bot.wording import Words, say


def week_in_words(care: Care, patient: Person) -> Words:
    lines = list(lines_by_kind(care, patient).values())
    return [say("week.title", name=patient.name), *(lines or [say("week.none")])]


def lines_by_kind(care: Care, patient: Person) -> dict[str, Words]:
    lines = {}
    for kind in readings.kinds_of(care.db, patient.id):
        week = readings.between(care.db, patient.id, kind, care.now - 7 * DAY, care.now)
        if week and kind != "check-in":
            lines[kind] = _line(care, patient, kind, week)
    if steps := steps_lines(care, patient):
        lines["steps"] = list(steps)
    at_home = {"water": week_of_water(care, patient), "nights": week_of_nights(care, patient)}
    return lines | {kind: line for kind, line in at_home.items() if line}


def _line(care: Care, patient: Person, kind: str, week: list[Reading]) -> Words:
    if "yes" in week[0].values:
        yes = sum(reading.values["yes"] for reading in week)
        return say("week.answers", name=name_of_kind(care, kind), yes=yes, count=len(week))
    mean = describe_values(care, patient, kind, mean_of(kind, week))
    return say("week.mean" if len(week) > 1 else "week.one", reading=mean, count=len(week))


def mean_of(kind: str, week: list[Reading]) -> Values:
    decimals = {part.name: part.decimals for part in measures()[kind].parts} if kind in measures() else {}
    given = {
        part: [r.values[part] for r in week if r.values.get(part) is not None] for part in week[0].values
    }
    return {
        part: round(fmean(values), decimals.get(part, 1)) if values else None
        for part, values in given.items()
    }
