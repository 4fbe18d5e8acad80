"""Reads the files that are waiting. It has a thread of its own, so a long file holds up no mail."""

from bot.files.answering import read_waiting
from handlers.server import Server

EVERY = 0.5
STALLS_AFTER = 300


def start(server: Server) -> None:
    def go_on() -> bool:
        server.beat("files", STALLS_AFTER)
        return not server.stopping.is_set()

    server.every(EVERY, "files", lambda: read_waiting(server.bot, go_on), STALLS_AFTER)
