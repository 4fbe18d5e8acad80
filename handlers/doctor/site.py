"""The settings and the database."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

from bot import outages
from bot.care import Bot
from bot.store import people
from bot.store.database import Database
from bot.store.migrations import LATEST, version_of
from bot.times import iso
from handlers.doctor.finding import Finding
from handlers.jobs.retention import message_days
from handlers.settings import Settings, is_loopback

LEAST_FREE = 500 * 10**6


def check_settings(settings: Settings) -> Iterator[Finding]:
    """Raises `BadSetting`."""
    settings.need("TELECARE_PUBLIC_URL", "the address at which phones and providers reach this server")
    url = urlsplit(settings.site().public_url)
    message_days(settings)
    if is_loopback(url.hostname):
        yield Finding(
            "warning", "settings", "no phone or provider can reach a TELECARE_PUBLIC_URL on loopback"
        )
    elif url.scheme != "https":
        yield Finding("warning", "settings", "TELECARE_PUBLIC_URL should be https, as health data goes to it")
    else:
        yield Finding("ok", "settings", f"the public address is {url.hostname}")
    if not settings.web_address("TELECARE_HEARTBEAT_URL"):
        yield Finding(
            "warning", "settings", "set TELECARE_HEARTBEAT_URL or watch /health, to learn of outages"
        )


def check_database(database: Database) -> Iterator[Finding]:
    """Raises `Unavailable` or `NotOurs`."""
    with database.transaction() as db:
        version = version_of(db)
        if version:
            # Only a write shows a full disk or a missing right.
            db.run("DELETE FROM schema_versions WHERE version = ?", version)
            db.run("INSERT INTO schema_versions (version) VALUES (?)", version)
    if version < LATEST:
        yield Finding("warning", "database", f"it has format {version}; serve or enrol brings it to {LATEST}")
    else:
        yield Finding("ok", "database", f"format {version}, and it can be written")
    if not database.is_postgres:
        yield from _check_file(database, Path(database.address))


def _check_file(database: Database, path: Path) -> Iterator[Finding]:
    if not database.connection().is_sound():
        yield Finding("problem", "database", "the file is damaged; restore a backup")
    if (free := shutil.disk_usage(path.parent).free) < LEAST_FREE:
        yield Finding("warning", "database", f"its disk has only {free // 10**6} MB free; make room")
    if path.stat().st_mode & 0o007:
        yield Finding("warning", "database", f"every user of this machine can read it; chmod 600 {path}")


def check_care(bot: Bot) -> Iterator[Finding]:
    care = bot.look()
    in_use = {name for plans in people.plan_lists(care.db) for name in json.loads(plans)}
    for name in sorted(in_use - care.site.plans.keys()):
        yield Finding("problem", "people", f'patients are on the plan "{name}"; put it in TELECARE_PLANS')
    by_phone, by_mail = bool({"sms", "voice"} & set(care.site.channels)), "email" in care.site.channels
    if ids := people.out_of_reach(care.db, by_phone, by_mail):
        named = ", ".join(ids[:5]) + (" and others" if ids[5:] else "")
        yield Finding("problem", "people", f"no channel reaches {named}; give an address, or set its channel")
    if (last := outages.last_running(care)) > care.now - 3 * outages.PULSE:
        yield Finding("ok", "server", "one is running")
    else:
        yield Finding(
            "warning", "server", f"none has run {f'since {iso(last)}' if last else 'yet'}; start serve"
        )
