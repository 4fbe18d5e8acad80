"""Polls the mailbox. Of several servers, the one that holds the lease does."""

import logging
import time

from bot import leases, outages
from bot.channels.mail_account import MailServer
from handlers.mail import settings
from handlers.mail.imap import Unreachable
from handlers.mail.polling import Poller
from handlers.server import Server

NAME, CHANNEL = "mailbox", "email"
LEASE, RENEW_EVERY = 10, 3
RETRY = 5
STALLS_AFTER = 60
"""Beyond two polls."""

log = logging.getLogger(__name__)


class Watch:
    def __init__(self, server: Server, mailbox: MailServer) -> None:
        self.server = server
        self.every = settings.poll_seconds(server.settings)
        self.poller = Poller(server.bot, mailbox, server.settings.get(settings.TRUST), self.go_on)
        self._holds, self._renew_at, self._poll_at, self._fault = False, 0.0, 0.0, ""

    def go_on(self) -> bool:
        if time.monotonic() >= self._renew_at:
            with self.server.bot.care() as care:
                self._holds = leases.hold(care, NAME, self.server.id, LEASE)
            self._renew_at = time.monotonic() + (RENEW_EVERY if self._holds else 1)
        return self._holds and not self.server.stopping.is_set()

    def look(self) -> None:
        if not self.go_on():
            self._poll_at = 0
            self.beat()
        elif time.monotonic() >= self._poll_at:
            self._poll_at = time.monotonic() + min(self.every, RETRY)
            self._poll()

    def _poll(self) -> None:
        began, began_at = time.monotonic(), self.server.bot.clock()
        try:
            while self.poller.poll() and self.go_on():
                self.beat()
        except Unreachable as error:
            if self._fault != str(error):
                log.error("mail cannot be fetched: %s", error)
            self._fault = str(error)
            return
        with self.server.bot.care() as care:
            outages.note_heard(care, CHANNEL, began_at)
        self._fault, self._poll_at = "", began + self.every
        self.beat()

    def beat(self) -> None:
        self.server.beat(NAME, 2 * self.every + STALLS_AFTER)


def start(server: Server) -> None:
    mailbox = settings.mailbox(server.settings)
    if mailbox is None:
        if server.settings.get("TELECARE_SMTP_URL"):
            log.warning("TELECARE_IMAP_URL is not set, so no reply by mail is read, not even a call for help")
        return
    if not server.settings.get(settings.TRUST):
        log.warning(
            "%s is not set, so Authentication-Results is ignored and a sender may be forged", settings.TRUST
        )
    watch = Watch(server, mailbox)
    watch.beat()
    server.fetched_channels.add(CHANNEL)
    server.every(min(watch.every / 2, 0.5), NAME, watch.look)
