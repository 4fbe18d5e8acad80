"""A mail says which question it answers. "2 I need help" still means that once the question is over."""

from bot import questions, safety
from bot.conversation.talk import converse
from bot.conversation.turn import Turn
from bot.questions import KINDS
from bot.replies.reply import Asked
from bot.store.questions import QUESTIONS, Question
from bot.times import HOUR
from bot.wording import quoted, say

STILL_IN_MIND = 12 * HOUR


def converse_in_thread(turn: Turn) -> None:
    """An old mail may only be her way to find our address, so where a 2 could mean more she is asked."""
    care, reply = turn.care, turn.read(Asked(topic="safety"))
    asked = QUESTIONS.find(care.db, turn.incoming.question)
    if not (asked and _is_about_safety(turn, asked)) or reply.answer is None or reply.danger != "none":
        return converse(turn)
    pending = questions.pending(care, *turn.lines)
    if any(q.id == asked.id or (q.state == "open" and _is_about_safety(turn, q)) for q in pending):
        return converse(turn)
    patient = care.person(asked.person)
    is_plain = asked.asked_at > care.now - STILL_IN_MIND and not any(map(questions.is_current, pending))
    if turn.is_in_emergency() or (reply.answer and not (is_plain and reply.key)):
        converse(turn)
    elif reply.answer:
        turn.meaning = "answer"
        turn.say(say("safety.glad", name=patient.name), patient)
    elif is_plain:
        safety.call_for_help(turn, [patient], asked)
    else:
        turn.meaning, words = "answer", quoted(turn.incoming.text, 20)
        why, reason = say("safety.which", words=words), say("safety.might-be", words=words)
        safety.ask_safety(care, patient, "help", why, reason)
    return None


def _is_about_safety(turn: Turn, question: Question) -> bool:
    if question.alert or question.person not in (patient.id for patient in turn.patients):
        return False
    is_known = question.plan is None or question.plan in turn.care.site.plans
    return is_known and KINDS[question.kind].asked(turn.care, question).topic == "safety"
