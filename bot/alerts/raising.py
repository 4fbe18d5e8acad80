"""Raising an alert. One lasting problem is one alert, whose level can rise."""

from typing import Any

from bot import outbox, questions
from bot.alerts import chain
from bot.alerts.taking import reopen
from bot.alerts.telling import log_step, name_of, tell_alerted, tell_patient
from bot.care import Care
from bot.store import alerts as store
from bot.store.alerts import ALERTS, Alert
from bot.store.people import Person
from bot.summaries.due import digest_is_due
from bot.times import DAY, MINUTE
from bot.wording import Words, moment, say

LEVELS = ("notice", "urgent", "emergency")
TIME_TO_ACT = 10 * MINUTE
"""A call for help that comes again this long after it was taken starts the chain again."""


def notice(care: Care, patient: Person | None, problem: str, reason: Words, again_after: float = 0) -> Alert:
    """For the console and the digest. Once the clinic has closed it, it rests for `again_after` seconds."""
    last = store.last_for(care.db, patient.id if patient else None, problem) if again_after else None
    if last and last.closed_at and last.closed_at > care.now - again_after:
        return last
    # One that rests for days is a lasting state, which a digest tells of once.
    data = {"lasting": True} if again_after > DAY else None
    return raise_alert(care, patient, "notice", problem, reason, data)


def raise_alert(
    care: Care,
    patient: Person | None,
    level: str,
    problem: str,
    reason: Words,
    data: dict[str, Any] | None = None,
) -> Alert:
    """Use `emergency` for that level, since it also speaks to the patient."""
    if level == "notice":
        digest_is_due(care, patient)
    id = patient.id if patient else None
    last = store.last_for(care.db, id, problem)
    if last is None or last.state == "closed":
        row = {"patient": id, "problem": problem, "level": level, "reason": reason, "data": data or {}}
        return _raised(care, ALERTS.add(care.db, **row, state="open", raised_at=care.now, seen_at=care.now))
    ALERTS.change(care.db, last.id, seen_at=care.now, times=last.times + 1)
    if LEVELS.index(level) > LEVELS.index(last.level):
        data = last.data | (data or {}) | {"was": {"level": last.level, "reason": last.reason}}
        ALERTS.change(care.db, last.id, level=level, reason=reason, data=data, raised_at=care.now)
        reopen(care, last)
        return _raised(care, last.id)
    if level == last.level:
        ALERTS.change(care.db, last.id, reason=reason)
    return ALERTS.get(care.db, last.id)


def _raised(care: Care, id: int) -> Alert:
    alert = ALERTS.get(care.db, id)
    log_step(care, id, "raised", alert.level)
    if alert.level != "notice":
        chain.start(care, alert)
    return alert


def emergency(
    care: Care,
    patient: Person,
    problem: str,
    reason: Words,
    data: dict[str, Any] | None = None,
    *,
    news: bool = True,
    answer: bool = True,
) -> Alert:
    """A patient has one emergency at a time.

    When she has one, those alerted hear the reason only if it is `news`. `answer` tells her again.
    """
    ids = [patient.id, *(data or {}).get("also", [])]
    alert = next(filter(None, (store.emergency_of(care.db, id) for id in ids)), None)
    if alert is None:
        # Contacts who are being asked about something urgent are not asked about her twice over.
        urgent = [other.problem for other in store.live_for(care.db, patient.id) if other.level == "urgent"]
        problem = urgent[-1] if urgent and problem not in urgent else problem
        alert, answer = raise_alert(care, patient, "emergency", problem, reason, data), True
        questions.drop_prompts(care, patient)
    else:
        alert = _called_again(care, alert, reason, news, answer)
    # On a call or a page, no answer would look as if nobody had heard.
    if answer or (care.incoming and care.incoming.live and outbox.is_speaking(care, patient)):
        key = "alerts.patient.taken" if alert.state == "taken" else "alerts.patient.reaching"
        key = "alerts.patient.on-her-behalf" if "caller" in (data or {}) and alert.state == "open" else key
        tell_patient(care, alert, say(key, taker=alert.taken_by or "", number=chain.ambulance(care, patient)))
    return alert


def _called_again(care: Care, alert: Alert, reason: Words, news: bool, answer: bool) -> Alert:
    log_step(care, alert.id, "again")
    # She has now asked herself, so a late "I am OK" to an earlier question must not end it.
    data = alert.data | {"by_silence": False}
    ALERTS.change(care.db, alert.id, seen_at=care.now, times=alert.times + 1, data=data)
    if news:
        ALERTS.change(care.db, alert.id, reason=reason)
    if alert.taken_at and alert.state == "taken" and care.now - alert.taken_at >= TIME_TO_ACT:
        reopen(care, alert)
        lead = say("alerts.called-again", at=moment(care.now, "time"), taker=alert.taken_by or "")
        chain.start(care, ALERTS.get(care.db, alert.id), lead)
    elif answer and (news or alert.state == "taken"):
        tell_alerted(care, alert, say("alerts.again", name=name_of(care, alert), reason=reason))
    return ALERTS.get(care.db, alert.id)
