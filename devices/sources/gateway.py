"""A gateway's HTTP address, pulled with a cursor: `https://:token@gateway.example/events`."""

import time
from dataclasses import dataclass, field

import requests
import urllib3

from devices import wire
from devices.sources.address import Address
from devices.sources.source import BadAnswer, Clock, Source, SourceError

TIMEOUT_SECONDS = 10.0
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Settings:
    url: str
    token: str = field(repr=False)


def settings(address: Address) -> Settings:
    host, _ = address.host_and_port()
    if address.url.scheme == "http" and host not in _LOOPBACK:
        raise ValueError("use https: unencrypted http is only for loopback")
    token = address.password or address.user
    if not (token.isascii() and token.isprintable()):
        raise ValueError("the token must be plain ASCII")
    return Settings(address.shown, token)


def start(settings: Settings, clock: Clock) -> Source:
    return Gateway(settings)


class Gateway(Source):
    def __init__(self, settings: Settings) -> None:
        self._url = settings.url
        self._ecg: str | None = None
        self._session = requests.Session()
        self._session.headers["Accept-Encoding"] = "identity"
        if settings.token:
            self._session.headers["Authorization"] = f"Bearer {settings.token}"

    def pull(self, cursor: str = "", wait: float = 0) -> wire.Pulled:
        body = b""
        try:
            pulled = wire.decode(body := self._fetch(cursor, wait))
        except (OSError, urllib3.exceptions.HTTPError) as error:
            raise SourceError(f"cannot reach the gateway: {type(error).__name__}") from error
        except ValueError as error:
            raise BadAnswer(f"the gateway's answer is not valid: {error}", wire.presses_in(body)) from None
        return wire.Pulled(pulled.events, pulled.cursor or cursor)

    def _fetch(self, cursor: str, wait: float) -> bytes:
        query = {"cursor": cursor, "wait": f"{wait:g}", "ecg": self._ecg}
        deadline = time.monotonic() + wait + TIMEOUT_SECONDS
        timeout = (TIMEOUT_SECONDS, wait + TIMEOUT_SECONDS)
        # A redirect is not followed, since it could lead to an address that nobody registered.
        with self._session.get(
            self._url, params=query, timeout=timeout, stream=True, allow_redirects=False
        ) as answer:
            if answer.status_code != 200:
                raise SourceError(f"the gateway answered with status {answer.status_code}")
            body = b""
            while len(body) <= wire.MOST_BYTES and (piece := answer.raw.read1(65_536)):
                if time.monotonic() > deadline:
                    raise SourceError("the gateway answers too slowly")
                body += piece
            return body

    def set_ecg(self, on: bool) -> None:
        self._ecg = "on" if on else "off"

    def close(self) -> None:
        self._session.close()
