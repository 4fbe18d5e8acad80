"""Settings, from the environment or a .env file. A wrong one is named in one line, without its value."""

import ipaddress
import math
import os
from collections.abc import Mapping
from email.utils import parseaddr
from pathlib import Path
from urllib.parse import urlsplit

import click
import phonenumbers
from dotenv import dotenv_values

from bot.care import Bot, Site
from bot.plans import BadPlan, load_plans
from bot.store.connection import Unavailable
from bot.store.database import Database
from bot.store.migrations import NotOurs, migrate
from bot.times import Clock


class BadSetting(click.ClickException):
    pass


class Settings:
    def __init__(self, values: Mapping[str, str | None]) -> None:
        self._values = {name: value.strip() for name, value in values.items() if value and value.strip()}

    @classmethod
    def load(cls) -> "Settings":
        try:
            # No interpolation, since a password may hold a $.
            return cls({**dotenv_values(".env", encoding="utf-8-sig", interpolate=False), **os.environ})
        except (OSError, UnicodeDecodeError):
            raise BadSetting("the .env file cannot be read as UTF-8 text") from None

    def get(self, name: str, default: str = "") -> str:
        return self._values.get(name, default)

    def need(self, name: str, what: str) -> str:
        if name not in self._values:
            raise BadSetting(f"{name} is not set; it is {what}")
        return self._values[name]

    def number(self, name: str, default: float) -> float:
        try:
            number = float(self._values.get(name, default))
        except ValueError:
            number = math.nan
        if not 0 < number < math.inf:
            raise BadSetting(f"{name} must be a number over 0")
        return number

    def switch(self, name: str, default: bool) -> bool:
        value = self.get(name, "on" if default else "off").lower()
        if value not in ("on", "off"):
            raise BadSetting(f"{name} must be on or off")
        return value == "on"

    def web_address(self, name: str) -> str:
        """Empty if it is not set."""
        url = self.get(name)
        try:
            parts = urlsplit(url)
            sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            sound = False
        if url and not sound:
            raise BadSetting(f"{name} must be a web address, such as https://care.example.org")
        return url.rstrip("/")

    def site(self, channels: tuple[str, ...] = Site.channels) -> Site:
        region = self.get("TELECARE_REGION").upper()
        if region and region not in phonenumbers.SUPPORTED_REGIONS:
            raise BadSetting("TELECARE_REGION must be a country's two letters, such as GB, US or JP")
        folder = Path(self.get("TELECARE_PLANS")) if self.get("TELECARE_PLANS") else None
        if folder and not folder.is_dir():
            raise BadSetting("TELECARE_PLANS must be a folder of care plans")
        try:
            mail_from = parseaddr(self.get("TELECARE_MAIL_FROM"))[1].lower()
            return Site(
                channels, self.web_address("TELECARE_PUBLIC_URL"), region, load_plans(folder), mail_from
            )
        except BadPlan as error:
            raise BadSetting(str(error)) from None

    def untouched_database(self, create: bool = False) -> Database:
        """Not yet opened, and so in whatever format it was left."""
        address = self.need("TELECARE_DATABASE", "a file's path or a postgresql:// URL")
        database = Database(address)
        if not database.is_postgres and "://" in address:
            raise BadSetting("TELECARE_DATABASE must be a file's path or a postgresql:// URL")
        if not (create or database.is_postgres or Path(address).exists()):
            raise BadSetting(f"TELECARE_DATABASE: there is no {address}; enrol or serve makes it")
        return database

    def database(self, create: bool = False) -> Database:
        database = self.untouched_database(create)
        try:
            migrate(database)
        except (Unavailable, NotOurs) as error:
            raise BadSetting(f"TELECARE_DATABASE: {error}") from None
        return database

    def bot(self, clock: Clock, create: bool = False) -> Bot:
        """For a command that only reads or queues."""
        site = self.site()
        return Bot(self.database(create), clock, site)


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False
