"""Taking in what is new in the mailbox. A mail's fingerprint makes it harmless to fetch it twice."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from bot import inbox
from bot.care import Bot
from bot.channels.mail_account import MailServer
from bot.faults import trace_of
from bot.incoming import Incoming
from bot.store.connection import Unavailable
from bot.store.mail import MAILBOXES, Mailbox
from bot.times import DAY, HOUR
from handlers.mail.imap import Folder, Listed, opened
from handlers.mail.limits import MOST_BYTES, START_BYTES
from handlers.mail.parsing import Mail, read_mail
from handlers.mail.taking import take
from handlers.mail.understanding import understand

BEFORE_THE_FIRST_START = HOUR
"""Mail that came this soon before the mailbox was first set up is still answered."""
BATCH = 200

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Poller:
    bot: Bot
    server: MailServer
    trusted: str = ""
    go_on: Callable[[], bool] = lambda: True

    def poll(self) -> bool:
        """True if there is more to take in at once. Raises `Unreachable`."""
        box, began = self._mailbox(), self.bot.clock()
        with opened(self.server) as folder:
            if box.polled_at is None or box.validity != folder.validity:
                last_uid, waiting = self._afresh(folder, box)
                new = waiting
            else:
                new = folder.after(box.last_uid)
                last_uid, waiting = max([box.last_uid, *new]), [*box.unfetched, *new]
            listed = list(folder.listed(waiting))
            first = self._pressing(folder, listed, set(new)) if len(listed) > 1 else []
            done = self._take_some(folder, [*first, *(mail for mail in listed if mail not in first)])
        left = [mail.uid for mail in listed if mail.uid not in done]
        with self.bot.care() as care:
            state = {"validity": folder.validity, "last_uid": last_uid, "unfetched": left}
            polled_at = box.polled_at or box.started_at if left else began
            MAILBOXES.change(care.db, box.id, polled_at=polled_at, **state)
        return bool(left) and len(done) >= BATCH

    def _mailbox(self) -> Mailbox:
        """The first start is recorded before the server is tried, so nothing is lost while it is down."""
        server = self.server
        id = f"{server.user}@{server.host}/{server.folder}"
        if box := MAILBOXES.find(self.bot.database.connection(), id):
            return box
        with self.bot.care() as care:
            if not MAILBOXES.find(care.db, id):
                MAILBOXES.add(care.db, id=id, started_at=care.now)
            return MAILBOXES.get(care.db, id)

    def _afresh(self, folder: Folder, box: Mailbox) -> tuple[int, list[int]]:
        """At the first start, or when the server has numbered its mail anew, only the dates can tell."""
        since = max(box.started_at - BEFORE_THE_FIRST_START, (box.polled_at or 0) - DAY)
        last_uid, recent = max(folder.after(0), default=0), []
        for mail in folder.listed([uid for uid in folder.since(since) if uid <= last_uid]):
            arrived_at = mail.arrived_at or since
            is_sure = box.polled_at is None and arrived_at >= box.started_at
            # Copying a mailbox can give years of mail today's date of arrival.
            if is_sure or (
                arrived_at >= since and (self._start_of(folder, mail).dated or since) >= since - DAY
            ):
                recent.append(mail.uid)
        return last_uid, recent

    def _start_of(self, folder: Folder, mail: Listed) -> Mail:
        return read_mail(folder.fetch(mail, START_BYTES) or b"")

    def _pressing(self, folder: Folder, listed: list[Listed], new: set[int]) -> list[Listed]:
        """All the mail of whoever calls for help, in its order: a 0 must follow what it undoes."""
        senders, callers = {}, set()
        for one in listed:
            if one.uid in new and self.go_on():
                mail = self._start_of(folder, one)
                senders[one.uid] = mail.address
                if self._is_pressing(mail):
                    callers.add(mail.address)
        return [one for one in listed if senders.get(one.uid) in callers]

    def _is_pressing(self, mail: Mail) -> bool:
        try:
            return understand(self.bot.look(), mail, self.bot.clock()).is_pressing
        except Unavailable:
            raise
        except Exception:
            return True

    def _take_some(self, folder: Folder, listed: list[Listed]) -> set[int]:
        done: set[int] = set()
        for one in listed:
            if len(done) >= BATCH or not self.go_on():
                break
            if (raw := folder.fetch(one)) is None:
                log.warning("the IMAP server would not give mail %d; it will be asked again", one.uid)
                continue
            arrived_at = one.arrived_at or self.bot.clock()
            self._take(read_mail(raw, arrived_at, one.size > MOST_BYTES), arrived_at)
            done.add(one.uid)
        return done

    def _take(self, mail: Mail, arrived_at: float) -> None:
        try:
            take(self.bot, understand(self.bot.look(), mail, arrived_at, self.trusted))
        except Unavailable:
            raise
        except Exception as error:
            log.error("a mail could not be taken in: %s", trace_of(error))
            self._keep_after_fault(mail, error)

    def _keep_after_fault(self, mail: Mail, error: Exception) -> None:
        """The inbox then keeps its words and asks a person to read them, as after any fault."""

        def fail(_: object) -> None:
            raise error

        incoming = Incoming(
            "email", mail.address, f"{mail.subject}\n{mail.text}", mail.fingerprint, proven=False
        )
        with self.bot.care() as care:
            inbox.take_in(care, incoming, fail)
