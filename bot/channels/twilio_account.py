"""What texts and calls through Twilio share: the client, and what its errors mean."""

import ssl
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import requests
from twilio.base.exceptions import TwilioException, TwilioRestException
from twilio.http.http_client import TwilioHttpClient
from twilio.rest import Client
from urllib3.exceptions import MaxRetryError, ProtocolError, SSLError

from bot.channels import LANDLINE, OPTED_OUT, NotSent, OutcomeUnknown

TIMEOUT = 7
CLOCK_SKEW = 60
CAUSES = {
    20003: "Twilio refuses the account SID or auth token",
    20429: "too many requests",
    21211: "invalid number",
    21610: OPTED_OUT,
    21614: LANDLINE,
    30003: "phone unreachable",
    30005: "unknown number",
    30006: LANDLINE,
    30007: "filtered by the carrier",
    30034: "sender not registered for 10DLC",
}


@dataclass(frozen=True)
class Account:
    sid: str
    token: str = field(repr=False)
    number: str
    public_url: str
    api_url: str = ""
    timeout: float = TIMEOUT
    _mine: threading.local = field(default_factory=threading.local, init=False, repr=False, compare=False)

    @property
    def client(self) -> Client:
        """This thread's. The library keeps its last answer on the client, where another could take it."""
        if not hasattr(self._mine, "client"):
            self._mine.client = self._connect()
        return self._mine.client

    def _connect(self) -> Client:
        client = Client(self.sid, self.token, http_client=TwilioHttpClient(timeout=self.timeout))
        if self.api_url:
            client.api.base_url = self.api_url
            # TWILIO_REGION and TWILIO_EDGE would rewrite the host that was asked for.
            client.region = client.edge = None
        return client


def cause_of(code: int | str | None) -> str:
    return (
        CAUSES.get(int(code), f"Twilio error {code}") if str(code).isdecimal() and code else "not delivered"
    )


@contextmanager
def creating() -> Iterator[None]:
    """Around a request that makes a message or a call."""
    try:
        yield
    except TwilioRestException as error:
        if error.status >= 500 and error.status != 503:
            raise OutcomeUnknown from None
        # A refused account is no fault of the address, and may be mended while the message waits.
        permanent = error.status not in (401, 403, 408, 429, 503) and error.code != 20429
        raise NotSent(cause_of(error.code or error.status), permanent) from None
    except (requests.RequestException, TwilioException, ValueError) as error:
        if _never_connected(error):
            raise NotSent("cannot connect to Twilio") from None
        raise OutcomeUnknown from None


@contextmanager
def listing() -> Iterator[None]:
    try:
        yield
    except (requests.RequestException, TwilioException, ValueError) as error:
        status = getattr(error, "status", 0) or getattr(error.args[-1] if error.args else 0, "status_code", 0)
        if status == 501 or (400 <= status < 500 and status not in (408, 429)):
            raise NotSent(f"Twilio refuses its list with status {status}", permanent=True) from None
        raise NotSent("cannot read Twilio's list") from None


def _never_connected(error: Exception) -> bool:
    if not (error.args and isinstance(error.args[0], MaxRetryError)):
        return False
    reason = error.args[0].reason
    # TLS can also fail after the request has gone.
    if isinstance(reason, SSLError):
        return any(isinstance(cause, ssl.SSLCertVerificationError) for cause in reason.args)
    return not isinstance(reason, ProtocolError)
