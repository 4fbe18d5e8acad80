"""Advice, reminders and appointment notices that the clinic sends, now or at a set time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from bot import appointments, outbox, prompts
from bot.care import Care
from bot.deadlines import deadline
from bot.staff import Declined
from bot.store import people
from bot.store import sendings as store
from bot.store.deadlines import Due
from bot.store.people import Person
from bot.store.sendings import SENDINGS, Sending
from bot.times import DAY, MINUTE, instant, when_awake
from bot.wording import Words, say

KINDS = ("reminder", "appointment", "advice")
LONGEST = 600
FURTHEST = 366 * DAY
TOO_LATE = DAY


@dataclass(frozen=True)
class Order:
    """Its times are wall times, which each patient reads on her own clock."""

    kind: str
    text: str
    """The nurse's words, or a reminder's plan."""
    appointment: datetime | None = None
    send: datetime | None = None
    """None for now."""
    wakes: bool = False
    """It goes even in her quiet hours, as the answer to something that she has just asked must."""

    def appointment_at(self, patient: Person) -> float | None:
        return _instant(self.appointment, patient) if self.appointment else None

    def asked_for(self, care: Care, patient: Person) -> float:
        return _instant(self.send, patient) if self.send else care.now

    def send_at(self, care: Care, patient: Person) -> float:
        at = self.asked_for(care, patient)
        return at if self.wakes else when_awake(at, patient.zone)


def _instant(wall: datetime, patient: Person) -> float:
    return instant(wall.date(), wall.time(), patient.zone)


def check(care: Care, order: Order, patients: Sequence[Person]) -> None:
    plan = care.site.plans.get(order.text)
    if order.kind not in KINDS or (order.kind == "reminder" and (plan is None or plan.asks == "nothing")):
        raise Declined("choose-what")
    if len(order.text) > LONGEST or (order.kind == "advice" and not order.text):
        raise Declined("text-length", most=LONGEST)
    if (order.kind == "appointment") != bool(order.appointment):
        raise Declined("no-appointment")
    for patient in {patient.timezone: patient for patient in patients}.values():
        send_at, appointment_at = order.asked_for(care, patient), order.appointment_at(patient)
        if not all(care.now - MINUTE <= at < care.now + FURTHEST for at in (send_at, appointment_at) if at):
            raise Declined("time")
        if appointment_at and appointment_at <= order.send_at(care, patient):
            raise Declined("after-appointment")


def obstacle(care: Care, patient: Person, kind: str) -> str | None:
    """Why it would not reach her. A paused patient is asked no plan's question, but may be told things."""
    if patient.status == "discharged" or (patient.status == "paused" and kind == "reminder"):
        return patient.status
    if people.opted_out(care.db, patient.line):
        return "opted-out"
    return None if outbox.routes(care, patient) else "no-route"


def words_of(care: Care, order: Order, patient: Person) -> Words:
    if order.kind == "reminder":
        question = prompts.question_of(care.site.plans[order.text], patient)
        return say("conversation.prompt", name=patient.name, question=question)
    if at := order.appointment_at(patient):
        return appointments.notice_of(patient, at, order.text)
    return _advice(patient, order.text)


def _advice(patient: Person, text: str) -> Words:
    return say("sendings.advice", name=patient.name, text=text)


def place(care: Care, order: Order, patients: Sequence[Person], batch: str, by: str) -> bool:
    """False if that batch was placed before, as by a second click."""
    if store.of_batch(care.db, batch):
        return False
    rows = (
        (p.id, batch, order.kind, order.text, order.appointment_at(p), order.send_at(care, p), by)
        for p in patients
    )
    store.add(care.db, rows)
    SEND.set_many(care, ((str(sending.id), sending.send_at) for sending in store.of_batch(care.db, batch)))
    return True


def cancel(care: Care, batch: str) -> list[Sending]:
    """Gives those that had yet to go."""
    waiting = [sending for sending in store.of_batch(care.db, batch) if sending.state == "waiting"]
    for sending in waiting:
        SENDINGS.change(care.db, sending.id, state="cancelled")
        SEND.cancel(care, sending.id)
    return waiting


@deadline("sending")
def SEND(care: Care, due: Due) -> None:
    sending = SENDINGS.find(care.db, int(due.subject))
    if sending is None or sending.state != "waiting":
        return
    patient, is_late = care.person(sending.patient), care.now - sending.send_at > prompts.TOO_LATE
    if is_late and (morning := when_awake(care.now, patient.zone)) > care.now:
        # An outage must not carry it into the night.
        SEND.set(care, sending.id, morning)
    elif _is_wanted(care, sending, patient):
        SENDINGS.change(care.db, sending.id, state="sent")
        _send(care, sending, patient)
    else:
        SENDINGS.change(care.db, sending.id, state="skipped")


def _is_wanted(care: Care, sending: Sending, patient: Person) -> bool:
    if sending.kind == "reminder" and sending.text not in care.site.plans:
        return False
    stale_at = sending.appointment_at or sending.send_at + TOO_LATE
    return care.now < stale_at and obstacle(care, patient, sending.kind) is None


def _send(care: Care, sending: Sending, patient: Person) -> None:
    if sending.kind == "reminder":
        prompts.ask_plan(care, patient, care.site.plans[sending.text], at_once=True)
    elif sending.kind == "appointment":
        appointments.announce(care, sending)
    else:
        is_for_her_alone = store.is_alone(care.db, sending)
        priority = outbox.REPLY if is_for_her_alone else outbox.NOTICE
        outbox.send(care, patient, _advice(patient, sending.text), priority)
