"""Knowing when the silence was ours, so that no patient is blamed for it."""

from collections.abc import Iterable

from bot.care import Care
from bot.store import marks
from bot.times import MINUTE

PULSE = 5
"""Seconds between a running server's marks. Three that are missed make an outage."""
LONGEST_WAIT = 45
"""How long after an outage the timers wait to hear what was sent during it."""
LONG_OUTAGE = 30 * MINUTE


def note_running(care: Care, resuming: bool = False) -> None:
    if not first_start(care):
        marks.put(care.db, "first start", care.now)
    elif resuming or care.now - marks.at(care.db, "running") > 3 * PULSE:
        marks.put(care.db, "resumed", care.now)
    marks.put(care.db, "running", care.now)


def first_start(care: Care) -> float:
    return marks.at(care.db, "first start")


def last_running(care: Care) -> float:
    return marks.at(care.db, "running")


def note_heard(care: Care, channel: str, until: float) -> None:
    """Everything sent to us by this channel until then has been taken in."""
    marks.put(care.db, f"heard {channel}", until)
    note_turn(care, channel, until)


def heard_until(care: Care, channel: str) -> float:
    return marks.at(care.db, f"heard {channel}")


def note_turn(care: Care, channel: str, at: float) -> None:
    """It has told us all that it will."""
    marks.put(care.db, f"turn {channel}", at)


def last_turn(care: Care, channel: str) -> float:
    """0 if it has had none since the last outage."""
    turn = marks.at(care.db, f"turn {channel}")
    return turn if turn >= marks.at(care.db, "resumed") else 0


def has_just_resumed(care: Care) -> bool:
    return care.now < marks.at(care.db, "resumed") + LONGEST_WAIT


def is_catching_up(care: Care, channels: Iterable[str]) -> bool:
    return has_just_resumed(care) and not all(last_turn(care, channel) for channel in channels)


def may_have_missed(care: Care, since: float) -> bool:
    """Whether an answer sent after that could be lying unread at a provider."""
    resumed = marks.at(care.db, "resumed")
    turns = ((marks.at(care.db, f"turn {name}"), heard_until(care, name)) for name in care.site.channels)
    return since < resumed and any(turn and heard < resumed for turn, heard in turns)


def note_sent(care: Care, channel: str) -> None:
    marks.put(care.db, f"sent {channel}", care.now)


def last_sent(care: Care, channel: str) -> float:
    return marks.at(care.db, f"sent {channel}")


def note_sending(care: Care, channel: str) -> None:
    """A long queue is no outage while it moves. One that has stood still is, whoever was at fault."""
    if care.now - last_sent(care, channel) > LONG_OUTAGE:
        marks.put(care.db, f"stood still {channel}", care.now)


def stood_still_until(care: Care, channel: str) -> float:
    return marks.at(care.db, f"stood still {channel}")
