"""Where a mail server is, and how we sign in to it."""

import threading
import time
from dataclasses import dataclass, field

import requests

TIMEOUT = 10


class NoSignIn(Exception):
    """Its message names the cause, and holds no secret."""


class OAuth:
    """Trades a refresh token for access tokens, each kept until a minute before it ends."""

    def __init__(self, url: str, client_id: str, client_secret: str, refresh_token: str) -> None:
        self._url = url
        self._form = {"grant_type": "refresh_token", "client_id": client_id, "refresh_token": refresh_token}
        if client_secret:
            self._form["client_secret"] = client_secret
        self._token, self._until = "", 0.0
        self._lock = threading.Lock()

    def token(self) -> str:
        with self._lock:
            if time.monotonic() >= self._until:
                self._renew()
            return self._token

    def forget(self) -> None:
        self._until = 0

    def _renew(self) -> None:
        try:
            response = requests.post(self._url, self._form, timeout=TIMEOUT / 2, allow_redirects=False)
            if response.status_code != 200:
                raise NoSignIn(f"the OAuth server refused the refresh token ({response.status_code})")
            given = response.json()
            self._token = str(given["access_token"])
            self._until = time.monotonic() + float(given.get("expires_in", 600)) - 60
            self._form["refresh_token"] = given.get("refresh_token") or self._form["refresh_token"]
        except (requests.RequestException, ValueError, KeyError, TypeError):
            raise NoSignIn("the OAuth server gave no token") from None


@dataclass(frozen=True)
class MailServer:
    host: str
    port: int
    security: str
    """tls, starttls, or none (on loopback only)"""
    user: str = ""
    password: str = field(default="", repr=False)
    folder: str = "INBOX"
    oauth: OAuth | None = None
