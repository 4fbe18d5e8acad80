"""Reading the files that are waiting, and giving one answer for all those of a message."""

import logging
from collections.abc import Callable

from bot import outbox, readings
from bot.alerts import raising
from bot.care import Bot, Care
from bot.faults import trace_of
from bot.files import asking, pressure, weekly
from bot.files.arrival import could_be_for
from bot.files.file import File, Keep, MustAsk
from bot.files.readers import read_file
from bot.incoming import Incoming
from bot.store import files
from bot.store.connection import Unavailable
from bot.store.files import FILES, Kept
from bot.store.inbox import INBOX
from bot.store.people import Person
from bot.summaries import after_file
from bot.times import HOUR
from bot.wording import Words, quoted, say
from devices.pressure import NoReadings
from devices.refusal import Refused

CLAIM = 45
"""Seconds after which a server that began to read a file is taken to have died."""
MOST_TRIES = 3

Outcome = Keep | Exception
log = logging.getLogger(__name__)


def read_waiting(bot: Bot, go_on: Callable[[], bool] = lambda: True) -> None:
    while go_on() and files.next_waiting(bot.database.connection(), bot.clock()):
        if not (claimed := _claim(bot)):
            continue
        outcomes = [_read(bot.look(), kept) for kept in claimed]
        with bot.care() as care:
            # While they were read, another server may have answered, or the patient been erased.
            if all(FILES.find(care.db, kept.id) == kept for kept in claimed):
                _answer_safely(care, claimed, outcomes)


def _claim(bot: Bot) -> list[Kept]:
    with bot.care() as care:
        first = files.next_waiting(care.db, care.now)
        waiting = (
            [k for k in files.of_message(care.db, first.message) if k.state == "waiting"] if first else []
        )
        for kept in waiting:
            FILES.change(care.db, kept.id, due_at=care.now + CLAIM * (kept.tries + 1), tries=kept.tries + 1)
        return [FILES.get(care.db, kept.id) for kept in waiting]


def _read(care: Care, kept: Kept) -> Outcome:
    try:
        if kept.tries > MOST_TRIES:
            raise RuntimeError("reading it never ends")
        if "too_large" in kept.answers:
            raise Refused("too-large", "the mail is too large")
        if not kept.size:
            raise Refused("damaged", "it is empty")
        return _read_for_someone(care, kept)
    except Unavailable:
        raise
    except Exception as error:
        if not isinstance(error, Refused | asking.Open):
            log.error("file %d could not be read: %s", kept.id, trace_of(error))
        return error


def _read_for_someone(care: Care, kept: Kept) -> Keep:
    """Nobody is asked whose a file is until it is known that it can be read."""
    message = INBOX.get(care.db, kept.message)
    patients = [care.person(kept.patient)] if kept.patient else could_be_for(care, message)
    file = File(kept.id, kept.name, files.original(care.db, kept.id), patients[0], kept.sent_at, kept.answers)
    try:
        keep = read_file(care, file)
    except MustAsk as ask:
        if kept.patient:
            raise asking.Open(ask, patients, pressure.fresh_severe(care, file)) from None
    else:
        if kept.patient:
            return keep
    whose = MustAsk("patient", say("files.whose"), [(p.id, p.name) for p in patients[: pressure.MOST_USERS]])
    raise asking.Open(whose, patients, pressure.fresh_severe(care, file))


def _answer_safely(care: Care, claimed: list[Kept], outcomes: list[Outcome]) -> None:
    message = INBOX.get(care.db, claimed[0].reply["message"])
    extra, text = claimed[0].reply["extra"], INBOX.get(care.db, claimed[0].message).text
    care.incoming = Incoming(message.channel, message.address, text, message.provider_id, reply_extra=extra)
    sender = care.person(message.person)
    try:
        with care.step():
            _answer(care, sender, list(zip(claimed, outcomes, strict=True)))
    except Unavailable:
        raise
    except Exception as error:
        log.error("file %d could not be stored: %s", claimed[0].id, trace_of(error))
        _answer(care, sender, [(kept, error) for kept in claimed])


def _answer(care: Care, sender: Person, outcomes: list[tuple[Kept, Outcome]]) -> None:
    said: list[Words] = []
    read, unsure = [], []
    for kept, outcome in outcomes:
        if isinstance(outcome, asking.Open):
            FILES.change(care.db, kept.id, state="asking", tries=0)
            unsure.append((kept, outcome))
            continue
        if isinstance(outcome, Exception):
            words = _refuse(care, sender, kept, outcome, is_alone=all(_failed(o) for _, o in outcomes))
        else:
            words = outcome(care)
            FILES.change(care.db, kept.id, state="read")
            read.append(FILES.get(care.db, kept.id))
        said.append(say("files.named", file=_name(kept), words=words) if len(outcomes) > 1 else words)
    if read:
        _thank(care, sender, read, said)
    elif said:
        outbox.send(care, sender, said)
    if unsure:
        asking.ask(care, sender, unsure)


def _failed(outcome: Outcome) -> bool:
    return isinstance(outcome, Exception) and not isinstance(outcome, asking.Open)


def _name(kept: Kept) -> Words:
    return quoted(kept.name, 40)


def _refuse(care: Care, sender: Person, kept: Kept, error: Exception, is_alone: bool) -> Words:
    cause = error.cause if isinstance(error, Refused) else "fault"
    FILES.change(care.db, kept.id, state=cause)
    if cause == "not-a-table" and not is_alone:
        # Many apps attach a PDF of the same readings.
        return say("files.only-kept")
    INBOX.change(care.db, kept.message, unplaced=True)
    patients = (
        [care.person(kept.patient)] if kept.patient else could_be_for(care, INBOX.get(care.db, kept.message))
    )
    why = str(error) if isinstance(error, Refused) else say("files.our-fault")
    reason = say("files.unread", name=sender.name, file=_name(kept), why=why)
    raising.notice(care, next(iter(patients), None), "file-unread", reason)
    rows = pressure.left_out_in_words(error.left_out) if isinstance(error, NoReadings) else ""
    return [say(f"files.refused.{cause}"), rows, say("files.kept")]


def _thank(care: Care, sender: Person, read: list[Kept], said: list[Words]) -> None:
    patient = care.person(read[0].patient)
    sender = patient if outbox.is_speaking(care, patient) else sender
    if sender.id == patient.id and read[0].sent_at > care.now - HOUR:
        readings.note_answer(care, patient)
    lead = [say("files.thanks", name=sender.name), *said]
    pressures = [kept for kept in read if "last" in kept.added]
    if not pressures:
        outbox.send(care, sender, lead)
        return
    weekly.has_come(care, patient)
    if added := [kept.id for kept in pressures if kept.added["count"]]:
        message = INBOX.get(care.db, read[0].reply["message"])
        INBOX.change(care.db, message.id, undo=message.undo | {"files": added})
        lead.append(say("files.undo"))
    _summarise(care, patient, sender, lead, pressures)


def _summarise(care: Care, patient: Person, sender: Person, lead: list[Words], read: list[Kept]) -> None:
    """A fault in the summary must cost neither the readings nor the rules, which therefore run first."""
    end, is_news = max(kept.added["last"] for kept in read), any(kept.added["count"] for kept in read)
    care.finish()
    try:
        with care.step():
            told = after_file.send(care, patient, sender, lead, end, is_news)
            for kept in read:
                FILES.change(care.db, kept.id, added=kept.added | {"told": told})
    except Unavailable:
        raise
    except Exception as error:
        log.error("file %d could not be summarised: %s", read[0].id, trace_of(error))
        outbox.send(care, sender, lead)
