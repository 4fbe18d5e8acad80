"""Deletes the messages that have been kept long enough."""

from bot.retention import FEWEST_DAYS, forget_messages
from bot.times import HOUR
from handlers.server import Server
from handlers.settings import BadSetting, Settings

SETTING = "TELECARE_MESSAGE_DAYS"


def message_days(settings: Settings) -> float | None:
    days = settings.number(SETTING, FEWEST_DAYS) if settings.get(SETTING) else None
    if days and days < FEWEST_DAYS:
        raise BadSetting(f"{SETTING} must be at least {FEWEST_DAYS}")
    return days


def start(server: Server) -> None:
    days = message_days(server.settings)
    server.every(
        HOUR, "retention", lambda: forget_messages(server.bot, days, lambda: not server.stopping.is_set())
    )
