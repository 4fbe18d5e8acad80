"""Taking in the texts that a provider could not deliver to us."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from bot import inbox, leases, outages
from bot.care import Bot
from bot.channels import NotSent
from bot.conversation.turn import Turn
from bot.incoming import Incoming
from bot.replies import keyword, read_reply
from bot.replies.reply import Asked
from bot.store import inbox as store
from bot.times import MINUTE

CHANNEL = "sms"
EVERY = 15
OVERLAP = 5 * MINUTE
"""A provider lists a text a little after it came, and its clock is not ours."""
LEASE = 20

Listing = Callable[[float], Iterable[Incoming]]
"""The texts received since an instant, newest first. Raises `NotSent` if they cannot be had."""


def is_due(bot: Bot) -> bool:
    care = bot.look()
    return care.now >= outages.last_turn(care, CHANNEL) + EVERY


def catch_up(bot: Bot, received_since: Listing, holder: str) -> int | None:
    """Gives how many texts had been missed, or None while another server is at it."""
    with bot.care() as care:
        if not leases.hold(care, "catch-up", holder, LEASE):
            return None
        began, first = care.now, outages.first_start(care) or care.now
        # Twilio's times are in whole seconds.
        since = max(outages.heard_until(care, CHANNEL) - OVERLAP, int(first))
    try:
        missed = _missed(bot, received_since(since))
    except NotSent as error:
        with bot.care() as care:
            leases.hold(care, "catch-up", holder, 0)
            if error.permanent:
                outages.note_turn(care, CHANNEL, care.now)
        raise
    for text, is_void in missed:
        with bot.care() as care:
            leases.hold(care, "catch-up", holder, LEASE)
            inbox.take_in(care, text, _only_keep) if is_void else inbox.take_in(care, text)
    with bot.care() as care:
        outages.note_heard(care, CHANNEL, began)
        leases.hold(care, "catch-up", holder, 0)
    return len(missed)


def _missed(bot: Bot, listed: Iterable[Incoming]) -> list[tuple[Incoming, bool]]:
    """Those who call for help come first. Each sender's texts keep their order, which gives them meaning."""
    db = bot.database.connection()
    by_sender: dict[str, list[Incoming]] = defaultdict(list)
    for text in listed:
        by_sender[text.address].append(text)
    threads = []
    for texts in by_sender.values():
        thread, overtaken, opted_since = [], False, False
        for text in sorted(texts, key=lambda text: -(text.written_at or 0)):
            if store.has(db, text.provider_id):
                overtaken, opted_since = True, opted_since or bool(keyword(text.text))
            else:
                # An old 0 must not cancel a newer call for help, nor an old STOP undo a newer START.
                is_void = (opted_since and keyword(text.text) == "stop") or (overtaken and _is_undo(text))
                thread.append((text, is_void))
        if thread:
            threads.append(thread[::-1])
    threads.sort(key=lambda thread: (min(_urgency(text) for text, _ in thread), thread[0][0].written_at))
    return [one for thread in threads for one in thread]


def _is_undo(text: Incoming) -> bool:
    return read_reply(text.text, Asked()).key == "0"


def _urgency(text: Incoming) -> int:
    reply = read_reply(text.text, Asked())
    # Either key may mean "I need help", by what was asked.
    return 0 if reply.danger == "clear" else 1 if reply.danger == "doubtful" or reply.key in ("2", "6") else 2


def _only_keep(turn: Turn) -> None:
    """A later text has overtaken it, so it is left for a person to read."""
    store.INBOX.change(turn.care.db, turn.id, unplaced=True)
