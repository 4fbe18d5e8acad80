"""Fetches the texts that Twilio could not deliver to us."""

import logging
import time

from bot import catching_up
from bot.channels import NotSent
from bot.channels.twilio_sms import TwilioSms
from handlers.server import Server

LOOK_EVERY = 1

log = logging.getLogger(__name__)


def start(server: Server) -> None:
    twilio = next((channel for channel in server.channels if isinstance(channel, TwilioSms)), None)
    if twilio is None:
        return
    fault, failures, not_before = "", 0, 0.0

    def fetch() -> None:
        nonlocal fault, failures, not_before
        if time.monotonic() < not_before or not catching_up.is_due(server.bot):
            return
        try:
            missed = catching_up.catch_up(server.bot, twilio.received_since, server.id)
        except NotSent as error:
            if fault != error.cause:
                log.warning("texts sent during an outage cannot be fetched: %s", error.cause)
            fault, failures = error.cause, failures + 1
            not_before = time.monotonic() + min(failures, catching_up.EVERY)
            return
        fault, failures = "", 0
        if missed:
            log.warning("fetched %d texts that Twilio had not delivered to us", missed)

    server.fetched_channels.add(catching_up.CHANNEL)
    server.every(LOOK_EVERY, "catch-up", fetch)
