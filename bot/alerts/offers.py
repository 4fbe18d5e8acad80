"""The two questions put to contacts: "will you help?", and later "is all well?"."""

from bot import links, outbox, questions
from bot.alerts import chain, taking
from bot.alerts.telling import log_step, name_of, patients_of, priority_of
from bot.care import Care
from bot.conversation.turn import Turn
from bot.questions import DIALOGUE, KINDS, SAFETY, Kind
from bot.replies.reply import Asked, Reply
from bot.store.alerts import ALERTS, Alert
from bot.store.people import Person
from bot.store.questions import QUESTIONS, Question
from bot.times import HOUR, MINUTE, NEVER
from bot.wording import Words, moment, say

STILL_IN_MIND = HOUR
"""For this long, a bare 1 could be a late answer to an alert that someone else has taken."""


def could_be_answered(care: Care, question: Question) -> bool:
    """Whether a bare 1 or 2 on its line could be meant for this question."""
    if question.sent_at is None or question.standing == "left":
        return False
    if question.standing == "replaced" and KINDS[question.kind].rank == DIALOGUE:
        return False
    if question.state == "ended":
        return question.data.get("ended_at", 0) > care.now - STILL_IN_MIND
    return question.state == "open" or (question.state == "missed" and not question.alert)


def keys_for(care: Care, question: Question) -> dict[str, str]:
    """Plain 1 and 2 where nothing else on the line could be meant, or else the alert's own numbers."""
    rivals = [
        other
        for other in questions.pending(care, question.line)
        if other.data.get("patient") != question.data["patient"]
        and (could_be_answered(care, other) or (other.alert and other.state == "open"))
        and (other.alert or KINDS[other.kind].accepts(care, other, Reply(key="1", answer=True)))
    ]
    code = question.data["code"] if rivals else ""
    return {"yes": f"{code}1", "no": f"{code}2"}


def state_of(care: Care, alert: Alert) -> Words:
    if alert.state == "closed":
        return say("alerts.over", name=name_of(care, alert))
    return say("alerts.taken", taker=alert.taken_by or "", name=name_of(care, alert))


class AboutAlert(Kind):
    rank = SAFETY
    about_alert = True

    def until(self, care: Care, person: Person) -> float:
        return NEVER

    def send(self, care: Care, question: Question, person: Person, words: Words) -> int:
        alert = ALERTS.get(care.db, question.alert)
        return outbox.send(care, person, words, priority_of(alert), question=question.id, about=alert.patient)


class Offer(AboutAlert):
    name = "alert"

    def words(self, care: Care, question: Question, person: Person) -> Words:
        alert = ALERTS.get(care.db, question.alert)
        phone = next((patient.phone for patient in patients_of(care, alert)), "")
        return [
            headline(care, alert),
            say("alerts.phone", phone=phone) if phone else "",
            # Bare, so that a call for help still fits one segment.
            links.link_to_alert(care, alert, patients_of(care, alert), person),
            say("alerts.will-you", **keys_for(care, question)),
        ]

    def send(self, care: Care, question: Question, person: Person, words: Words) -> int:
        alert = ALERTS.get(care.db, question.alert)
        id = super().send(care, question, person, words)
        if alert.level == "emergency" and not outbox.is_speaking(care, person):
            spoken = [headline(care, alert), say("alerts.will-you-spoken")]
            outbox.ring(care, person, spoken, question.id, chain.WAIT["emergency"], alert.patient)
        return id

    def timers(self, care: Care, question: Question) -> tuple[None, None]:
        return None, None

    def asked(self, care: Care, question: Question) -> Asked:
        return Asked(topic="alert")

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, contact = turn.care, turn.care.person(question.person)
        alert = ALERTS.get(care.db, question.alert)
        mine = alert.state == "taken" and alert.taker == contact.id
        if alert.state != "open" and not mine:
            questions.finish(care, question, "answered", question.until)
            turn.say(state_of(care, alert))
        elif reply.answer:
            questions.finish(care, question, "answered", care.now + taking.CODE_KEPT)
            taking.take(care, alert, contact.name, contact)
            turn.say(say("alerts.yours", name=name_of(care, alert)), contact, outbox.URGENT)
        else:
            questions.finish(care, question, "passed", care.now + taking.CODE_KEPT)
            log_step(care, alert.id, "passed", contact.name)
            turn.say(say("alerts.passed", name=name_of(care, alert)), contact)
            if mine:
                taking.give_back(care, alert, "cannot")
            elif question.state == "open":
                chain.move_on(care, alert, contact.id, say("alerts.cannot", taker=contact.name), remind=True)

    def undelivered(self, care: Care, question: Question) -> None:
        alert = ALERTS.get(care.db, question.alert)
        if question.state == "open" and alert.state == "open" and not question.data.get("unreached"):
            QUESTIONS.change(care.db, question.id, data=question.data | {"unreached": True})
            log_step(care, alert.id, "unreached", care.person(question.person).name)
            chain.move_on(care, alert, question.person)


def headline(care: Care, alert: Alert) -> Words:
    at = moment(alert.raised_at, "time" if care.now - alert.raised_at < 12 * HOUR else "moment")
    return say(f"alerts.{alert.level}", name=name_of(care, alert), at=at, reason=alert.reason)


class FollowUp(AboutAlert):
    name = "follow-up"

    def words(self, care: Care, question: Question, person: Person) -> Words:
        name = name_of(care, ALERTS.get(care.db, question.alert))
        return say("alerts.all-well", name=name, **keys_for(care, question))

    def timers(self, care: Care, question: Question) -> tuple[None, float]:
        return None, 10 * MINUTE

    def asked(self, care: Care, question: Question) -> Asked:
        return Asked(topic="safety")

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, contact = turn.care, turn.care.person(question.person)
        alert = ALERTS.get(care.db, question.alert)
        questions.finish(care, question, "answered", care.now + taking.CODE_KEPT)
        if alert.state == "closed" or (alert.state == "taken" and alert.taker != contact.id):
            turn.say(state_of(care, alert), contact)
        elif reply.answer and question.state != "ended":
            taking.close(care, alert, contact.name, "all is well")
            turn.say(say("alerts.thanks-closed", name=name_of(care, alert)), contact)
        else:
            turn.say(say("alerts.passed", name=name_of(care, alert)), contact)
            taking.give_back(care, alert, "not-well")

    def silent(self, care: Care, question: Question) -> None:
        taking.give_back(care, ALERTS.get(care.db, question.alert), "no-word")
