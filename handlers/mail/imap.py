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
    def __init__(self, server: MailServer) -> None:
        self._server = server
        self._client: Any = None
        self.validity = 0

    def connect(self) -> None:
        self.hang_up()
        server = self._server
        tls = ssl.create_default_context() if server.security != "none" else None
        self._client = IMAPClient(
            server.host, server.port, ssl=server.security == "tls", ssl_context=tls, timeout=TIMEOUT
        )
        self._client.normalise_times = False
        if server.security == "starttls":
            self._client.starttls(tls)
        _sign_in(self._client, server)
        try:
            validity = int(self._client.select_folder(server.folder).get(b"UIDVALIDITY", 0))
        except IMAPClientAbortError:
            raise
        except IMAPClientError:
            raise Unreachable("the IMAP server has no such folder") from None
        if self.validity not in (0, validity):
            raise Unreachable("the IMAP server numbered its mail anew during a poll")
        self.validity = validity

    def log_out(self) -> None:
        with suppress(OSError, IMAPClientError):
            self._client.logout()

    def hang_up(self) -> None:
        if self._client:
            with suppress(OSError):
                self._client.shutdown()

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
            yield from self._listed(uids[start : start + AT_ONCE])

    def _listed(self, uids: list[int]) -> Iterator[Listed]:
        found = self._fetch(uids, ["INTERNALDATE", "RFC822.SIZE"])
        if found is None and len(uids) > 1:
            yield from self._listed(uids[: len(uids) // 2])
            yield from self._listed(uids[len(uids) // 2 :])
        elif found is None:
            yield Listed(uids[0], None, 0)
        for uid, about in sorted((found or {}).items()):
            arrived = about.get(b"INTERNALDATE")
            yield Listed(uid, arrived.timestamp() if arrived else None, about.get(b"RFC822.SIZE", 0))

    def fetch(self, mail: Listed, most: int = MOST_BYTES) -> bytes | None:
        """Only the start of one that is over `most`. None if the server will not give it just now."""
        part = "BODY.PEEK[]" + (f"<0.{START_BYTES}>" if mail.size > most else "")
        about = (self._fetch([mail.uid], [part]) or {}).get(mail.uid, {})
        bodies = (value for key, value in about.items() if key.startswith((b"BODY[", b"RFC822")))
        return next((body for body in bodies if isinstance(body, bytes)), None)

    def _fetch(self, uids: list[int], parts: list[str]) -> dict[int, Any] | None:
        """Dovecot hangs up on a mail that it cannot read, and that must not hold up the mail behind it.
        A second try tells it from a chance drop, after which the mail must keep its order."""
        for _ in range(2):
            try:
                return dict(self._client.fetch(uids, parts))
            except (IMAPClientAbortError, ConnectionError):
                self.connect()
            except IMAPClientError:
                break
        return None


@contextmanager
def opened(server: MailServer) -> Iterator[Folder]:
    """A connection of its own for each poll, so that one that has dropped or gone stale is never met."""
    folder = Folder(server)
    try:
        folder.connect()
        yield folder
        folder.log_out()
    except NoSignIn as error:
        raise Unreachable(str(error)) from None
    except ssl.SSLCertVerificationError:
        raise Unreachable("the IMAP server's certificate could not be verified") from None
    except (OSError, IMAPClientError):
        raise Unreachable("the IMAP server cannot be reached, or broke off") from None
    finally:
        folder.hang_up()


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
