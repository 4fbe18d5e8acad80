"""Which question an answer belongs to. Where that could be more than one, ask."""

import re

from bot import questions, readings, safety
from bot.alerts.offers import could_be_answered, state_of
from bot.conversation.turn import Turn
from bot.questions import KINDS, PROMPT
from bot.replies.reply import Asked, Reply
from bot.store.alerts import ALERTS
from bot.store.questions import QUESTIONS, Question
from bot.wording import Words, quoted, say

_CODE = re.compile(r"[^\w#*＃＊]*(\d{2,5})(?![\d/:])[^\w#*＃＊]*")


def reply_to(turn: Turn, question: Question) -> Reply:
    return turn.read(KINDS[question.kind].asked(turn.care, question))


def answer(turn: Turn, pending: list[Question]) -> Reply | None:
    """The message as read by the question that claimed it, or None if it answers nothing that was asked."""
    claimants = _claimants(turn, pending)
    if not claimants:
        return None
    turn.meaning = "answer"
    newest = max(claimants, key=lambda question: (question.sent_at or turn.care.now, question.id))
    in_dialogue = questions.is_current(newest) and KINDS[newest.kind].rank < PROMPT and not newest.alert
    if in_dialogue or newest.id == turn.incoming.question:
        _give(turn, [newest])
    elif len({_subject(question) for question in claimants}) > 1 or _is_stale(turn, newest):
        _ask_which(turn, claimants)
    else:
        _give(turn, claimants)
    return reply_to(turn, newest)


def answer_by_code(turn: Turn, pending: list[Question]) -> bool:
    """An alert's own number, such as 31, which says both which alert and yes or no."""
    offers = [question for question in pending if question.alert]
    # A contact may add a few words, but from a patient those could make it a reading.
    code = offers and (_CODE.fullmatch if turn.patients else _CODE.match)(turn.incoming.text)
    key = str(int(code[1])) if code else ""
    meant = [q for q in offers if key in (f"{q.data['code']}1", f"{q.data['code']}2")]
    if meant and turn.patients and not any(q.state in ("open", "passed") for q in meant):
        # To a contact who is also a patient, a number whose alert is over may be her weight.
        meant = [question for question in meant if could_be_answered(turn.care, question)]
    if meant:
        turn.meaning = "answer"
        alike = [q for q in pending if q.state == "open" and _subject(q) == _subject(meant[0])]
        _give(turn, alike or meant, Reply(answer=key.endswith("1")))
    return bool(meant)


def _claimants(turn: Turn, pending: list[Question]) -> list[Question]:
    care = turn.care

    def accepts(question: Question) -> bool:
        return KINDS[question.kind].accepts(care, question, reply_to(turn, question))

    if named := [q for q in pending if q.id == turn.incoming.question and accepts(q)]:
        return named
    # A message that reaches us late cannot answer what was asked after it was written.
    seen = [q for q in pending if q.asked_at <= turn.written_at + 1]
    found = [q for q in seen if (could_be_answered(care, q) or _is_just_asked(q)) and accepts(q)]
    if found or turn.patients:
        return found
    # A contact may change her mind about the alert that she last answered.
    return [q for q in sorted(seen, key=lambda q: q.sent_at or 0) if q.alert and q.sent_at and accepts(q)][
        -1:
    ]


def _is_just_asked(question: Question) -> bool:
    return questions.is_current(question) and KINDS[question.kind].rank < PROMPT and not question.alert


def _subject(question: Question) -> object:
    """Questions about one patient's alerts are one matter to a contact."""
    return question.data["patient"] if question.alert else question.id


def _is_stale(turn: Turn, question: Question) -> bool:
    """A bare yes or digit for a prompt that something else has come after, or that might be menu key 6."""
    bare = turn.read(Asked(topic="yes-no"))
    if question.alert or (bare.answer is None and not bare.key):
        return False
    if _could_mean_help(turn, question) and bare.key != "6":
        return False
    return question.standing == "replaced" or (bare.key == "6" and question.state == "missed")


def _could_mean_help(turn: Turn, question: Question) -> bool:
    reply = reply_to(turn, question)
    is_safety = not question.alert and KINDS[question.kind].asked(turn.care, question).topic == "safety"
    return (is_safety and reply.answer is False) or reply.key == "6"


def _give(turn: Turn, meant: list[Question], reply: Reply | None = None) -> None:
    if meant[0].alert:
        open_ones = [question for question in meant if question.state == "open"]
        # "Yes" to a new alert is not "all is well" to an old one.
        meant = [q for q in open_ones if q.kind == "alert"] or open_ones or meant[-1:]
    for question in meant:
        if question.alert and not turn.incoming.proven:
            _ask_for_proof(turn, question)
            continue
        turn.person = turn.care.person(question.person)
        KINDS[question.kind].answered(
            turn, QUESTIONS.get(turn.care.db, question.id), reply or reply_to(turn, question)
        )


def _ask_for_proof(turn: Turn, question: Question) -> None:
    turn.meaning = "nothing"
    if turn.incoming.live:
        turn.say(say("alerts.answer-our-message"))
    elif question.state == "open" and not turn.is_idle_loop():
        questions.ask_again(turn.care, question, say("alerts.answer-our-message"))


def _ask_which(turn: Turn, claimants: list[Question]) -> None:
    care = turn.care
    text = quoted(turn.incoming.text, 20)
    own = [question for question in claimants if not question.alert]
    offers = [question for question in claimants if question.alert]
    if worrying := next((question for question in own if _could_mean_help(turn, question)), None):
        patient = care.person(worrying.person)
        _put_back(turn, own)
        why, reason = say("safety.which", words=text), say("safety.might-be", words=text)
        safety.ask_safety(care, patient, "help", why, reason)
        return
    if offers:
        _put_back(turn, own)
        _list_alerts(turn, offers, say("conversation.which", words=text))
        for worry in (question for question in own if question.kind == "worry"):
            questions.ask_again(care, worry)
        return
    if len({question.person for question in own}) == 1:
        readings.note_answer(care, care.person(own[0].person))
    left = [q for q in questions.pending(care, *turn.lines) if q.id in {other.id for other in own}]
    for question in left[1:]:
        questions.put_back(care, question)
    if left:
        questions.ask_again(care, left[0], say("conversation.which", words=text))
    else:
        turn.say(say("safety.glad", name=turn.person.name))


def _put_back(turn: Turn, own: list[Question]) -> None:
    for question in own:
        if question.kind != "worry":
            questions.put_back(turn.care, question)


def _list_alerts(turn: Turn, offers: list[Question], lead: Words) -> None:
    """Says what became of those that have ended, which a bare digit can then no longer be meant for."""
    care, lines = turn.care, [lead]
    if not turn.incoming.proven:
        turn.say(say("alerts.answer-our-message"))
        return
    for question in (question for question in offers if question.state == "ended"):
        lines.append(state_of(care, ALERTS.get(care.db, question.alert)))
        questions.finish(care, question, "answered", question.until)
    still_open = [question for question in offers if question.state == "open"]
    for question in still_open[-5:]:
        questions.ask_again(care, question, lines)
        lines = []
    if lines:
        turn.say(lines)
