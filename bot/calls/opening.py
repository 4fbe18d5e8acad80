"""The first words of a call."""

from bot import questions
from bot.alerts.chain import ambulance
from bot.alerts.offers import state_of
from bot.calls.saying import Speech, asking, is_patients, pending_question, spoken, telling
from bot.care import Care
from bot.conversation import menu
from bot.outbox import URGENT
from bot.places import emergency_number
from bot.questions import KINDS, PROMPT
from bot.store import people
from bot.store.alerts import ALERTS
from bot.store.calls import Call
from bot.store.outbox import OUTBOX
from bot.store.questions import QUESTIONS
from bot.wording import say


def of_our_call(care: Care, call: Call) -> Speech:
    """Voicemail may have answered, so what is neither pressing nor a plan's bare question waits for a key."""
    message = OUTBOX.get(care.db, call.message)
    question = QUESTIONS.find(care.db, message.question) if message.question else None
    name = care.person(call.person).name
    # Some messages open with her name themselves.
    hello = [
        spoken(care, call, say("calls.hello-caller" if name in message.text else "calls.hello", name=name))
    ]
    if message.priority <= URGENT or (question and KINDS[question.kind].rank == PROMPT):
        return the_message(care, call, hello)
    return Speech(hello, spoken(care, call, say("calls.message")), "listener")


def the_message(care: Care, call: Call, told: list[str]) -> Speech:
    """Things may have changed while the phone rang."""
    message = OUTBOX.get(care.db, call.message)
    if not message.question:
        return telling(care, call, [*told, message.text])
    question = pending_question(care, message.question)
    if question and question.state in ("open", "missed"):
        return asking(care, call, told, message.text, question)
    alert = ALERTS.find(care.db, question.alert) if question else None
    news = state_of(care, alert) if alert and alert.state != "open" else say("calls.over")
    return telling(care, call, [*told, spoken(care, call, news)])


def of_a_call_to_us(care: Care, call: Call) -> Speech:
    """Anyone could be ringing, so it names nobody, and ringing alone changes nothing."""
    hello = [spoken(care, call, say("calls.hello-caller"))]
    if all(person.status == "discharged" for person in people.at_address(care.db, call.address)):
        number = emergency_number(call.address, "", care.site.region)
        return Speech(hello, spoken(care, call, say("calls.stranger", number=number)), "help")
    waiting = [question for question in questions.pending(care, call.address) if question.state == "open"]
    if worry := next((question for question in waiting if question.kind == "worry"), None):
        return asking(care, call, hello, spoken(care, call, say("safety.question")), worry)
    if is_patients(care, call):
        items = (say("menu.item", key=key, item=say(f"menu.{key}")) for key in menu.KEYS)
        return Speech(hello, spoken(care, call, [say("calls.help"), *items]), "menu")
    if any(question.alert for question in waiting):
        return Speech(hello, spoken(care, call, say("calls.alert-waiting")), "ring-back")
    nothing = say("conversation.contact-keys", number=ambulance(care, care.person(call.person)))
    return Speech(hello, spoken(care, call, nothing), "help")
