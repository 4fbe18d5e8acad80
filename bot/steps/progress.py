"""How she is doing: against the clinic's targets each evening, over the week, and against her usual self."""

from statistics import fmean, median

from bot import outbox
from bot.alerts import raising
from bot.care import Care
from bot.deadlines import deadline
from bot.plans import time_of_day
from bot.steps import days
from bot.steps.days import ACTIVITIES, ONE_DAY, Day
from bot.store import alerts
from bot.store.deadlines import Due
from bot.store.people import PEOPLE, Person
from bot.summaries.due import summary_is_due
from bot.times import DAY, HOUR, next_time
from bot.wording import Words, say

PLAN = "steps"
EVENING = ["19:00"]
LASTING, USUAL = 7, 28
"""Days that are compared with the days before them."""
LEAST_LASTING, LEAST_USUAL = 5, 7
DECLINE = 0.7


def targets(care: Care, patient: Person) -> dict[str, int]:
    """Steps, and minutes of each kind of activity, a day."""
    plan = care.site.plans[PLAN]
    found = {part: plan.limits_for(part, patient.limits).get("target") for part in ("steps", *ACTIVITIES)}
    return {part: round(target) for part, target in found.items() if target}


def day_in_words(care: Care, patient: Person, day: Day) -> Words:
    goals = targets(care, patient)
    return [
        *(_against(part, day.done(part), goals.get(part)) for part in dict.fromkeys(("steps", *goals))),
        "" if day.is_whole else say("steps.partly-worn", time=duration(day.minutes("worn"))),
    ]


def duration(minutes: int) -> Words:
    return (
        say("steps.minutes", count=max(minutes, 1))
        if minutes < 120
        else say("steps.hours", count=round(minutes / 60))
    )


def _against(part: str, done: int, target: int | None) -> Words:
    amount = say(f"steps.amount.{part}", count=done)
    key = "steps.no-target" if target is None else "steps.reached" if done >= target else "steps.towards"
    return say(key, amount=amount, target=target or 0)


def week_lines(care: Care, patient: Person) -> list[Words]:
    """Days on which the sensor was hardly worn are left out of the mean, and the words say so."""
    week = [day for day in days.recent(care, patient, 7) if day.is_worn]
    whole = [day for day in week if day.is_whole and day.date < days.today(care, patient)]
    if not week:
        return []
    if not whole:
        time = duration(sum(day.minutes("worn") for day in week))
        return [say("steps.week-partly", count=sum(day.steps for day in week), time=time)]
    goals = targets(care, patient)
    means = {part: round(fmean(day.done(part) for day in whole)) for part in ("steps", *goals)}
    lines = [_against(part, mean, goals.get(part)) for part, mean in means.items()]
    return [say("steps.week", days=len(whole)), *lines]


@deadline(days.REVIEW.kind)
def _review(care: Care, due: Due) -> None:
    patient = PEOPLE.find(care.db, due.subject)
    if patient is None or patient.status != "active":
        return
    if PLAN in patient.plans and TELL.due_at(care, patient.id) is None:
        times = map(time_of_day, patient.times.get(PLAN) or EVENING)
        TELL.set(care, patient.id, next_time(care.now, times, patient.zone))
    summary_is_due(care, patient)
    _look_for_decline(care, patient)


@deadline("steps-evening")
def TELL(care: Care, due: Due) -> None:
    """On a day when the sensor was not worn she hears nothing, and so is never told that she did nothing."""
    patient = PEOPLE.find(care.db, due.subject)
    if not patient or patient.status != "active" or PLAN not in patient.plans or care.now > due.due_at + HOUR:
        return
    for day in days.recent(care, patient, 1):
        if day.is_worn and outbox.routes(care, patient):
            words = [say("steps.today", name=patient.name), day_in_words(care, patient, day)]
            outbox.send(care, patient, words, outbox.PROMPT, lasts=HOUR)


def _look_for_decline(care: Care, patient: Person) -> None:
    last = alerts.last_for(care.db, patient.id, "fewer-steps")
    if last and last.seen_at > care.now - DAY:
        return
    today = days.today(care, patient)
    since = today - LASTING * ONE_DAY
    whole = [
        day for day in days.between(care, patient, since - USUAL * ONE_DAY, today - ONE_DAY) if day.is_whole
    ]
    usual, lately = [day for day in whole if day.date < since], [day for day in whole if day.date >= since]
    if len(usual) < LEAST_USUAL:
        return
    before, pace = median(day.steps for day in usual), median(map(_steps_a_second_worn, usual))
    # Fewer steps in fewer hours of wear are no decline.
    low = [
        day for day in lately if day.steps < DECLINE * before and _steps_a_second_worn(day) < DECLINE * pace
    ]
    if len(low) >= LEAST_LASTING:
        now = round(median(day.steps for day in low))
        reason = say("steps.decline", count=now, days=len(low), usual=round(before))
        raising.notice(care, patient, "fewer-steps", reason, again_after=14 * DAY)


def _steps_a_second_worn(day: Day) -> float:
    return day.steps / day.seconds["worn_by_day"]
