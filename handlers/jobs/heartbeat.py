"""Tells an outside watcher that all is well. It raises the alarm when the pings stop."""

import logging
import time

import requests

from handlers.server import Server

SETTING = "TELECARE_HEARTBEAT_URL"
EVERY = 30
TIMEOUT = 10

log = logging.getLogger(__name__)


def start(server: Server) -> None:
    url = server.settings.web_address(SETTING) and server.settings.get(SETTING)
    not_before = 0.0

    def when_due() -> None:
        nonlocal not_before
        # A server that keeps crashing, or has never reached its mailbox, must not look well at each start.
        if time.monotonic() >= not_before and server.has_all_worked():
            not_before = time.monotonic() + EVERY
            ping(server, url)

    if url:
        server.every(1, "heartbeat", when_due)


def ping(server: Server, url: str) -> None:
    if failing := server.failing():
        log.error("no heartbeat, because of: %s", ", ".join(failing))
        return
    try:
        with requests.get(url, timeout=TIMEOUT, stream=True) as answer:
            answer.raise_for_status()
    except requests.RequestException as error:
        # Its message would quote the URL, which is a secret.
        log.warning("the heartbeat was not received: %s", type(error).__name__)
