"""What a reading leads to. It meets the same rules however it came."""

from statistics import fmean

from bot import outbox, questions, safety
from bot.alerts import raising
from bot.alerts.chain import ambulance
from bot.care import Care
from bot.plans import Plan
from bot.readings import broken_limits, describe, describe_values, plan_for
from bot.store import readings
from bot.store.alerts import ALERTS, Alert, last_for, live_for
from bot.store.people import Person
from bot.store.questions import QUESTIONS
from bot.store.readings import Reading
from bot.times import DAY, HOUR, MINUTE, local
from bot.wording import Words, moment, say

FRESH = 12 * HOUR
"""Only a reading this recent starts an alarm."""
ONE_EPISODE = 3 * HOUR
SEVERE_SILENCE = 30 * MINUTE


def judge(care: Care, patient: Person, reading: Reading) -> bool:
    """True if the patient has been spoken to about it, so that it needs no other read-back."""
    plan = plan_for(care, patient, reading.kind)
    if plan is None:
        return False
    if "yes" in reading.values:
        _judge_answer(care, patient, plan, reading)
        return False
    for rule in (_week_mean, _gain, _days_total):
        rule(care, patient, plan, reading)
    if reading.severity == "severe" and reading.at >= care.now - FRESH:
        _severe(care, patient, plan, reading)
        return True
    if reading.severity:
        part, limit = min(broken_limits(care, patient, reading.kind, reading.values).items())
        side = "high" if limit.endswith(("from", "over")) else "low"
        reason = say(f"rules.{reading.severity}-earlier", **_named(care, patient, reading))
        _about(care, raising.notice(care, patient, f"{side}:{part}", reason, again_after=DAY), reading)
    if reading.severity != "severe":
        _end_episode(care, patient, reading)
    return False


def _named(care: Care, patient: Person, reading: Reading) -> dict[str, Words]:
    return {"reading": describe(care, patient, reading), "at": moment(reading.at)}


def _about(care: Care, alert: Alert, reading: Reading) -> None:
    """So that withdrawing the reading finds the alert, and what it said before."""
    alert = ALERTS.get(care.db, alert.id)
    if alert.state != "closed":
        ids = [*alert.data.get("readings", [])[-4:], reading.id]
        reasons = [*alert.data.get("reasons", [])[-4:], alert.reason]
        ALERTS.change(care.db, alert.id, data=alert.data | {"readings": ids, "reasons": reasons})


def _judge_answer(care: Care, patient: Person, plan: Plan, reading: Reading) -> None:
    level = plan.if_yes if reading.values["yes"] else plan.if_no
    if level != "nothing":
        reason = say("rules.answered", **_named(care, patient, reading))
        _about(care, raising.raise_alert(care, patient, level, f"plan:{plan.name}", reason), reading)


def _severe(care: Care, patient: Person, plan: Plan, reading: Reading) -> None:
    problem, named = f"severe:{reading.kind}", describe(care, patient, reading)
    recent = readings.latest(care.db, patient.id, reading.kind, reading.at - ONE_EPISODE, reading.at, 2)
    before = next((other for other in recent if other.id != reading.id), None)
    saved = say("rules.saved-severe", name=patient.name, reading=named)
    if before and before.severity == "severe":
        reason = say("rules.twice", reading=named, before=describe(care, patient, before))
        _about(care, raising.raise_alert(care, patient, "urgent", problem, reason), reading)
        told = [saved, say("rules.getting-someone", number=ambulance(care, patient))]
        if worry := safety.open_worry(care, patient, problem):
            questions.ask_again(care, worry, told[1])
            outbox.send(care, patient, saved, outbox.EMERGENCY)
        else:
            outbox.send(care, patient, told, outbox.EMERGENCY)
        return
    reason = say("rules.severe", reading=named)
    _about(care, raising.notice(care, patient, problem, reason), reading)
    why = [saved, plan.say("symptoms")]
    data = {"reading": reading.id, "then_measure": plan.name}
    safety.ask_safety(care, patient, problem, why, reason, wait=SEVERE_SILENCE, if_silent="urgent", data=data)


def _end_episode(care: Care, patient: Person, reading: Reading) -> None:
    """She has measured again unasked, and it is no longer severe."""
    worry = safety.open_worry(care, patient, f"severe:{reading.kind}")
    if worry and reading.at >= worry.asked_at:
        # Silence no longer matters, but she has not said that she is all right, and may yet say otherwise.
        data = {key: value for key, value in worry.data.items() if key not in ("then_measure", "reading")}
        QUESTIONS.change(care.db, worry.id, data=data)
        questions.finish(care, worry, "missed", care.now + HOUR)


def severe_episode(care: Care, patients: list[Person]) -> Alert | None:
    """A severe reading of the last hour that no better one has followed."""
    for alert in (alert for patient in patients for alert in live_for(care.db, patient.id)):
        prefix, _, kind = alert.problem.partition(":")
        if prefix == "severe" and alert.seen_at > care.now - HOUR:
            last = readings.latest(care.db, str(alert.patient), kind, care.now - FRESH, care.now)
            if not last or last[0].severity == "severe":
                return alert
    return None


def off_scale(care: Care, patient: Person, plan: Plan, shown: Words) -> None:
    """She says that her meter shows HI or LO. There is no number to store, and it is severe."""
    problem, reason = f"severe:{plan.kind}", say("rules.off-scale", plan=plan.say("name"), shown=shown)
    last = last_for(care.db, patient.id, problem)
    if last and last.state != "closed" and last.seen_at > care.now - ONE_EPISODE:
        raising.raise_alert(care, patient, "urgent", problem, reason)
        outbox.send(
            care, patient, say("rules.getting-someone", number=ambulance(care, patient)), outbox.URGENT
        )
        return
    raising.notice(care, patient, problem, reason)
    why = [say("rules.meter-shows", name=patient.name, shown=shown), plan.say("symptoms")]
    data = {"then_measure": plan.name}
    safety.ask_safety(care, patient, problem, why, reason, wait=SEVERE_SILENCE, if_silent="urgent", data=data)


def _week_mean(care: Care, patient: Person, plan: Plan, reading: Reading) -> None:
    bounds = {part: plan.limits_for(part, patient.limits).get("mean_from") for part in reading.values}
    high = {part: bound for part, bound in bounds.items() if bound}
    if not any((reading.values[part] or 0) >= bound for part, bound in high.items()):
        return
    problem = f"mean:{reading.kind}"
    last = last_for(care.db, patient.id, problem)
    if last and last.seen_at > care.now - 6 * HOUR:
        return
    week = readings.latest(care.db, patient.id, reading.kind, reading.at - 7 * DAY, reading.at, 60)
    days = len({local(other.at, patient.zone).date() for other in week})
    if days < 5 and (days < 3 or len(week) < 12):
        return
    means = {part: round(fmean(r.values[part] for r in week if r.values[part])) for part in _filled(week)}
    if any(means.get(part, 0) >= bound for part, bound in high.items()):
        mean = describe_values(care, patient, reading.kind, means)
        raising.notice(care, patient, problem, say("rules.mean", reading=mean, count=len(week)), 7 * DAY)


def _filled(week: list[Reading]) -> set[str]:
    return {part for reading in week for part, value in reading.values.items() if value}


def _gain(care: Care, patient: Person, plan: Plan, reading: Reading) -> None:
    for part, value in reading.values.items():
        bounds = plan.limits_for(part, patient.limits)
        if "gain_over" not in bounds or value is None:
            continue
        # Half a day more, since nobody weighs at the same minute each morning.
        since = reading.at - (bounds.get("gain_days", 3) + 0.5) * DAY
        earlier = readings.latest(care.db, patient.id, reading.kind, since, reading.at, 60)
        lowest = min(earlier, key=lambda other: other.values[part] or value)
        if round(value - (lowest.values[part] or value), 3) > bounds["gain_over"]:
            before = {"before": describe(care, patient, lowest), "since": moment(lowest.at, "date")}
            reason = say("rules.gain", reading=describe(care, patient, reading), **before)
            _about(care, raising.notice(care, patient, f"gain:{reading.kind}", reason, DAY), reading)


def _days_total(care: Care, patient: Person, plan: Plan, reading: Reading) -> None:
    """An upper limit that the clinic has set, as on drinks in heart or kidney failure."""
    for part, value in reading.values.items():
        if value is not None and value > plan.limits_for(part, patient.limits).get("most", value):
            reason = say("rules.notice-earlier", **_named(care, patient, reading))
            _about(care, raising.notice(care, patient, f"high:{part}", reason, DAY), reading)
