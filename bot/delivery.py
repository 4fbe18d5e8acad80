"""Only this sends: by priority, at the provider's pace, and only what is still wanted.

A message is claimed in one transaction, handed over outside any, and its outcome recorded in another.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace

from bot import outages, outcomes
from bot.care import Bot, Care
from bot.channels import OPTED_OUT, Channel, NotSent, OutcomeUnknown
from bot.faults import trace_of
from bot.outbox import EMERGENCY, PRIORITIES, PROMPT, URGENT
from bot.prompts import TOO_LATE
from bot.store import calls, people
from bot.store import outbox as store
from bot.store.outbox import OUTBOX, Message
from bot.store.questions import QUESTIONS, Question
from bot.times import NEVER

CLAIM = 20
"""Seconds after which a server that claimed a message is taken to have died with it."""
BORROWED = 300
"""An emergency does not wait for the pace, unless the provider already holds this many seconds' worth."""
LOOKED_AT = 40
SLACK = 0.05
"""A sender that wakes up to this late loses none of the rate."""

log = logging.getLogger(__name__)


def next_due(bot: Bot, channel: Channel, lowest: int = PROMPT) -> float:
    """When there may be something to claim, of priority `lowest` or better. It takes no lock."""
    free_at, lapses_at, queued = store.outlook(bot.database.connection(), channel.name, lowest)
    times = [lapses_at or NEVER]
    for priority, due_at in enumerate(queued):
        if due_at is not None:
            times.append(max(due_at, _paced(channel, free_at, priority)))
    return min(times)


def _paced(channel: Channel, free_at: float, priority: int) -> float:
    borrowed = BORROWED if priority == EMERGENCY and not channel.keeps_pace else 0
    return free_at - borrowed if channel.per_second else 0


def claim(bot: Bot, channel: Channel, lowest: int = PROMPT) -> Message | None:
    """The next message to hand over. One whose state is already `sending` needs settling instead."""
    return next(iter(claim_some(bot, channel, [lowest])), None)


def claim_some(bot: Bot, channel: Channel, hands: Sequence[int]) -> list[Message]:
    """One for each free hand, of that hand's priority or better, so that a burst waits for one turn only."""
    claimed: list[Message] = []
    with bot.care() as care:
        outages.note_sending(care, channel.name)
        for lowest in hands:
            if (message := _claim_next(care, channel, lowest)) is None:
                break
            claimed.append(message)
    return claimed


def _claim_next(care: Care, channel: Channel, lowest: int) -> Message | None:
    free_at, lapses_at, queued = store.outlook(care.db, channel.name, lowest)
    lapsed = store.lapsed(care.db, channel.name, care.now) if (lapses_at or NEVER) <= care.now else None
    for priority, due_at in enumerate(queued):
        if lapsed and lapsed.priority == priority:
            OUTBOX.change(care.db, lapsed.id, due_at=care.now + CLAIM)
            return lapsed
        is_ready = due_at is not None and max(due_at, _paced(channel, free_at, priority)) <= care.now
        if is_ready and (message := _first_wanted(care, channel, priority)):
            return _claimed(care, channel, message, free_at)
    return None


def _first_wanted(care: Care, channel: Channel, priority: int) -> Message | None:
    # One at a time to an address keeps a conversation in order.
    busy = [] if priority == EMERGENCY else store.being_sent_to(care.db, channel.name, care.now - CLAIM)
    for _ in range(LOOKED_AT):
        message = store.first_ready(care.db, channel.name, priority, care.now, busy)
        if message is None or _is_wanted(care, message):
            return message
    return None


def _is_wanted(care: Care, message: Message) -> bool:
    question = QUESTIONS.find(care.db, message.question) if message.question else None
    if message.question and (question is None or question.state != "open"):
        OUTBOX.change(care.db, message.id, state="dropped", error="not wanted")
    elif people.opted_out(care.db, message.address):
        outcomes.failed(care, message, OPTED_OUT)
    elif message.stale_at <= care.now or (question and _is_from_before_outage(care, message, question)):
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


def _is_from_before_outage(care: Care, message: Message, question: Question) -> bool:
    """A check-in is worth asking however late it is."""
    if message.priority != PROMPT or message.queued_at > care.now - TOO_LATE:
        return False
    plan = care.site.plans.get(question.plan or "")
    is_check_in = plan is not None and plan.asks == "safety"
    return not is_check_in and message.queued_at < outages.stood_still_until(care, message.channel) - TOO_LATE


def _claimed(care: Care, channel: Channel, message: Message, free_at: float) -> Message:
    attempts = message.attempts + 1
    OUTBOX.change(
        care.db, message.id, state="sending", sent_at=care.now, due_at=care.now + CLAIM, attempts=attempts
    )
    if message.question:
        # The answer can come before the provider's does.
        QUESTIONS.change(care.db, message.question, sent_at=care.now)
    if channel.per_second:
        start = free_at if free_at > care.now - SLACK else care.now
        store.set_free_at(care.db, channel.name, start + channel.cost(message) / channel.per_second)
    return channel.labelled(care, replace(message, sent_at=care.now, attempts=attempts))


def hand_over(bot: Bot, channel: Channel, message: Message) -> bool:
    """False if the provider is in trouble.

    Should the outcome fail to be recorded, the claim lapses and the message is settled then.
    """
    if message.state == "sending":
        return _settle(bot, channel, message)
    if _went_after_all(bot, channel, message):
        return True
    try:
        provider_id = channel.send(message)
    except NotSent as error:
        log.warning("message %d by %s was not sent: %s", message.id, channel.name, error.cause)
        with bot.care() as care:
            if _is_still_ours(care, message):
                (outcomes.failed if error.permanent else outcomes.try_later)(care, message, error.cause)
        return error.permanent
    except Exception as error:
        cause = "no answer" if isinstance(error, OutcomeUnknown) else trace_of(error)
        log.warning("message %d by %s may not have gone: %s", message.id, channel.name, cause)
        with bot.care() as care:
            if _is_still_ours(care, message):
                outcomes.unknown(care, message, cause)
        return False
    with bot.care() as care:
        outcomes.sent(care, message, provider_id)
    return True


def _is_still_ours(care: Care, message: Message) -> bool:
    """A claim that has lapsed may have been settled by another server meanwhile."""
    now = OUTBOX.find(care.db, message.id)
    return now is not None and (now.state, now.attempts) == ("sending", message.attempts)


def _settle(bot: Bot, channel: Channel, message: Message) -> bool:
    """It may or may not have gone. The provider's own list tells, where there is one."""
    try:
        ids, is_out_of_reach = channel.ids_like(message), False
    except NotSent as error:
        ids, is_out_of_reach = None, not error.permanent
    with bot.care() as care:
        if not _is_still_ours(care, message) or _is_among(care, message, ids):
            return True
        if ids is not None:
            outcomes.try_later(care, message, message.error or "interrupted", wait=0)
        else:
            (outcomes.unsettled if is_out_of_reach else outcomes.cannot_settle)(care, message)
    return False


def _went_after_all(bot: Bot, channel: Channel, message: Message) -> bool:
    """Before a message is repeated to be safe, the list may be back to tell that there is no need."""
    if not (doubts := message.extra.get("may_have_gone")):
        return False
    try:
        ids = channel.ids_like(replace(message, sent_at=doubts[0]))
    except NotSent:
        return False
    with bot.care() as care:
        return _is_among(care, message, ids)


def _is_among(care: Care, message: Message, ids: Sequence[str] | None) -> bool:
    """Takes as its own an id that no other message has."""
    unclaimed = [id for id in ids or () if store.with_provider_id(care.db, id) is None]
    if unclaimed:
        outcomes.sent(care, message, unclaimed[-1])
    return bool(unclaimed)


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
