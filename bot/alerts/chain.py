"""Going down a patient's contacts, and round again, until one of them takes the alert."""

from collections.abc import Collection
from itertools import count

from bot import questions
from bot.alerts.telling import log_step, patients_of, tell_patient
from bot.care import Care
from bot.deadlines import deadline
from bot.places import emergency_number
from bot.store import people
from bot.store.alerts import ALERTS, Alert
from bot.store.deadlines import Due
from bot.store.people import Person
from bot.store.questions import QUESTIONS, Question, about_alert
from bot.times import MINUTE
from bot.wording import Words, say

WAIT = {"emergency": 3 * MINUTE, "urgent": 30 * MINUTE}
TOO_LONG = 10 * MINUTE


def links_of(care: Care, alert: Alert) -> list[list[Person]]:
    """The first family contact and the clinic together, and then each of the others."""
    patients = patients_of(care, alert)
    contacts = [contact for patient in patients for contact in people.contacts_of(care.db, patient.id)]
    by_line: dict[str, Person] = {}
    for contact in contacts if patients else people.clinics_for_all(care.db):
        by_line.setdefault(contact.line, contact)
    away = {patient.line for patient in patients}
    chain = [contact for contact in by_line.values() if contact.line not in away]
    # Someone who raised the alarm knows of it, and comes last.
    chain.sort(key=lambda contact: contact.line == alert.data.get("caller"))
    family = [contact for contact in chain if contact.role != "clinic"]
    first = family[:1] + [contact for contact in chain if contact.role == "clinic"][:1]
    return [link for link in [first, *([contact] for contact in chain if contact not in first)] if link]


def start(care: Care, alert: Alert, lead: Words = "") -> None:
    _offer_from(care, alert, 0, (), lead)
    if alert.level == "emergency":
        STILL_WAITING.set(care, alert.id, care.now + TOO_LONG)


def restart_after(care: Care, alert: Alert, taker: str | None, lead: Words) -> None:
    links = links_of(care, alert)
    after = next((i + 1 for i, link in enumerate(links) if any(person.id == taker for person in link)), 0)
    if not _offer_from(care, alert, after, {taker}, lead):
        _offer_from(care, alert, 0, (), lead)


def move_on(care: Care, alert: Alert, past: str, lead: Words = "", remind: bool = False) -> None:
    """At once, `past` a contact. Those asked a moment ago are asked again only to `remind` them."""
    since = care.now - WAIT[alert.level]
    recent = [q for q in about_alert(care.db, alert.id) if q.asked_at > since or q.person == past]
    out = {q.person for q in recent if q.state == "passed" or q.data.get("unreached")}
    after = alert.data.get("link", 0) + 1
    if not _offer_from(care, alert, after, {q.person for q in recent}, lead) and remind:
        _offer_from(care, alert, after, out, lead)


def _offer_from(
    care: Care, alert: Alert, start: int, but: Collection[str | None] = (), lead: Words = ""
) -> bool:
    links = links_of(care, alert)
    for index in (step % len(links) for step in range(start, start + len(links))):
        if contacts := [contact for contact in links[index] if contact.id not in but]:
            ALERTS.change(care.db, alert.id, data=ALERTS.get(care.db, alert.id).data | {"link": index})
            NEXT.set(care, alert.id, care.now + WAIT[alert.level])
            for contact in contacts:
                _offer(care, alert, contact, lead)
            return True
    if NEXT.due_at(care, alert.id) is None:
        NEXT.set(care, alert.id, care.now + WAIT[alert.level])
    return False


def _offer(care: Care, alert: Alert, contact: Person, lead: Words) -> None:
    log_step(care, alert.id, "offered", contact.name)
    data = {"code": code_for(care, alert, contact), "patient": alert.patient or alert.problem}
    if offer := offer_to(care, alert, contact.id):
        QUESTIONS.change(care.db, offer.id, data=data, asked_at=care.now, line=contact.line)
        questions.ask_again(care, offer, lead)
    else:
        questions.ask(care, contact, "alert", alert=alert.id, data=data, lead=lead)


def offer_to(care: Care, alert: Alert, contact: str) -> Question | None:
    return next((q for q in about_alert(care.db, alert.id) if (q.kind, q.person) == ("alert", contact)), None)


def code_for(care: Care, alert: Alert, contact: Person) -> int:
    """The alert's own number on this line: with 3, the reply 31 is yes and 32 is no."""
    used = {q.data["code"]: q.alert for q in questions.pending(care, contact.line) if "code" in q.data}
    mine = next((code for code, other in used.items() if other == alert.id), None)
    # 111, 112 and 911 are emergency numbers.
    return mine or next(code for code in count(3) if code not in used and code not in (11, 91))


@deadline("alert-next", pressing=True)
def NEXT(care: Care, due: Due) -> None:
    alert = ALERTS.find(care.db, int(due.subject))
    if alert and alert.state == "open" and alert.level in WAIT:
        _offer_from(care, alert, alert.data.get("link", 0) + 1)


@deadline("alert-still-waiting", pressing=True)
def STILL_WAITING(care: Care, due: Due) -> None:
    alert = ALERTS.find(care.db, int(due.subject))
    if alert and alert.state == "open" and alert.level == "emergency":
        for patient in patients_of(care, alert)[:1]:
            tell_patient(care, alert, say("alerts.patient.nobody-yet", number=ambulance(care, patient)))


def ambulance(care: Care, person: Person) -> Words:
    return emergency_number(person.phone, person.timezone, care.site.region)
