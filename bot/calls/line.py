"""A call from its first words to its end. Each step is one transaction, and a repeat of one is harmless."""

import logging
from dataclasses import asdict, replace

from bot import inbox, outbox, outcomes
from bot.calls import keys, opening
from bot.calls.saying import Speech, language_of, pending_question, spoken, written_route
from bot.care import Bot, Care
from bot.channels import NO_KEY
from bot.conversation.talk import converse
from bot.conversation.turn import Turn
from bot.faults import trace_of
from bot.store import calls as store
from bot.store import people
from bot.store.calls import CALLS, Call
from bot.store.connection import Unavailable
from bot.store.outbox import OUTBOX
from bot.times import DAY, MINUTE
from bot.wording import say

REPEATS = 2
"""Of a question, when nothing is pressed. An alert, which must move on, is repeated once."""
MOST_STEPS = 100
MOST_KEYS = 30
ON_THE_LINE = MINUTE
HANGING_UP = 10
CUT_OFF_LASTS = 10 * MINUTE

log = logging.getLogger(__name__)


def answered(bot: Bot, id: str, message_id: int) -> Speech:
    """Someone, or voicemail, has picked up our call."""
    with bot.care() as care:
        if call := CALLS.find(care.db, id):
            return Speech(**call.speech)
        message = OUTBOX.find(care.db, message_id)
        if message is None or message.person is None:
            return Speech([])
        call = _begin(care, id, message.person, message.address, message.id)
        return _say(care, call, opening.of_our_call(care, call), 0)


def rung(bot: Bot, id: str, address: str) -> Speech:
    with bot.care() as care:
        if call := CALLS.find(care.db, id):
            return Speech(**call.speech)
        known = sorted(people.at_address(care.db, address), key=lambda person: person.role != "patient")
        call = _begin(care, id, known[0].id if known else None, address, None)
        return _say(care, call, opening.of_a_call_to_us(care, call), 0)


def pressed(bot: Bot, id: str, step: int, digits: str) -> Speech:
    """`digits` answer the speech numbered `step`, and are empty if nothing was pressed."""
    digits = "".join(key for key in digits if key in "0123456789*#")[:MOST_KEYS]
    with bot.care() as care:
        call = CALLS.find(care.db, id)
        if call is None:
            return Speech([])
        last = Speech(**call.speech)
        if (step != last.step or last.awaits == "nothing") and not keys.HELP.fullmatch(digits):
            return last
        if not digits:
            return _say(care, call, _after_silence(care, call, last), last.step + 1)
        CALLS.change(care.db, id, keyed=True)
        speech = _after_keys(care, call, replace(last, step=step), digits)
        is_repeat = step != last.step and speech == replace(last, step=step)
        return last if is_repeat else _say(care, call, speech, last.step + 1)


def ended(bot: Bot, id: str, cause: str = NO_KEY) -> None:
    """`cause` is why it reached nobody, should that be so."""
    with bot.care() as care:
        _report(care, id, cause)
        if call := CALLS.find(care.db, id):
            CALLS.change(care.db, id, busy_until=0)
            if (last := Speech(**call.speech)).parts:
                # Digits that come after this may be half a number, and nobody would hear them read back.
                CALLS.change(care.db, id, speech=asdict(replace(last, awaits="nothing", parts=[])))
                _tell_of_lost_keys(care, call, last)


def pressed_and_gone(bot: Bot, id: str, step: int, digits: str, cause: str) -> Speech:
    """Keys that the provider hands over after she has hung up."""
    call = CALLS.find(bot.look().db, id)
    if call and digits and (keys.HELP.fullmatch(digits) or not Speech(**call.speech).parts):
        pressed(bot, id, step, digits)
    ended(bot, id, cause)
    return Speech([])


def _tell_of_lost_keys(care: Care, call: Call, last: Speech) -> None:
    """Keys reach us only after a pause, so those just before she hung up are lost, and one may be #."""
    question = pending_question(care, last.question)
    # She is meant to hang up and rest before measuring again, and that question's silence is an alarm.
    if question is None or question.kind == "again":
        return
    patient = care.person(question.person)
    words = say("calls.cut-off", name=patient.name)
    outbox.send(care, patient, words, outbox.URGENT, route=written_route(care, patient), lasts=CUT_OFF_LASTS)


def _begin(care: Care, id: str, person: str | None, address: str, message: int | None) -> Call:
    store.forget_before(care.db, care.now - DAY)
    times = {"started_at": care.now, "busy_until": care.now}
    CALLS.add(care.db, id=id, person=person, address=address, message=message, **times)
    return CALLS.get(care.db, id)


def _after_silence(care: Care, call: Call, last: Speech) -> Speech:
    question = pending_question(care, last.question)
    if call.message and not call.keyed and question and question.state not in ("open", "missed"):
        return opening.the_message(care, call, [])
    if last.silences >= (REPEATS if question and not question.alert else 1):
        return Speech([])
    lead = [say("calls.nothing-pressed"), "" if question is None or question.alert else say("calls.help")]
    told = [spoken(care, call, lead)] if question else []
    return replace(last, told=told, silences=last.silences + 1)


def _after_keys(care: Care, call: Call, last: Speech, digits: str) -> Speech:
    try:
        with care.step():
            return keys.after_keys(care, call, last, digits)
    except Unavailable:
        raise
    except Exception as error:
        log.error("keys on a call could not be understood: %s", trace_of(error))
    # A bug must not bury a call for help. Other keys are kept, and a person is asked to look.
    is_help = keys.HELP.fullmatch(digits) or (last.awaits, digits) == ("menu", "6")
    incoming = keys.incoming(call, last.step, "#" if is_help else digits)
    inbox.take_in(care, incoming, converse if is_help else _fail)
    return Speech([spoken(care, call, say("conversation.sorry"))])


def _fail(turn: Turn) -> None:
    raise RuntimeError("the call went wrong")


def _say(care: Care, call: Call, speech: Speech, step: int) -> Speech:
    if speech.awaits == "nothing" or step >= MOST_STEPS:
        speech = Speech([*speech.told, spoken(care, call, say("calls.goodbye"))])
        # The provider's own word that the call has ended can be lost.
        _report(care, call.id, NO_KEY)
    speech = replace(speech, step=step, language=language_of(care, call), address=call.address)
    busy_for = HANGING_UP if speech.awaits == "nothing" else ON_THE_LINE
    CALLS.change(care.db, call.id, speech=asdict(speech), busy_until=care.now + busy_for)
    return speech


def _report(care: Care, id: str, cause: str) -> None:
    """Only a key shows that a person heard it, and only an answer stops an alert from moving on."""
    call = CALLS.find(care.db, id)
    if call and call.message is None:
        return
    message = OUTBOX.find(care.db, call.message) if call else None
    question = pending_question(care, message.question) if message else None
    unanswered = question and question.alert and question.state == "open"
    outcomes.report(care, id, "delivered" if call and call.keyed and not unanswered else "failed", cause)
