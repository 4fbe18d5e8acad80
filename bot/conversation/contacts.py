"""Family and the clinic: an answer about an alert, a call for help on her behalf, or words."""

from bot import outbox, questions
from bot.alerts import raising
from bot.alerts.chain import ambulance
from bot.conversation import claims, mistakes
from bot.conversation.turn import Turn
from bot.conversation.unplaced import pass_on
from bot.questions import KINDS
from bot.replies.reply import Reply
from bot.store import people
from bot.store.alerts import ALERTS
from bot.store.people import Person
from bot.store.questions import Question
from bot.wording import quoted, say


def from_contact(turn: Turn, reply: Reply, pending: list[Question]) -> None:
    care, contact, text = turn.care, turn.person, turn.incoming.text
    cared_for = [patient for person in turn.people for patient in people.cared_for_by(care.db, person.id)]
    if claims.answer(turn, pending):
        if reply.danger != "none" and len(text) > 20 and contact.role != "clinic":
            turn.passed_on = True
            pass_on(turn, contact, text, turn.id, outbox.URGENT)
    elif reply.danger == "clear" and cared_for and contact.role != "clinic":
        _call_on_her_behalf(turn, contact, cared_for)
    elif reply.key == "0" and turn.count("help"):
        mistakes.undo(turn, pending)
    elif reply.key == "0" and turn.incoming.proven and (held := _last_taken(turn, pending)):
        turn.meaning = "answer"
        KINDS[held.kind].answered(turn, held, Reply(answer=False))
    elif contact.role != "clinic" and (reply.remark == "words" or reply.readings or reply.danger != "none"):
        pass_on(turn, contact, text, turn.id, outbox.NOTICE if reply.danger == "none" else outbox.URGENT)
        _repeat_alerts(turn, pending)
    elif not (
        reply.remark in ("courtesy", "reaction") or _repeat_alerts(turn, pending) or turn.is_idle_loop()
    ):
        turn.say(say("conversation.contact-keys", number=ambulance(care, contact)))


def _last_taken(turn: Turn, pending: list[Question]) -> Question | None:
    offers = ((q, ALERTS.get(turn.care.db, q.alert)) for q in pending if q.kind == "alert")
    held = [
        (alert.taken_at or 0, q) for q, alert in offers if alert.state == "taken" and alert.taker == q.person
    ]
    return max(held, key=lambda one: one[0])[1] if held else None


def _repeat_alerts(turn: Turn, pending: list[Question]) -> bool:
    waiting = [question for question in pending if question.state == "open" and question.sent_at]
    if turn.is_idle_loop() or (turn.incoming.live and not turn.incoming.proven):
        return False
    for question in waiting[-3:]:
        questions.ask_again(turn.care, question)
    return bool(waiting)


def _call_on_her_behalf(turn: Turn, contact: Person, cared_for: list[Person]) -> None:
    care, text = turn.care, turn.incoming.text
    patients = [patient for patient in cared_for if patient.name.lower() in text.lower()] or cared_for
    reason = say("safety.contact-wrote", name=contact.name, words=quoted(text))
    data = {"also": [patient.id for patient in patients[1:]], "caller": contact.line}
    answer = turn.count("help") < 5
    alert = raising.emergency(care, patients[0], "help", reason, data, answer=answer)
    turn.meaning, turn.undo = "help", {"alert": alert.id}
    if answer:
        turn.say(
            say("alerts.reaching-others", number=ambulance(care, patients[0])), priority=outbox.EMERGENCY
        )
