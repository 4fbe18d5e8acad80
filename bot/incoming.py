"""A message from a person, whichever way it came."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Incoming:
    channel: str
    """sms, email, voice or page"""
    address: str
    text: str
    provider_id: str
    """Makes a repeat harmless."""
    written_at: float | None = None
    """When it was sent, if it reaches us late."""
    question: int | None = None
    """The question that it is known to answer, as when it replies to our own mail or is keyed in our call."""
    proven: bool = True
    """False where anyone could have put this sender on it. It then takes no alert and cancels no call."""
    live: bool = False
    """The sender is on the line or on the page, so replies are handed back and not queued."""
    person: str | None = None
    """Who it is from, where that is known better than the address tells."""
    pictures: int = 0
    reply_extra: dict[str, Any] = field(default_factory=dict)
    """Put on each reply, for its channel: the thread of a mail, say."""
