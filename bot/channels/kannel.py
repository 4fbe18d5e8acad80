"""Texts through Kannel, which drives a clinic's own modem."""

import hmac
import uuid
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

import requests
from urllib3.exceptions import MaxRetryError

from bot.channels import Channel, NotSent, OutcomeUnknown
from bot.segments import fits_gsm, segments
from bot.store.outbox import Message

TIMEOUT = 7
LONGEST = 1600
DELIVERED, UNDELIVERED, REFUSED = 1, 2, 16
"""The kinds of delivery report that we ask for."""


def seal(secret: str, id: str) -> str:
    """Lets a report's address prove itself without holding the secret, since Kannel logs it."""
    return hmac.new(secret.encode(), id.encode(), "sha256").hexdigest()[:32]


@dataclass
class Kannel(Channel):
    name = "sms"
    url: str = field(repr=False)
    """Of its sendsms interface, with the user and password."""
    secret: str = field(repr=False)
    public_url: str
    per_second: float | None = 1

    def send(self, message: Message) -> str:
        id, url, text = f"kannel-{uuid.uuid4().hex}", urlsplit(self.url), message.text[:LONGEST]
        fields: dict[str, str | int] = {
            "username": unquote(url.username or ""),
            "password": unquote(url.password or ""),
            "to": message.address,
            "text": text,
            "charset": "UTF-8",
            "coding": 0 if fits_gsm(text) else 2,
            "validity": max(int(message.stale_at - (message.sent_at or 0)) // 60, 5),
            "dlr-mask": DELIVERED | UNDELIVERED | REFUSED,
            "dlr-url": f"{self.public_url}/kannel/status?id={id}&seal={seal(self.secret, id)}&report=%d",
        }
        address = url._replace(netloc=url.netloc.rpartition("@")[2]).geturl()
        try:
            status = requests.get(address, fields, timeout=TIMEOUT, allow_redirects=False).status_code
        except requests.RequestException as error:
            if error.args and isinstance(error.args[0], MaxRetryError):
                raise NotSent("cannot connect to Kannel") from None
            raise OutcomeUnknown from None
        if status not in (200, 202):
            # Kannel's refusals are of its settings or its state, and may be mended while the message waits.
            raise NotSent(
                "Kannel refuses the user or the route" if status == 403 else f"Kannel error {status}"
            )
        return id

    def cost(self, message: Message) -> int:
        return segments(message.text[:LONGEST])
