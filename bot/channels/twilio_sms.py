"""Texts through Twilio."""

from collections.abc import Iterator
from typing import Any

from bot.channels import Channel
from bot.channels.twilio_account import CLOCK_SKEW, Account, creating, listing
from bot.incoming import Incoming
from bot.segments import segments
from bot.store.outbox import Message

LONGEST = 1600
PAGE = 200


class TwilioSms(Channel):
    name = "sms"

    def __init__(self, account: Account, per_second: float) -> None:
        self.account = account
        self.per_second = per_second

    def send(self, message: Message) -> str:
        left = message.stale_at - (message.sent_at or 0)
        with creating():
            return self.account.client.messages.create(
                to=message.address,
                from_=self.account.number,
                body=message.text[:LONGEST],
                status_callback=self.account.public_url + "/twilio/status",
                validity_period=int(min(max(left, 300), 14_400)),
            ).sid

    def cost(self, message: Message) -> int:
        return segments(message.text[:LONGEST])

    def ids_like(self, message: Message) -> list[str]:
        # No date filter: it works in whole days, and leaves out what Twilio has queued but not sent.
        with listing():
            newest = self.account.client.messages.list(to=message.address, limit=100)
        since = (message.sent_at or 0) - CLOCK_SKEW
        # A trial account puts a line of its own in front.
        alike = [sent for sent in newest if (sent.body or "").endswith(message.text[:LONGEST].strip())]
        return [sent.sid for sent in alike if not sent.date_created or sent.date_created.timestamp() >= since]

    def received_since(self, since: float) -> Iterator[Incoming]:
        """Twilio lists the newest first, so the page that reaches back past `since` is the last one read."""
        with listing():
            page = self.account.client.messages.page(to=self.account.number, page_size=PAGE)
            while page:
                texts = [_incoming(listed) for listed in page if listed.direction == "inbound"]
                recent = [text for text in texts if (text.written_at or 0) >= since]
                yield from recent
                page = page.next_page() if len(recent) == len(texts) else None


def _incoming(listed: Any) -> Incoming:
    at, media = listed.date_created or listed.date_sent, str(listed.num_media)
    pictures = int(media) if media.isdecimal() else 0
    return Incoming(
        "sms", listed.from_, listed.body or "", listed.sid, at and at.timestamp(), pictures=pictures
    )
