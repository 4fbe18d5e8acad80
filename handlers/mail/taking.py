"""A mail that has been understood goes to the bot: as a message, as advice or as a bounce."""

from collections.abc import Callable
from functools import partial

from bot import outbox, outcomes, safety
from bot.alerts import raising
from bot.alerts.telling import tell_someone
from bot.care import Bot, Care
from bot.conversation.late_safety import converse_in_thread
from bot.conversation.talk import converse
from bot.conversation.turn import Turn
from bot.files.arrival import take_with_files
from bot.replies import read_reply
from bot.replies.reply import Asked
from bot.store import mail as store
from bot.store import outbox as sent
from bot.store import people
from bot.store.inbox import INBOX
from bot.summaries.advice import advise
from bot.summaries.due import digest_is_due
from bot.wording import quoted, say
from handlers.mail import message
from handlers.mail.understanding import Understood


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
    return converse_in_thread if understood.incoming.question and not understood.files else None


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
