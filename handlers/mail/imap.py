"""The few things that we ask of an IMAP server. Nothing in the mailbox is marked, moved or deleted."""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from imapclient import IMAPClient
from imapclient.exceptions import IMAPClientAbortError, IMAPClientError, LoginError

from bot.channels.mail_account import MailServer, NoSignIn
from bot.times import DAY
from handlers.mail.limits import MOST_BYTES, START_BYTES

TIMEOUT = 20
AT_ONCE = 500


class Unreachable(Exception):
    """Its message names the cause, and holds no secret."""


@dataclass(frozen=True)
class Listed:
    uid: int
    arrived_at: float | None
    size: int


class Folder:
    def __init__(self, client: Any, name: str) -> None:
        self._client = client
        try:
            selected = client.select_folder(name)
        except IMAPClientAbortError:
            raise
        except IMAPClientError:
            raise Unreachable("the IMAP server has no such folder") from None
        self.validity = int(selected.get(b"UIDVALIDITY", 0))

    def after(self, uid: int) -> list[int]:
        # The range gives the last mail even when that is below it.
        return [found for found in self._search(["UID", f"{uid + 1}:*"] if uid else ["ALL"]) if found > uid]

    def since(self, at: float) -> list[int]:
        """And some from before, since servers search by whole days in a zone of their own."""
        return self._search(["SINCE", datetime.fromtimestamp(at - DAY, UTC).date()])

    def _search(self, criteria: list[Any]) -> list[int]:
        try:
            return sorted(self._client.search(criteria))
        except IMAPClientAbortError:
            raise
        except IMAPClientError:
            return sorted(self._client.search(["ALL"]))

    def listed(self, uids: list[int]) -> Iterator[Listed]:
        """Those that are still there."""
        for start in range(0, len(uids), AT_ONCE):
            found = self._client.fetch(uids[start : start + AT_ONCE], ["INTERNALDATE", "RFC822.SIZE"])
            for uid, about in sorted(found.items()):
                arrived = about.get(b"INTERNALDATE")
                yield Listed(uid, arrived.timestamp() if arrived else None, about.get(b"RFC822.SIZE", 0))

    def fetch(self, mail: Listed, most: int = MOST_BYTES) -> bytes | None:
        """Only the start of one that is over `most`. None if the server will not give it just now."""
        part = "BODY.PEEK[]" + (f"<0.{START_BYTES}>" if mail.size > most else "")
        try:
            about = self._client.fetch([mail.uid], [part]).get(mail.uid, {})
        except IMAPClientAbortError:
            raise
        except IMAPClientError:
            return None
        return next(
            (
                value
                for key, value in about.items()
                if key.startswith((b"BODY[", b"RFC822")) and isinstance(value, bytes)
            ),
            None,
        )


@contextmanager
def opened(server: MailServer) -> Iterator[Folder]:
    """A connection of its own for each poll, so that one that has dropped or gone stale is never met."""
    client = None
    try:
        tls = ssl.create_default_context() if server.security != "none" else None
        client = IMAPClient(
            server.host, server.port, ssl=server.security == "tls", ssl_context=tls, timeout=TIMEOUT
        )
        client.normalise_times = False
        if server.security == "starttls":
            client.starttls(tls)
        _sign_in(client, server)
        yield Folder(client, server.folder)
        with suppress(OSError, IMAPClientError):
            client.logout()
    except NoSignIn as error:
        raise Unreachable(str(error)) from None
    except ssl.SSLCertVerificationError:
        raise Unreachable("the IMAP server's certificate could not be verified") from None
    except (OSError, IMAPClientError):
        raise Unreachable("the IMAP server cannot be reached, or broke off") from None
    finally:
        with suppress(OSError, AttributeError):
            client.shutdown()  # type: ignore[union-attr]


def _sign_in(client: Any, server: MailServer) -> None:
    try:
        if server.oauth:
            client.oauth2_login(server.user, server.oauth.token())
        elif not (server.user + server.password).isascii():
            client.plain_login(server.user, server.password)
        elif not client.welcome.startswith(b"* PREAUTH"):
            client.login(server.user or "anonymous", server.password)
    except LoginError:
        if server.oauth:
            server.oauth.forget()
        raise NoSignIn("the IMAP server refused the sign-in") from None
