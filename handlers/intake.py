"""Texts that arrive together are taken in by one thread, in one transaction.

That takes far less of the processor than handing the database from thread to thread.
"""

import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor

from bot import inbox
from bot.care import Bot
from bot.incoming import Incoming
from bot.store.connection import Unavailable
from bot.store.writer import LONGEST_SHARE

LULL = 0.001
"""Seconds without a new text, after which no more are waited for."""

Waiting = tuple[Incoming, Future[None]]


class Intake:
    def __init__(self, bot: Bot, threads: int) -> None:
        self._threads = threads
        self._bot = bot
        self._waiting: deque[Waiting] = deque()
        self._thread = ThreadPoolExecutor(1, "intake")

    def receive(self, incoming: Incoming) -> None:
        """Returns once it is committed. Raises `Unavailable` if it could not be kept."""
        kept: Future[None] = Future()
        self._waiting.append((incoming, kept))
        self._thread.submit(self._take_waiting)
        kept.result()

    def _take_waiting(self) -> None:
        if not self._waiting:
            return
        self._let_others_arrive()
        taken = [self._waiting.popleft()]
        try:
            with self._bot.care() as care:
                inbox.take_in(care, taken[0][0])
                stop_at = time.monotonic() + LONGEST_SHARE
                while self._waiting and time.monotonic() < stop_at:
                    care.finish()
                    taken.append(self._waiting.popleft())
                    care.now = self._bot.clock()
                    inbox.take_in(care, taken[-1][0])
        except Unavailable as error:
            for _, kept in taken:
                kept.set_exception(Unavailable(str(error)))
        except Exception:
            self._take_each(taken)
        else:
            for _, kept in taken:
                kept.set_result(None)

    def _let_others_arrive(self) -> None:
        """Threads that are still reading their requests would fight this one for the interpreter."""
        count = 0
        while count < len(self._waiting) < self._threads:
            count = len(self._waiting)
            time.sleep(LULL)

    def _take_each(self, taken: list[Waiting]) -> None:
        """So that one that cannot be kept fails alone."""
        for incoming, kept in taken:
            try:
                inbox.receive(self._bot, incoming)
            except Exception as error:
                kept.set_exception(error)
            else:
                kept.set_result(None)
