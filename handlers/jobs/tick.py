"""Does whatever deadlines are due."""

from bot import deadlines, outages
from handlers.server import Server

EVERY = 0.5
STALLS_AFTER = 30


def start(server: Server) -> None:
    bot = server.bot

    def note_running(resuming: bool) -> None:
        with bot.care() as care:
            outages.note_running(care, resuming)

    def go_on() -> bool:
        # Written before any deadline is looked at, so that an outage is known by then.
        # However short the database's failure was, a webhook may have been refused.
        has_failed = bot.database.has_just_failed()
        if has_failed or abs(bot.clock() - outages.last_running(bot.look())) >= outages.PULSE:
            note_running(resuming=has_failed)
        server.beat("tick", STALLS_AFTER)
        return not server.stopping.is_set()

    server.attempt("tick", lambda: note_running(resuming=True))
    server.every(EVERY, "tick", lambda: deadlines.tick(bot, go_on, server.fetched_channels), STALLS_AFTER)
