"""STOP and START. The provider may honour them too, but the bot never counts on it."""

from bot import questions
from bot.alerts import raising
from bot.alerts.telling import name_of, tell_alerted, tell_clinic, tell_someone
from bot.care import Care
from bot.channels import OPTED_OUT
from bot.questions import KINDS
from bot.store import alerts, people
from bot.store.people import Person
from bot.wording import say


def opt_out(care: Care, address: str, word: str = "STOP") -> None:
    """A safety question that is open runs on, and an emergency stands: she may have meant anything."""
    if not people.bar(care.db, address, OPTED_OUT, care.now):
        return
    for person in people.at_address(care.db, address):
        for alert in alerts.live_for(care.db, person.id):
            tell_alerted(care, alert, say("alerts.may-be-mistake", name=name_of(care, alert), word=word))
        for question in questions.pending(care, person.line):
            if question.person != person.id or person.line != address:
                continue
            if question.alert:
                KINDS[question.kind].undelivered(care, question)
            elif KINDS[question.kind].rank == questions.PROMPT or KINDS[question.kind].fleeting:
                questions.drop(care, question)
        _tell_clinic(care, person, address)


def _tell_clinic(care: Care, person: Person, address: str) -> None:
    patient = people.patient_of(care.db, person)
    key = "opting.patient-out" if person.role == "patient" else "opting.contact-out"
    words = say(key, name=person.name, address=address)
    raising.notice(care, patient, f"opted-out:{person.id}", words)
    if person.role == "patient":
        tell_someone(care, person, words)
    else:
        tell_clinic(care, patient, words)


def opt_in(care: Care, address: str) -> bool:
    """False if the address had not opted out."""
    return people.unbar(care.db, address, OPTED_OUT)
