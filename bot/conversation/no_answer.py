"""A patient's message that answers no question: a key, a bare number, or something not understood."""

from bot import questions, rules, safety
from bot.conversation import measured, menu, mistakes
from bot.conversation.turn import Turn
from bot.conversation.unplaced import pass_on
from bot.questions import KINDS
from bot.readings import name_of_kind, note_answer
from bot.replies.reply import Asked, Reply
from bot.store.questions import Question
from bot.wording import Words, quoted, say


def not_an_answer(turn: Turn, reply: Reply, pending: list[Question], asking: Question | None) -> None:
    wants_number = asking if asking and KINDS[asking.kind].asked(turn.care, asking).measure else None
    is_open = bool(asking and questions.is_current(asking))
    if reply.key == "0":
        turn.meaning = "key"
        mistakes.undo(turn, pending)
    elif reply.key in ("1", "2") and not is_open and turn.is_in_emergency():
        # She is still answering "1 I am OK, 2 I need help", and does not want the menu.
        if reply.key == "2":
            safety.call_for_help(turn, turn.patients)
        elif not turn.is_idle_loop():
            turn.say(say("conversation.call-goes-on"))
    elif reply.key == "2" and (severe := rules.severe_episode(turn.care, turn.patients)):
        turn.meaning = "key"
        why, reason = say("safety.which", words=quoted("2")), say("safety.might-be", words=quoted("2"))
        reason = say("safety.after", reason=severe.reason, call=reason)
        safety.ask_safety(turn.care, turn.care.person(severe.patient), severe.problem, why, reason)
    elif (
        not is_open
        and turn.read(Asked(topic="safety")).answer
        and not turn.read(Asked(topic="yes-no")).answer
    ):
        _says_she_is_well(turn, reply)
    elif reply.key == "6" or (
        reply.key in menu.KEYS and not (asking and is_open and asking.kind != "prompt")
    ):
        turn.meaning = "key"
        menu.press(turn, str(reply.key))
    elif not measured.place_bare_number(turn, pending, wants_number if is_open else None):
        _not_understood(turn, reply, asking)


def _says_she_is_well(turn: Turn, reply: Reply) -> None:
    """Unasked. It is her check-in, but it does not end a call for help."""
    care = turn.care
    if turn.is_in_emergency():
        pass_on(turn, turn.person, turn.incoming.text, turn.id, say_so=False)
        if not turn.is_idle_loop():
            turn.say(say("conversation.call-goes-on"))
        return
    if len(turn.patients) == 1:
        note_answer(care, turn.person)
    if reply.remark == "words":
        pass_on(turn, turn.person, turn.incoming.text, turn.id)


def _has_letters(turn: Turn) -> bool:
    return any(map(str.isalpha, turn.incoming.text))


def _not_understood(turn: Turn, reply: Reply, asking: Question | None) -> None:
    care, incoming = turn.care, turn.incoming
    has_words = bool(incoming.pictures) or (reply.remark == "words" and _has_letters(turn))
    if has_words:
        pass_on(turn, turn.person, incoming.text, turn.id, say_so=False)
    if turn.is_idle_loop():
        return
    is_open = bool(asking and questions.is_current(asking))
    polite = not reply.doubt and (reply.remark in ("courtesy", "reaction") or bool(reply.answer))
    lead: Words = "" if has_words or polite else say("conversation.not-understood")
    kind = reply.doubt_kind
    measure = KINDS[asking.kind].asked(care, asking).measure if asking else None
    if reply.doubt and kind:
        lead = say("conversation.not-read", what=name_of_kind(care, kind))
    if has_words:
        lead = [say("conversation.passed-on"), lead]
    if kind in care.site.plans and not (measure and measure.kind == kind) and len(turn.patients) == 1:
        questions.ask(care, turn.person, "measure", plan=kind, lead=lead)
    elif asking and (is_open or reply.doubt or KINDS[asking.kind].asked(care, asking).topic == "safety"):
        questions.ask_again(care, asking, lead)
    elif has_words or not polite or incoming.live:
        turn.say([lead, "" if has_words else say("conversation.keys")])
