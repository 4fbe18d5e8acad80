"""Who a mail is from, what it answers, what it says, and how far to believe it."""

from dataclasses import dataclass

from bot import outbox, questions
from bot.care import Care
from bot.channels.mail_letter import TOKEN
from bot.files.arrival import Attachment
from bot.incoming import Incoming
from bot.replies import read_reply
from bot.replies.reply import Asked
from bot.store import mail as store
from bot.store import outbox as sent
from bot.store import people
from bot.store.outbox import Message
from bot.times import DAY, MINUTE
from handlers.mail import message, sender
from handlers.mail.parsing import Mail
from handlers.mail.quoting import own_words, typed_into_the_quote

TOKEN_LASTS = 30 * DAY
LATELY = 60
"""So many of our mails to a person are known again when they are quoted."""


@dataclass(frozen=True)
class Understood:
    mail: Mail
    incoming: Incoming
    files: list[Attachment]
    answers: Message | None
    is_forged: bool
    unsure: str
    """Words that may be hers or a quote's, where it matters which."""

    @property
    def is_pressing(self) -> bool:
        """A call for help, or what may be one, or an answer about an alert."""
        reply = read_reply(self.incoming.text, Asked())
        is_urgent = bool(self.answers and self.answers.priority <= outbox.URGENT)
        return not self.mail.machine and (reply.danger != "none" or reply.key in ("2", "6") or is_urgent)


def understand(care: Care, mail: Mail, arrived_at: float, trusted: str = "") -> Understood:
    """It only looks, so it runs outside any transaction. `trusted` names the server that checks senders."""
    answers = _ours(care, mail, [*mail.in_reply_to, mail.subject])
    proof = answers or _ours(care, mail, mail.references[::-1])
    text, files, unsure = _hers(
        care, mail, proof, is_advice=bool(answers and "takes_advice" in answers.extra)
    )
    verdict = sender.verdict(mail, trusted) if trusted else "pass"
    is_forged = verdict == "fail" or (verdict == "unknown" and proof is None)
    incoming = Incoming(
        "email",
        mail.address,
        text,
        mail.fingerprint,
        written_at=_written_at(mail, arrived_at, proof),
        question=answers.question if answers and not is_forged else None,
        proven=bool(proof and not is_forged and _can_prove(care, proof)),
        reply_extra={} if is_forged else _thread(mail),
    )
    return Understood(mail, incoming, files, answers, is_forged, unsure)


def _hers(
    care: Care, mail: Mail, proof: Message | None, is_advice: bool
) -> tuple[str, list[Attachment], str]:
    """The sender's own words, her files, and the words in doubt where it matters whose they are."""
    there = people.at_address(care.db, mail.address)
    names = [mail.name, *(person.name for person in there)]
    lately = [m for person in there[:5] for m in store.mailed_to(care.db, person.id, LATELY)]
    lately += [proof] if proof else []
    written = own_words(mail.text, [m.text for m in lately])
    body, table = message.pasted_table(written.text)
    # An app may show in the text what it also attaches.
    files = mail.files or ([table] if table else [])
    body = message.without_signature(body, names)
    unsure = written.unsure if not body or message.danger_in(written.unsure) != "none" else ""
    if is_advice:
        return body, files, unsure
    subjects = [m.extra["subject"] for m in lately if "subject" in m.extra]
    subject = message.own_subject(mail.subject, bool(mail.in_reply_to), subjects, bool(body or files))
    if files and not message.says_something(subject):
        subject = ""
    if not (body or subject) and (quoted := _ours(care, mail, mail.in_reply_to)):
        body = message.without_signature(typed_into_the_quote(mail.text, quoted.text), names)
    return message.as_one_text(subject, body), files, unsure


def _ours(care: Care, mail: Mail, places: list[str]) -> Message | None:
    """Our own recent mail to this very address, whose token is in one of these."""
    for token in [token for place in places for token in TOKEN.findall(place.lower())][:20]:
        ours = sent.with_provider_id(care.db, token)
        if ours and ours.address == mail.address and ours.queued_at > care.now - TOKEN_LASTS:
            return ours
    return None


def _can_prove(care: Care, proof: Message) -> bool:
    """A reply to a mail from before an alert is no answer to that alert."""
    person = care.person(proof.person) if proof.person else None
    pending = questions.pending(care, person.line) if person else []
    if any(question.id == proof.question for question in pending):
        return True
    return not any(q.alert and q.state == "open" and q.asked_at > proof.queued_at for q in pending)


def _written_at(mail: Mail, arrived_at: float, ours: Message | None) -> float:
    """A phone's clock is believed only where it says that the mail was held up, and not by absurdly long,
    nor since before the mail of `ours` that it answers."""
    earliest = max(arrived_at - 3 * DAY, ours.queued_at if ours else 0)
    is_held_up = mail.dated and earliest <= mail.dated < arrived_at - 15 * MINUTE
    return mail.dated if mail.dated and is_held_up else arrived_at + 1


def _thread(mail: Mail) -> dict[str, object]:
    earlier = mail.references or mail.in_reply_to
    thread = [*earlier[:1], *earlier[1:][-8:], mail.id] if mail.id else []
    subject = message.bare_subject(mail.subject)[:120]
    return {"thread": thread} | ({"thread_subject": f"Re: {subject}"} if subject else {})
