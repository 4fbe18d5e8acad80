"""What is to happen later is a row with a due time. The tick does what is due."""

import logging
import time
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from bot import outages
from bot.care import Bot, Care
from bot.faults import trace_of
from bot.store import deadlines as store
from bot.store.connection import Unavailable
from bot.store.deadlines import Due

BATCH = 100
LONGEST_BATCH = 0.03
"""Deadlines and seconds to a transaction: few enough that a webhook never waits long behind them."""
RETRY = 30

Action = Callable[[Care, Due], None]
_ACTIONS: dict[str, Action] = {}
_WAITING_TO_HEAR: list[str] = []
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Deadline:
    kind: str
    pressing: bool

    def set(self, care: Care, subject: str | int, at: float) -> None:
        """In place of any earlier one for that subject."""
        store.put(care.db, self.kind, str(subject), self.pressing, at)

    def set_many(self, care: Care, times: Iterable[tuple[str, float]]) -> None:
        store.put_many(care.db, ((self.kind, subject, self.pressing, at) for subject, at in times))

    def cancel(self, care: Care, subject: str | int) -> None:
        store.remove(care.db, [self.kind], str(subject))

    def due_at(self, care: Care, subject: str | int) -> float | None:
        return store.due_at(care.db, self.kind, str(subject))


def deadline(kind: str, pressing: bool = False, waits_to_hear: bool = False) -> Callable[[Action], Deadline]:
    """Names what to do when such a deadline is due. Pressing ones go ahead of any backlog.

    After an outage, one that `waits_to_hear` is held until the messages sent meanwhile have been fetched.
    The subject may have been erased or changed since the deadline was set, so each action checks first.
    """

    def register(action: Action) -> Deadline:
        _ACTIONS[kind] = action
        if waits_to_hear:
            _WAITING_TO_HEAR.append(kind)
        return Deadline(kind, pressing)

    return register


def tick(bot: Bot, go_on: Callable[[], bool] = lambda: True, fetched: Collection[str] = ()) -> int:
    """Does everything that is due, and gives how many things that was.

    `fetched` names the channels whose provider keeps what is sent to us while we are down.
    """
    done = 0
    while go_on() and _due(bot.look(), fetched, 1):
        with bot.care() as care:
            stop_at = time.monotonic() + LONGEST_BATCH
            for due in _due(care, fetched, BATCH):
                if store.claim(care.db, due):
                    _act(care, due)
                    done += 1
                if time.monotonic() > stop_at:
                    break
    return done


def _due(care: Care, fetched: Collection[str], most: int) -> list[Due]:
    held = _WAITING_TO_HEAR if fetched and outages.is_catching_up(care, fetched) else []
    return store.due(care.db, care.now, most, held)


def _act(care: Care, due: Due) -> None:
    try:
        with care.step():
            _ACTIONS[due.kind](care, due)
    except Unavailable:
        raise
    except Exception as error:
        log.error("a %s deadline failed and will be tried again: %s", due.kind, trace_of(error))
        store.put(care.db, due.kind, due.subject, due.pressing, care.now + RETRY)
