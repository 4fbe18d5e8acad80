"""A gateway's calls to the server."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import requests

from devices import wire
from devices.events import Event

TIMEOUT = (5, 30)


class LineDown(Exception):
    """Nothing can be uploaded just now."""


class Refused(Exception):
    """The server will not take this upload, though it may take others."""


@dataclass(frozen=True)
class Wanted:
    name: str
    address: str = field(repr=False)
    ecg_seconds: float | None = None


@dataclass(frozen=True)
class Orders:
    home: str
    now: float
    devices: tuple[Wanted, ...]


class Line:
    def __init__(self, url: str, token: str) -> None:
        self._url, self._token = url, token
        self._mine = threading.local()

    def orders(self) -> Orders:
        try:
            data = self._call("GET", "/gateway/devices", timeout=TIMEOUT[0]).json()
            wanted = tuple(Wanted(one["name"], one["address"], one["ecg_seconds"]) for one in data["devices"])
            return Orders(data["home"], float(data["now"]), wanted)
        except (Refused, ValueError, KeyError, TypeError):
            raise LineDown("what answers at that address is not a telecare server") from None

    def upload(self, device: str, events: Sequence[Event]) -> None:
        for batch in wire.batches(events):
            answer = self._call("POST", f"/gateway/devices/{device}/events", wire.encode(batch), TIMEOUT)
            # A router's sign-in page says 200 too.
            if "json" not in answer.headers.get("Content-Type", "") or b'"received"' not in answer.content:
                raise LineDown("what answers at that address is not a telecare server")

    def _call(
        self, method: str, path: str, body: bytes | None = None, timeout: Any = None
    ) -> requests.Response:
        if not hasattr(self._mine, "session"):
            self._mine.session = requests.Session()
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/json"}
        try:
            answer = self._mine.session.request(
                method, self._url + path, data=body, headers=headers, timeout=timeout, allow_redirects=False
            )
        except requests.RequestException as error:
            raise LineDown(f"cannot reach the server: {type(error).__name__}") from None
        if answer.status_code == 401:
            raise LineDown("the server refuses TELECARE_GATEWAY_TOKEN; it is wrong or has been replaced")
        if answer.status_code != 200:
            trouble = Refused if answer.status_code in (400, 404, 413, 500) else LineDown
            raise trouble(f"the server answered with status {answer.status_code}")
        return answer
