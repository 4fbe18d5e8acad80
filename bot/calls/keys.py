"""The keys pressed on a call. A key answers only what was just spoken, and # alone is always help."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from bot import inbox, questions
from bot.calls import numbers, opening
from bot.calls.saying import Speech, is_patients, pending_question, replying, said_now, spoken, telling
from bot.care import Care
from bot.conversation import menu
from bot.conversation.talk import converse
from bot.conversation.turn import Turn
from bot.incoming import Incoming
from bot.places import emergency_number
from bot.readings import name_of_kind
from bot.replies import read_reply
from bot.replies.reply import Asked
from bot.store.calls import Call
from bot.store.inbox import last_to_undo
from bot.store.questions import QUESTIONS, Question
from bot.times import DAY
from bot.wording import Words, say

HELP = re.compile(r"[*#]*#[*#]*|.*###.*")
"""After digits, the first # ends the number, and a second may be a tremor."""
MENU = re.compile(r"\*+")


def after_keys(care: Care, call: Call, last: Speech, keys: str) -> Speech:
    question = pending_question(care, last.question)
    if HELP.fullmatch(keys):
        return _heard(care, call, last, "#")
    if last.awaits == "listener":
        return opening.the_message(care, call, [])
    if not last.parts:
        keys = keys[0]
    if last.awaits == "ring-back" and keys == "1":
        return _ring_back(care, call)
    if MENU.fullmatch(keys) and is_patients(care, call):
        return _heard(care, call, last, "*")
    if last.awaits == "answer" and question is None:
        return _too_late(care, call, last, keys)
    if question and last.parts:
        return _number(care, call, last, question, keys)
    if question and (keys in ("1", "2") or not question.alert):
        return _heard(care, call, last, keys)
    if last.awaits == "menu" and keys == "6":
        # As a digit, it would not count from someone who has been discharged.
        return _heard(care, call, last, "#")
    if last.awaits == "menu" and keys in ("0", *menu.KEYS):
        return _heard(care, call, last, keys, converse if keys == "0" else _menu_key)
    return again(care, call, last, say("conversation.not-understood"))


def again(care: Care, call: Call, last: Speech, lead: Words) -> Speech:
    return replace(last, told=[spoken(care, call, lead)], silences=0)


def incoming(call: Call, step: int, text: str, question: int | None = None) -> Incoming:
    proven = call.message is not None
    return Incoming(
        "voice", call.address, text, f"{call.id}:{step}:{text}", None, question, proven, live=True
    )


def _heard(
    care: Care, call: Call, last: Speech, text: str, understand: Callable[[Turn], None] = converse
) -> Speech:
    if text == "0" and _would_tell_a_stranger(care, call, last):
        return again(care, call, last, say("conversation.nothing-to-undo"))
    if inbox.take_in(care, incoming(call, last.step, text, last.question), understand) is None:
        return last
    if call.person is None:
        number = emergency_number(call.address, "", care.site.region)
        return Speech([spoken(care, call, say("conversation.stranger", number=number))])
    return replying(care, call, said_now(care))


def _would_tell_a_stranger(care: Care, call: Call, last: Speech) -> bool:
    """The key 0 reads out what it withdraws, so on a call to us it withdraws only what that call gave."""
    question = pending_question(care, last.question)
    if call.message is not None or (question and question.kind in ("confirm", "who", "memory-step")):
        return False
    given = last_to_undo(care.db, call.address, care.now - DAY)
    return bool(given and "readings" in given.undo and not given.provider_id.startswith(f"{call.id}:"))


def _menu_key(turn: Turn) -> None:
    """Past any open question, since she has not heard it on this call."""
    turn.meaning = "key"
    menu.press(turn, turn.incoming.text)


def _too_late(care: Care, call: Call, last: Speech, keys: str) -> Speech:
    """The question ended while she listened. "I need help" still counts, and a reading is asked anew."""
    question = QUESTIONS.find(care.db, last.question)
    if question and last.parts and numbers.measure_of(care, question):
        return _heard(care, call, last, keys, partial(_ask_anew, question))
    if question and keys == "2" and questions.KINDS[question.kind].asked(care, question).topic == "safety":
        return _heard(care, call, last, "#")
    return telling(care, call, [spoken(care, call, say("calls.over"))])


def _ask_anew(question: Question, turn: Turn) -> None:
    person, lead = turn.care.person(question.person), say("conversation.not-saved")
    questions.ask(turn.care, person, "measure", plan=question.plan, lead=lead)


def _number(care: Care, call: Call, last: Speech, question: Question, keys: str) -> Speech:
    measure = numbers.measure_of(care, question)
    keyed = numbers.numbers_in(keys, last.parts)
    what = name_of_kind(care, measure.kind) if measure else ""
    unread = say("conversation.not-read", what=what) if measure else say("conversation.not-understood")
    if keyed is None:
        return _from_the_top(care, call, last, unread)
    asked = Asked(measure, units=tuple(care.person(question.person).units))
    alone = read_reply(keyed[0], asked)
    if measure is None or alone.danger == "clear" or (keyed == ["0"] and not last.numbers):
        return _heard(care, call, last, " ".join(keyed))
    given = [*last.numbers, *keyed]
    if len(given) < len(last.parts) and numbers.can_begin(measure, last.parts, given[0]):
        key_in = spoken(care, call, say(f"calls.key-in.{last.parts[len(given)]}"))
        return replace(last, told=[], numbers=given, key_in=key_in, silences=0)
    text = numbers.as_written(last.parts, given) if len(given) == len(last.parts) else ""
    if [found.kind for found in read_reply(text, asked).readings] != [measure.kind]:
        # Were it handed on, the 6 of a 68 that she paused in would be taken for a menu key.
        return _from_the_top(care, call, last, unread)
    return _heard(care, call, last, text)


def _from_the_top(care: Care, call: Call, last: Speech, lead: Words) -> Speech:
    key_in = spoken(care, call, say(f"calls.key-in.{last.parts[0]}"))
    return replace(again(care, call, last, lead), numbers=[], key_in=key_in)


def _ring_back(care: Care, call: Call) -> Speech:
    """Our own call, unlike hers, is known to reach her phone."""
    for question in questions.pending(care, call.address):
        if question.alert and question.state == "open":
            questions.ask_again(care, question)
    return Speech([spoken(care, call, say("calls.ringing-back"))])
