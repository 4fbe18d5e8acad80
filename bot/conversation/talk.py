"""The order in which a message is understood. A call for help comes before everything."""

from bot import questions, safety
from bot.conversation import claims, measured, menu, mistakes
from bot.conversation.contacts import from_contact
from bot.conversation.no_answer import not_an_answer
from bot.conversation.turn import Turn
from bot.conversation.unplaced import pass_on
from bot.opting_out import opt_in, opt_out
from bot.questions import KINDS
from bot.readings import name_of_kind
from bot.replies import keyword
from bot.replies.reply import Asked, Reply
from bot.store.questions import QUESTIONS, Question
from bot.wording import quoted, say


def converse(turn: Turn) -> None:
    if _is_keyword(turn):
        turn.meaning = "keyword"
        return
    pending = questions.pending(turn.care, *turn.lines)
    if claims.answer_by_code(turn, pending):
        return
    measured.narrow_by_name(turn)
    asking = _last_asked(turn, pending)
    reply = claims.reply_to(turn, asking) if asking else turn.read(Asked())
    if reply.remark == "automatic" and reply.danger == "none":
        turn.meaning = "automatic"
    elif turn.patients:
        _from_patient(turn, reply, pending, asking)
    else:
        from_contact(turn, reply, pending)


def _is_keyword(turn: Turn) -> bool:
    care, incoming = turn.care, turn.incoming
    word = None if incoming.live else keyword(incoming.text)
    if word == "stop":
        opt_out(care, incoming.address, incoming.text.strip().upper())
        return True
    # YES is an answer like any other, except from someone who had opted out.
    if word == "start" and (
        opt_in(care, incoming.address) or turn.read(Asked(topic="yes-no")).answer is None
    ):
        turn.say(say("opting.back"))
        return True
    return False


def _last_asked(turn: Turn, pending: list[Question]) -> Question | None:
    """The question that gives a bare number its meaning."""
    named = [question for question in pending if question.id == turn.incoming.question]
    own = [
        question
        for question in pending
        if not question.alert
        and question.standing == "current"
        and question.state in ("open", "missed")
        and (question.sent_at is not None or KINDS[question.kind].rank < questions.PROMPT)
    ]
    return next(reversed(named or own), None)


def _from_patient(turn: Turn, reply: Reply, pending: list[Question], asking: Question | None) -> None:
    if reply.danger == "clear":
        _call_for_help(turn, reply, pending, asking)
        return
    if reply.key == "*":
        turn.meaning = "key"
        menu.show(turn, pending)
        return
    if reply.key == "0" and mistakes.is_about_a_call(turn, asking):
        turn.meaning = "key"
        mistakes.undo(turn, pending)
        return
    if reply.danger == "none" and not reply.readings and measured.place_off_scale(turn, asking):
        return
    was_worried = bool(asking and asking.kind == "worry")
    answered = claims.answer(turn, pending)
    if reply.readings and not (answered and (reply.key or turn.placed)):
        measured.place(
            turn, reply.readings, questions.pending(turn.care, *turn.lines) if answered else pending
        )
    elif not answered and reply.danger == "none":
        not_an_answer(turn, reply, pending, asking)
        return
    if not reply.key and turn.meaning != "help":
        _whatever_else(turn, answered or reply, said_ok=bool(answered) and was_worried)
    if asking and was_worried and reply.readings and reply.danger == "none":
        _remind_of(turn, asking)


def _remind_of(turn: Turn, worry: Question) -> None:
    """A reading does not say whether she is all right, and the time for her answer is running."""
    if "then_measure" not in worry.data and questions.is_current(QUESTIONS.get(turn.care.db, worry.id)):
        questions.ask_again(turn.care, worry)


def _whatever_else(turn: Turn, reply: Reply, said_ok: bool) -> None:
    """What a message holds beside its answer or its readings."""
    if reply.danger == "doubtful" and not said_ok and not turn.is_in_emergency():
        _ask_if_all_right(turn)
    elif (reply.remark == "words" or reply.danger == "doubtful") and not turn.passed_on:
        pass_on(turn, turn.person, turn.incoming.text, turn.id)
    elif reply.doubt and reply.doubt_kind:
        turn.say(say("conversation.not-read", what=name_of_kind(turn.care, reply.doubt_kind)))


def _call_for_help(turn: Turn, reply: Reply, pending: list[Question], asking: Question | None) -> None:
    is_safety = asking and KINDS[asking.kind].asked(turn.care, asking).topic == "safety" and not asking.alert
    text = turn.incoming.text
    words = quoted(text) if sum(map(str.isalnum, text)) > 3 else ""
    patients = sorted(
        turn.patients, key=lambda patient: not (asking and is_safety and asking.person == patient.id)
    )
    safety.call_for_help(turn, patients, asking if is_safety else None, words)
    if reply.readings and len(patients) == 1:
        measured.accept(turn, patients[0], reply.readings, judged=False)


def _ask_if_all_right(turn: Turn) -> None:
    patient, text = turn.person, turn.incoming.text
    if turn.meaning == "nothing" and turn.is_idle_loop() and safety.open_worry(turn.care, patient, "help"):
        return
    data = {
        "text": text[:1000],
        "message": turn.id,
        "also": [p.id for p in turn.patients if p.id != patient.id],
    }
    reason = say("safety.doubtful", words=quoted(text))
    safety.ask_safety(turn.care, patient, "help", say("safety.why-doubtful"), reason, data=data)
