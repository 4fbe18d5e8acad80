"""A mail becomes a message to the bot: who it is from, what it answers, and how far to believe it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from bot import outbox, outcomes, questions, safety
from bot.alerts import raising
from bot.alerts.telling import tell_someone
from bot.care import Bot, Care
from bot.channels.mail_letter import TOKEN
from bot.conversation.talk import converse
from bot.conversation.turn import Turn
from bot.files.arrival import Attachment, take_with_files
from bot.incoming import Incoming
from bot.replies import read_reply
from bot.replies.reply import Asked
from bot.store import mail as store
from bot.store import outbox as sent
from bot.store import people
from bot.store.inbox import INBOX
from bot.store.outbox import Message
from bot.summaries.advice import advise
from bot.summaries.due import digest_is_due
from bot.times import DAY, MINUTE
from bot.wording import quoted, say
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
    there = people.at_address(care.db, mail.address)
    answers = _ours(care, mail, [*mail.in_reply_to, mail.subject])
    proof = answers or _ours(care, mail, mail.references[::-1])
    lately = [m for person in there[:5] for m in store.mailed_to(care.db, person.id, LATELY)]
    lately += [proof] if proof else []
    written = own_words(mail.text, [m.text for m in lately])
    body, table = message.pasted_table(written.text)
    # An app may show in the text what it also attaches.
    files = mail.files or ([table] if table else [])
    names = [mail.name, *(person.name for person in there)]
    body = message.without_signature(body, names)
    subjects = [m.extra["subject"] for m in lately if "subject" in m.extra]
    subject = message.own_subject(mail.subject, bool(mail.in_reply_to), subjects, bool(body or files))
    takes_advice = bool(answers and "takes_advice" in answers.extra)
    if files and not message.says_something(subject):
        subject = ""
    if not (body or subject or takes_advice) and (quoted_mail := _ours(care, mail, mail.in_reply_to)):
        body = message.without_signature(typed_into_the_quote(mail.text, quoted_mail.text), names)
    verdict = sender.verdict(mail, trusted) if trusted else "pass"
    is_forged = verdict == "fail" or (verdict == "unknown" and proof is None)
    incoming = Incoming(
        "email",
        mail.address,
        body if takes_advice else message.as_one_text(subject, body),
        mail.fingerprint,
        written_at=_written_at(mail, arrived_at, proof),
        question=answers.question if answers and not is_forged else None,
        proven=bool(proof and not is_forged and _can_prove(care, proof)),
        reply_extra={} if is_forged else _thread(mail),
    )
    matters = not body or message.danger_in(written.unsure) != "none"
    return Understood(mail, incoming, files, answers, is_forged, written.unsure if matters else "")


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


def take(bot: Bot, understood: Understood) -> None:
    with bot.care() as care:
        mail = understood.mail
        if bounced := [token for token in mail.bounced if sent.with_provider_id(care.db, token)]:
            outcomes.report(care, bounced[0], "failed", "the mail bounced")
        elif mail.address != care.site.mail_from or people.at_address(care.db, mail.address):
            _take(care, understood)


def _take(care: Care, understood: Understood) -> None:
    incoming, machine = understood.incoming, understood.mail.machine
    if machine and not people.at_address(care.db, incoming.address):
        store.keep_automatic(care.db, incoming.provider_id, incoming.address, incoming.text[:2000], care.now)
        return
    id = take_with_files(care, incoming, understood.files, _way_to_understand(understood))
    if id and understood.unsure and not machine:
        _keep_for_the_clinic(care, id, understood)


def _way_to_understand(understood: Understood) -> Callable[[Turn], None] | None:
    if understood.mail.machine:
        return partial(
            _from_a_machine, may_call=understood.mail.machine == "generated" and not understood.is_forged
        )
    if understood.is_forged:
        return _forged
    if understood.answers and "takes_advice" in understood.answers.extra:
        return partial(advise, summary=understood.answers)
    return None


def _keep_for_the_clinic(care: Care, id: int, understood: Understood) -> None:
    """Words under a quote that we do not know may be hers after all, so a person is shown them."""
    kept, unsure = INBOX.get(care.db, id), understood.unsure
    if understood.files or kept.meaning == "help":
        return
    INBOX.change(care.db, id, unplaced=True, text=f"{kept.text}\n\n{unsure[:10_000]}".strip())
    writer = care.person(kept.person) if kept.person else None
    if writer and writer.role == "patient" and not kept.text and message.danger_in(unsure) != "none":
        words = say("mail.unsure", name=writer.name, words=quoted(unsure[-300:]))
        tell_someone(care, writer, words, outbox.URGENT)


def _from_a_machine(turn: Turn, may_call: bool) -> None:
    """It gets no answer. But a phone's own alarm button marks its mail as automatic, too."""
    danger = message.danger_in(turn.incoming.text)
    turn.meaning = "automatic"
    if danger == "clear" and may_call:
        converse(turn)
    elif danger == "clear":
        INBOX.change(turn.care.db, turn.id, unplaced=True)


def _forged(turn: Turn) -> None:
    """It stores and takes nothing. But her own mail can fail the check, so a call for help counts."""
    care, text = turn.care, turn.incoming.text
    INBOX.change(care.db, turn.id, unplaced=True)
    digest_is_due(care, None)
    turn.meaning, danger = "forged", read_reply(text, Asked()).danger
    is_asked = any(safety.worries(care, patient) for patient in turn.patients)
    says_help = text.strip() == "6" or (is_asked and read_reply(text, Asked(topic="safety")).answer is False)
    if turn.patients and (danger == "clear" or says_help):
        safety.call_for_help(turn, turn.patients, None, quoted(text))
    elif turn.patients and danger == "doubtful" and turn.count("forged") < 3:
        reason = say("safety.doubtful", words=quoted(text))
        safety.ask_safety(care, turn.person, "help", say("safety.why-doubtful"), reason)
    elif danger == "clear":
        patient = next(iter(people.cared_for_by(care.db, turn.person.id)), None)
        reason = say("mail.forged", name=turn.person.name, words=quoted(text))
        raising.raise_alert(
            care, patient, "urgent", f"forged:{turn.person.id}", reason, {"address": turn.incoming.address}
        )
