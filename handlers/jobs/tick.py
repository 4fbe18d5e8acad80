"""Does whatever deadlines are due."""

from bot import deadlines
from handlers.server import Server

EVERY = 0.5
STALLS_AFTER = 30


def start(server: Server) -> None:
    def go_on() -> bool:
        server.beat("tick", STALLS_AFTER)
        return not server.stopping.is_set()

    server.every(EVERY, "tick", lambda: deadlines.tick(server.bot, go_on), STALLS_AFTER)
