"""Analyses new signal. Falls and rhythms have a job of their own, so that no chore holds them up."""

from collections.abc import Callable

from bot import leases
from bot.care import Bot
from bot.signals import analysing, retention
from bot.signals.analysing import Task
from handlers.server import Server

PRESSING_EVERY = 1
OTHER_EVERY = 5
EXPIRE_EVERY = 600
LEASE = 10
STALLS_AFTER = 60


def start(server: Server) -> None:
    def repeat(seconds: float, name: str, tasks: Callable[[Bot], list[Task]]) -> None:
        server.every(seconds, name, lambda: work_through(server, name, tasks), STALLS_AFTER)

    repeat(PRESSING_EVERY, "signals", analysing.pressing_tasks)
    repeat(OTHER_EVERY, "signal-totals", analysing.other_tasks)
    server.every(EXPIRE_EVERY, "signal-retention", lambda: _expire(server))


def work_through(server: Server, name: str, due: Callable[[Bot], list[Task]]) -> None:
    """With nothing to do it takes no lock. A task that two servers did all the same would count once."""
    renew_at = 0.0
    while tasks := due(server.bot):
        for task in tasks:
            if server.bot.clock() >= renew_at:
                with server.bot.care() as care:
                    if not leases.hold(care, name, server.id, LEASE):
                        return
                renew_at = care.now + LEASE / 2
            if server.stopping.is_set():
                return
            task()
            server.beat(name, STALLS_AFTER)


def _expire(server: Server) -> None:
    while retention.expire(server.bot) and not server.stopping.is_set():
        pass
