"""What every part of the bot is handed: one transaction, one instant, and the site's settings."""

import importlib
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from bot.incoming import Incoming
from bot.plans import Plan, load_plans
from bot.store.connection import Connection
from bot.store.database import Database
from bot.store.people import PEOPLE, Person
from bot.times import Clock


@dataclass(frozen=True)
class Site:
    channels: tuple[str, ...] = ("sms", "email", "voice")
    public_url: str = ""
    region: str = ""
    plans: Mapping[str, Plan] = field(default_factory=load_plans)
    mail_from: str = ""


@dataclass
class Care:
    db: Connection
    now: float
    site: Site
    incoming: Incoming | None = None
    """The message being answered. What is said to its sender goes back the way it came."""
    said: list[int] = field(default_factory=list)
    """The messages said at once to a sender who is on the line."""
    _afterwards: dict[tuple[Any, ...], None] = field(default_factory=dict)

    def person(self, id: str | None) -> Person:
        return PEOPLE.get(self.db, id)

    def afterwards(self, action: Callable[..., None], *args: Any) -> None:
        """Calls `action(care, *args)` once, when the step in hand has said all that it has to say."""
        self._afterwards[action, *args] = None

    @contextmanager
    def step(self) -> Iterator[None]:
        """A piece of work that is undone whole if it throws, while the transaction goes on."""
        said = len(self.said)
        try:
            with self.db.savepoint():
                yield
                self.finish()
        except Exception:
            self._afterwards.clear()
            del self.said[said:]
            raise

    def finish(self) -> None:
        while self._afterwards:
            action, *args = call = next(iter(self._afterwards))
            del self._afterwards[call]
            action(self, *args)


@dataclass(frozen=True)
class Bot:
    database: Database
    clock: Clock
    site: Site

    @contextmanager
    def care(self) -> Iterator[Care]:
        """Everything done inside commits together, or not at all."""
        load_features()
        with self.database.transaction() as db:
            care = Care(db, self.clock(), self.site)
            yield care
            care.finish()

    def look(self) -> Care:
        """For reading only. It waits for no writer."""
        load_features()
        return Care(self.database.connection(), self.clock(), self.site)


@cache
def load_features() -> None:
    """Kinds of deadline and of question are stored by name, and each is defined where its feature is."""
    package = importlib.import_module("bot")
    for module in pkgutil.walk_packages(package.__path__, "bot."):
        if not module.name.startswith(("bot.channels.", "bot.store.")):
            importlib.import_module(module.name)
