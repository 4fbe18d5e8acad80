import sys
import time
from collections.abc import Iterator
from contextlib import closing

import click

from bot.care import Bot
from bot.channels import Channel
from bot.store.connection import Unavailable
from bot.store.migrations import LATEST, NotOurs, version_of
from handlers.doctor.channels import check_channel, check_mailbox
from handlers.doctor.finding import Finding
from handlers.doctor.schedule import check_schedule
from handlers.doctor.site import check_care, check_database, check_settings
from handlers.outlets import channels_of
from handlers.settings import BadSetting, Settings


@click.command("doctor")
def command() -> None:
    """Check the settings, the database, each channel and the schedule. Nothing is sent."""
    settings = Settings.load()
    channels: list[Channel] = []
    checks = {
        "settings": check_settings(settings),
        "channels": _channels(settings, channels),
        "IMAP": check_mailbox(settings),
        "database": _records(settings, channels),
    }
    problems = set()
    for subject, check in checks.items():
        for finding in _or_its_fault(subject, check):
            if finding.words not in problems or finding.subject not in checks:
                click.echo(f"{finding.verdict:8} {finding.subject}: {finding.words}")
            if finding.verdict == "problem":
                problems.add(finding.words)
    sys.exit(1 if problems else 0)


def _or_its_fault(subject: str, check: Iterator[Finding]) -> Iterator[Finding]:
    try:
        yield from check
    except BadSetting as error:
        yield Finding("problem", subject, error.message)
    except (Unavailable, NotOurs) as error:
        yield Finding("problem", subject, f"TELECARE_DATABASE: {error}")


def _channels(settings: Settings, found: list[Channel]) -> Iterator[Finding]:
    found += channels_of(settings)
    for channel in found:
        yield from check_channel(channel)


def _records(settings: Settings, channels: list[Channel]) -> Iterator[Finding]:
    with closing(settings.untouched_database()) as database:
        yield from check_database(database)
        if channels and version_of(database.connection()) == LATEST:
            bot = Bot(database, time.time, settings.site(tuple(channel.name for channel in channels)))
            yield from check_care(bot)
            for channel in channels:
                yield from check_schedule(bot.look(), channel)
