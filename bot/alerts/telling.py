"""Who hears what of an alert."""

from collections.abc import Collection

from bot import outbox
from bot.care import Care
from bot.store import people
from bot.store.alerts import STEPS, Alert
from bot.store.people import Person
from bot.store.questions import about_alert
from bot.wording import Words, listed, say


def patients_of(care: Care, alert: Alert) -> list[Person]:
    """More than one when a call for help came from a phone that they share."""
    ids = [alert.patient, *alert.data.get("also", [])] if alert.patient else []
    found = people.with_ids(care.db, ids)
    return [found[id] for id in ids if id in found]


def name_of(care: Care, alert: Alert) -> Words:
    names: list[Words] = [patient.name for patient in patients_of(care, alert)]
    return listed(names, "or") if names else say("alerts.stranger", address=alert.data.get("address", ""))


def priority_of(alert: Alert) -> int:
    return outbox.EMERGENCY if alert.level == "emergency" else outbox.URGENT


def tell_alerted(
    care: Care, alert: Alert, words: Words, but: Collection[str | None] = (), by_call: bool = True
) -> None:
    """Everyone to whom the alert has gone out, once each."""
    ids = [q.person for q in about_alert(care.db, alert.id) if q.sent_at is not None and q.person not in but]
    for person in {p.line: p for p in people.with_ids(care.db, ids).values()}.values():
        extra = {} if by_call else {"refused": ["voice"]}
        outbox.send(care, person, words, outbox.URGENT, about=alert.patient, extra=extra)


def tell_patient(care: Care, alert: Alert, words: Words) -> None:
    for patient in patients_of(care, alert)[:1]:
        outbox.send(care, patient, words, priority_of(alert), lasts=3600)


def tell_clinic(care: Care, patient: Person | None, words: Words, priority: int = outbox.NOTICE) -> bool:
    """Her first clinic contact. False if she has none."""
    contacts = people.contacts_of(care.db, patient.id) if patient else people.clinics_for_all(care.db)
    clinic = next((contact for contact in contacts if contact.role == "clinic"), None)
    if clinic:
        outbox.send(care, clinic, words, priority, about=patient.id if patient else None)
    return clinic is not None


def tell_someone(care: Care, patient: Person, words: Words, priority: int = outbox.NOTICE) -> None:
    """The clinic, or her first contact where no clinic is listed."""
    if not tell_clinic(care, patient, words, priority):
        contacts = (
            contact for contact in people.contacts_of(care.db, patient.id) if contact.line != patient.line
        )
        if contact := next(contacts, None):
            outbox.send(care, contact, words, priority, about=patient.id)


def log_step(care: Care, alert: int, step: str, detail: str = "") -> None:
    STEPS.add(care.db, alert=alert, at=care.now, step=step, detail=detail)
