"""Only this sends: by priority, at the provider's pace, and only what is still wanted.

A message is claimed in one transaction, handed over outside any, and its outcome recorded in another.
"""

import logging
from dataclasses import replace

from bot import outcomes
from bot.care import Bot, Care
from bot.channels import OPTED_OUT, Channel, NotSent, OutcomeUnknown
from bot.faults import trace_of
from bot.outbox import EMERGENCY, PRIORITIES, PROMPT, URGENT
from bot.store import calls, people
from bot.store import outbox as store
from bot.store.outbox import OUTBOX, Message
from bot.store.questions import QUESTIONS
from bot.times import NEVER

CLAIM = 20
"""Seconds after which a server that claimed a message is taken to have died with it."""
BORROWED = 30
"""An emergency does not wait for the pace, unless the provider already holds this many seconds' worth."""
LOOKED_AT = 40

log = logging.getLogger(__name__)


def next_due(bot: Bot, channel: Channel, lowest: int = PROMPT) -> float:
    """When there may be something to claim, of priority `lowest` or better. It takes no lock."""
    db = bot.database.connection()
    free_at = store.free_at(db, channel.name) if channel.per_second else 0
    times = [message.due_at for message in store.in_flight(db, channel.name)]
    for priority in PRIORITIES[: lowest + 1]:
        if (due_at := store.earliest(db, channel.name, priority)) is not None:
            times.append(max(due_at, free_at - _borrowed(channel, priority)))
    return min(times, default=NEVER)


def _borrowed(channel: Channel, priority: int) -> float:
    return BORROWED if priority == EMERGENCY and not channel.keeps_pace else 0


def claim(bot: Bot, channel: Channel, lowest: int = PROMPT) -> Message | None:
    """The next message to hand over. One whose state is already `sending` needs settling instead."""
    with bot.care() as care:
        flying = store.in_flight(care.db, channel.name)
        if flying and flying[0].due_at <= care.now:
            OUTBOX.change(care.db, flying[0].id, due_at=care.now + CLAIM)
            return flying[0]
        free_at = store.free_at(care.db, channel.name) if channel.per_second else 0
        busy = {message.address for message in flying}
        for priority in PRIORITIES[: lowest + 1]:
            if free_at > care.now + _borrowed(channel, priority):
                break
            for message in store.ready(care.db, channel.name, priority, care.now, LOOKED_AT):
                # One at a time to an address keeps a conversation in order.
                if (priority == EMERGENCY or message.address not in busy) and _is_wanted(care, message):
                    return _claimed(care, channel, message, free_at)
    return None


def _is_wanted(care: Care, message: Message) -> bool:
    question = QUESTIONS.find(care.db, message.question) if message.question else None
    if message.question and (question is None or question.state != "open"):
        OUTBOX.change(care.db, message.id, state="dropped", error="not wanted")
    elif people.opted_out(care.db, message.address):
        outcomes.failed(care, message, OPTED_OUT)
    elif message.stale_at <= care.now:
        outcomes.dropped(care, message, "stale")
    elif _waits_for_the_line(care, message):
        OUTBOX.change(care.db, message.id, due_at=care.now + 2)
    else:
        return True
    return False


def _waits_for_the_line(care: Care, message: Message) -> bool:
    """A phone that is on a call with us would only be busy."""
    most = 30 if message.priority <= URGENT else 600
    waits = message.channel == "voice" and care.now - message.queued_at < most
    return waits and calls.is_busy(care.db, message.address, care.now)


def _claimed(care: Care, channel: Channel, message: Message, free_at: float) -> Message:
    attempts = message.attempts + 1
    OUTBOX.change(
        care.db, message.id, state="sending", sent_at=care.now, due_at=care.now + CLAIM, attempts=attempts
    )
    if message.question:
        # The answer can come before the provider's does.
        QUESTIONS.change(care.db, message.question, sent_at=care.now)
    if channel.per_second:
        store.set_free_at(
            care.db, channel.name, max(free_at, care.now) + channel.cost(message) / channel.per_second
        )
    return replace(message, sent_at=care.now, attempts=attempts)


def hand_over(bot: Bot, channel: Channel, message: Message) -> None:
    """Should the outcome fail to be recorded, the claim lapses and the message is settled then."""
    if message.state == "sending":
        _settle(bot, channel, message)
        return
    try:
        provider_id = channel.send(message)
    except NotSent as error:
        log.warning("message %d by %s was not sent: %s", message.id, channel.name, error.cause)
        with bot.care() as care:
            (outcomes.failed if error.permanent else outcomes.try_later)(care, message, error.cause)
    except Exception as error:
        cause = "no answer" if isinstance(error, OutcomeUnknown) else trace_of(error)
        log.warning("message %d by %s may not have gone: %s", message.id, channel.name, cause)
        with bot.care() as care:
            OUTBOX.change(care.db, message.id, due_at=care.now + outcomes.back_off(message), error=cause)
    else:
        with bot.care() as care:
            outcomes.sent(care, message, provider_id)


def _settle(bot: Bot, channel: Channel, message: Message) -> None:
    """It may or may not have gone. The provider's own list tells, where there is one."""
    try:
        ids = channel.ids_like(message)
    except NotSent:
        with bot.care() as care:
            outcomes.unsettled(care, message)
        return
    with bot.care() as care:
        unknown = [id for id in ids or () if store.with_provider_id(care.db, id) is None]
        if unknown:
            outcomes.sent(care, message, unknown[-1])
        elif ids is None and message.priority == PROMPT:
            outcomes.dropped(care, message, "may have gone")
        else:
            outcomes.try_later(care, message, message.error or "interrupted", wait=0)


def deliver_all(bot: Bot, channels: list[Channel]) -> int:
    """Sends all that can go now, one at a time. For rehearsals; a server has threads for it."""
    count = 0
    for priority in PRIORITIES:
        for channel in channels:
            while next_due(bot, channel, priority) <= bot.clock() and (
                message := claim(bot, channel, priority)
            ):
                hand_over(bot, channel, message)
                count += 1
    return count
