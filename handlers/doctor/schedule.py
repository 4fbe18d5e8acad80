"""Whether the week's prompts can go out in time at the sending rate."""

import math
from collections import Counter
from collections.abc import Iterator

from bot import prompts
from bot.care import Care
from bot.channels import Channel
from bot.segments import segments
from bot.store.people import Person, on_some_plan
from bot.times import DAY, HOUR, MINUTE, iso
from bot.wording import render
from handlers.doctor.finding import Finding

COMFORTABLE = 15 * MINUTE


def check_schedule(care: Care, channel: Channel) -> Iterator[Finding]:
    load = _load(care, channel)
    if not (load and channel.per_second):
        return
    wait, at = _longest_wait(load, channel.per_second)
    words = f"the prompts due at {iso(at)} take {math.ceil(wait / MINUTE)} min to go out by {channel.name}"
    if wait <= COMFORTABLE:
        yield Finding("ok", "schedule", words)
        return
    mend = "spread the patients' times"
    if channel.name == "sms":
        rate = channel.per_second
        while _longest_wait(load, rate)[0] > COMFORTABLE:
            rate *= 1.1
        mend += f", or get a faster number and set TELECARE_SMS_PER_SECOND to {math.ceil(rate)}"
    yield Finding("problem" if wait > HOUR else "warning", "schedule", f"{words}; {mend}")


def _load(care: Care, channel: Channel) -> Counter[float]:
    """What is handed over for the prompts of each instant, with a read-back of each answer by text."""
    alike: dict[str, tuple[Person, int]] = {}
    for patient in on_some_plan(care.db):
        if _channel_of(care, patient) == channel.name:
            key = repr((patient.plans, patient.times, patient.timezone, patient.language, patient.units))
            alike[key] = patient, alike.get(key, (patient, 0))[1] + 1
    load: Counter[float] = Counter()
    for patient, count in alike.values():
        for plan in (care.site.plans[name] for name in patient.plans if name in care.site.plans):
            question = render(prompts.question_of(plan, patient), patient.language)
            cost, at = segments(question) + 1 if channel.name == "sms" else 1, care.now
            while plan.times and (at := prompts.next_prompt(plan, patient, at)) < care.now + 7 * DAY:
                load[at] += cost * count
    return load


def _channel_of(care: Care, patient: Person) -> str | None:
    hers = {"sms": patient.phone, "email": patient.email, "voice": patient.phone}
    return next(
        (name for name in (patient.channel, *hers) if hers.get(name) and name in care.site.channels), None
    )


def _longest_wait(load: Counter[float], per_second: float) -> tuple[float, float]:
    """And the instant whose prompts wait so long."""
    free_at, longest = 0.0, (0.0, 0.0)
    for at in sorted(load):
        free_at = max(free_at, at) + load[at] / per_second
        if free_at - at > longest[0] + 1e-3:
            longest = free_at - at, at
    return longest
