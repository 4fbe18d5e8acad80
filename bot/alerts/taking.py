"""Someone takes an alert, is asked later whether all is well, and closes it."""

from bot import questions
from bot.alerts import chain
from bot.alerts.telling import log_step, name_of, tell_alerted, tell_patient
from bot.care import Care
from bot.deadlines import deadline
from bot.store.alerts import ALERTS, Alert
from bot.store.deadlines import Due
from bot.store.people import PEOPLE, Person
from bot.store.questions import QUESTIONS, about_alert
from bot.times import HOUR, MINUTE
from bot.wording import Words, say

FOLLOW_UP_AFTER = 30 * MINUTE
CODE_KEPT = 12 * HOUR
"""An alert's number is given to no other for this long, so that a late reply finds its own alert."""


def take(care: Care, alert: Alert, by: str, contact: Person | None = None) -> bool:
    """False if it was not open. Staff take it with no `contact`, and the clinic's line is followed up."""
    if alert.state != "open":
        return False
    clinics = (person for link in chain.links_of(care, alert) for person in link if person.role == "clinic")
    taker = contact or next(clinics, None)
    ALERTS.change(care.db, alert.id, state="taken", taker=taker and taker.id, taken_by=by, taken_at=care.now)
    log_step(care, alert.id, "taken", by)
    if alert.level == "notice":
        return True
    _end_questions(care, alert)
    FOLLOW_UP.set(care, alert.id, care.now + FOLLOW_UP_AFTER)
    told = say("alerts.taken", taker=by, name=name_of(care, alert))
    tell_alerted(care, alert, told, but=[contact.id] if contact else [], by_call=False)
    if alert.patient:
        number = chain.ambulance(care, care.person(alert.patient))
        tell_patient(care, alert, say("alerts.patient.taken", taker=by, number=number))
    return True


def close(care: Care, alert: Alert, by: str, note: str = "", tell: Words = "") -> None:
    """Those who were alerted and are still waiting hear that it is over; `tell` is told to them all."""
    if alert.state == "closed" or _stands_despite_a_call(care, alert):
        return
    ALERTS.change(care.db, alert.id, state="closed", closed_by=by, closed_at=care.now, note=note)
    log_step(care, alert.id, "closed", by)
    _end_questions(care, alert)
    if tell or alert.state == "open":
        tell_alerted(care, alert, tell or say("alerts.closed", by=by, name=name_of(care, alert)))


def _stands_despite_a_call(care: Care, alert: Alert) -> bool:
    """Caller ID can be forged, so nothing keyed on a call to us ends an alarm."""
    incoming = care.incoming
    if alert.level == "notice" or incoming is None or incoming.channel != "voice" or incoming.proven:
        return False
    if not (data := ALERTS.get(care.db, alert.id).data).get("rang_us"):
        ALERTS.change(care.db, alert.id, data=data | {"rang_us": True})
        tell_alerted(care, alert, say("calls.rang-us", name=name_of(care, alert)))
    return True


def withdraw_call(care: Care, alert: Alert, by: str, tell: Words) -> None:
    """A call for help was a mistake. Whatever was wrong before it is still wrong."""
    if not (was := alert.data.get("was")):
        close(care, alert, by, "withdrawn", tell)
        return
    tell_alerted(care, alert, tell)
    reopen(care, alert)
    ALERTS.change(care.db, alert.id, **was, data={k: v for k, v in alert.data.items() if k != "was"})
    log_step(care, alert.id, "lowered", was["level"])
    if was["level"] == "urgent":
        chain.start(care, ALERTS.get(care.db, alert.id))


def reopen(care: Care, alert: Alert) -> None:
    if alert.state == "taken":
        log_step(care, alert.id, "reopened")
    ALERTS.change(care.db, alert.id, state="open", taker=None, taken_by=None, taken_at=None)
    _end_questions(care, alert)


def give_back(care: Care, alert: Alert, why: str) -> None:
    """The taker has said that all is not well, or has said nothing. `why` is a key of alerts.toml."""
    if alert.state == "taken":
        reopen(care, alert)
        lead = say(f"alerts.{why}", taker=alert.taken_by or "")
        chain.restart_after(care, ALERTS.get(care.db, alert.id), alert.taker, lead)


def _end_questions(care: Care, alert: Alert) -> None:
    for timer in (chain.NEXT, FOLLOW_UP):
        timer.cancel(care, alert.id)
    for question in about_alert(care.db, alert.id):
        if question.state == "open":
            QUESTIONS.change(care.db, question.id, data=question.data | {"ended_at": care.now})
        if question.until > care.now:
            state = "ended" if question.state == "open" else question.state
            questions.finish(care, question, state, care.now + CODE_KEPT)


@deadline("alert-follow-up", pressing=True)
def FOLLOW_UP(care: Care, due: Due) -> None:
    alert = ALERTS.find(care.db, int(due.subject))
    if alert is None or alert.state != "taken":
        return
    if taker := PEOPLE.find(care.db, alert.taker):
        data = {"code": chain.code_for(care, alert, taker), "patient": alert.patient or alert.problem}
        questions.ask(care, taker, "follow-up", alert=alert.id, data=data)
    else:
        give_back(care, alert, "no-word")
