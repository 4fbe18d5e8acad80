"""Words that the bot cannot place go to a person."""

from bot import outbox
from bot.alerts import raising
from bot.alerts.telling import tell_alerted, tell_clinic, tell_someone
from bot.care import Care
from bot.conversation.turn import Turn
from bot.incoming import Incoming
from bot.places import country_of_phone, emergency_number
from bot.replies import read_reply
from bot.replies.reply import Asked
from bot.store import alerts, people
from bot.store.inbox import INBOX
from bot.store.people import Person
from bot.summaries.due import digest_is_due
from bot.times import HOUR
from bot.wording import FALLBACK, Words, listed, quoted, render, say

MOST_STRANGERS = 5
"""Strangers' calls for help that are texted on in an hour. Further ones only show in the console."""


def pass_on(
    turn: Turn, sender: Person, text: str, message: int, priority: int = outbox.NOTICE, say_so: bool = True
) -> None:
    """To the console, and to the clinic at once or when its quiet hours end. The sender is told so.

    During an emergency, whoever was alerted hears it instead: it may say where the key is.
    """
    care = turn.care
    INBOX.change(care.db, message, unplaced=True)
    if turn.meaning == "nothing" and turn.is_idle_loop():
        return
    patient = people.patient_of(care.db, sender)
    name = sender.name if sender.role != "patient" else listed([p.name for p in turn.patients], "or")
    words = quoted(text) if text.strip() else say("conversation.a-picture")
    told = say("conversation.wrote", name=name, address=sender.line, words=words)
    raising.notice(care, patient, "words", told)
    if emergency := patient and alerts.emergency_of(care.db, patient.id):
        tell_alerted(care, emergency, told, but=[sender.id])
    elif sender.role == "patient":
        tell_someone(care, sender, told, priority)
    else:
        tell_clinic(care, patient, told, priority)
    if sender.role == "patient" and not emergency:
        clinics = [
            contact.id for contact in people.contacts_of(care.db, sender.id) if contact.role == "clinic"
        ]
        for alert in alerts.live_for(care.db, sender.id):
            tell_alerted(care, alert, told, but=clinics[:1])
    if say_so and not turn.passed_on:
        turn.say(say("conversation.passed-on"), sender)
    turn.passed_on = True


def from_stranger(care: Care, incoming: Incoming, message: int) -> None:
    """It may be a patient on a new phone, so it is kept. Only a call for help is answered, and only once."""
    reply = read_reply(incoming.text, Asked())
    INBOX.change(care.db, message, meaning="stranger", unplaced=reply.remark != "automatic")
    digest_is_due(care, None)
    if reply.danger != "clear":
        return
    problem = f"stranger:{incoming.address}"
    last = alerts.last_for(care.db, None, problem)
    if last and (last.state != "closed" or last.raised_at > care.now - HOUR):
        return
    level = "urgent" if alerts.count_for_strangers(care.db, care.now - HOUR) < MOST_STRANGERS else "notice"
    reason = say("safety.wrote", words=quoted(incoming.text))
    raising.raise_alert(care, None, level, problem, reason, {"address": incoming.address})
    clinic = next(iter(people.clinics_for_all(care.db)), None)
    home = {care.site.region, country_of_phone(clinic.phone) if clinic else ""} - {""}
    # A mail's sender may be forged, and a text abroad may be a way to run up the bill.
    if level == "urgent" and incoming.channel == "sms" and country_of_phone(incoming.address) in home:
        words: Words = say("conversation.stranger", number=emergency_number(incoming.address, "", ""))
        text = render(words, clinic.language if clinic else FALLBACK)
        outbox.send_to_stranger(care, outbox.Route("sms", incoming.address), text)
