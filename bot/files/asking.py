"""Questions about a file: whose it is, which user she is, and which way round its dates are."""

from bot import questions, safety
from bot.alerts import raising
from bot.care import Care
from bot.conversation.turn import Turn
from bot.files.arrival import reply_to
from bot.files.file import MustAsk
from bot.questions import Kind
from bot.replies.reply import Asked, Reply
from bot.store import files
from bot.store.files import FILES, Kept
from bot.store.inbox import INBOX
from bot.store.people import PEOPLE, Person
from bot.store.questions import Question
from bot.times import DAY, HOUR, MINUTE
from bot.wording import Words, quoted, say


class Open(Exception):
    """`severe` names a reading in the file that must not wait for ever on the answer."""

    def __init__(self, ask: MustAsk, patients: list[Person], severe: Words) -> None:
        super().__init__(ask.topic)
        self.ask, self.patients, self.severe = ask, patients, severe


def ask(care: Care, sender: Person, unsure: list[tuple[Kept, Open]]) -> None:
    """About one file at a time. The others are read again after her answer, which may settle them too."""
    kept, open = min(unsure, key=lambda pair: not pair[1].severe)
    data = {
        "file": kept.id,
        "message": kept.message,
        "name": kept.name,
        "topic": open.ask.topic,
        "question": open.ask.question,
        "choices": open.ask.choices,
        "patients": [patient.id for patient in open.patients],
        "severe": open.severe,
    }
    questions.ask(care, sender, AboutFile.name, data=data)


class AboutFile(Kind):
    name = "about-file"
    lasts = 3 * DAY

    def words(self, care: Care, question: Question, person: Person) -> Words:
        choices = enumerate(question.data["choices"], 1)
        items = [say("menu.item", key=key, item=words) for key, (_, words) in choices]
        return [question.data["question"], *items, say("files.or-none")]

    def timers(self, care: Care, question: Question) -> tuple[None, float]:
        return None, 30 * MINUTE if question.data["severe"] else 2 * HOUR

    def asked(self, care: Care, question: Question) -> Asked:
        return Asked()

    def accepts(self, care: Care, question: Question, reply: Reply) -> bool:
        return str(reply.key) in map(str, range(len(question.data["choices"]) + 1))

    def answered(self, turn: Turn, question: Question, reply: Reply) -> None:
        care, data = turn.care, question.data
        questions.finish(care, question)
        value = data["choices"][int(str(reply.key)) - 1][0]
        if reply.key == "0":
            turn.say(say("conversation.not-saved"))
        for kept in (k for k in files.of_message(care.db, data["message"]) if k.state == "asking"):
            is_meant = kept.id == data["file"] or data["topic"] != "user"
            if is_meant and reply.key == "0":
                FILES.change(care.db, kept.id, state="withdrawn")
                continue
            if data["topic"] == "patient":
                files.give_to(care.db, kept.id, value)
            FILES.change(
                care.db,
                kept.id,
                state="waiting",
                due_at=care.now,
                answers=kept.answers | ({data["topic"]: value} if is_meant else {}),
                reply=kept.reply if turn.incoming.live else reply_to(turn.id, turn.incoming),
            )

    def silent(self, care: Care, question: Question) -> None:
        data, sender = question.data, care.person(question.person)
        patient = PEOPLE.find(care.db, data["patients"][0])
        INBOX.change(care.db, data["message"], unplaced=True)
        reason = say("files.unanswered", name=sender.name, file=quoted(data["name"], 40))
        if patient and data["severe"]:
            reason = say("files.may-be-severe", reason=reason, reading=data["severe"])
            also = {"also": data["patients"][1:]}
            safety.escalate(care, patient, "urgent", "severe:blood-pressure", reason, also)
        else:
            raising.notice(care, patient, "file-unread", reason)
