"""How long messages are kept. Readings and alerts are the clinic's record, and stay until she is erased."""

from collections.abc import Callable

from bot.care import Bot
from bot.store.retention import delete_messages
from bot.times import DAY

STRANGERS_DAYS = 90
"""They belong to nobody who could ask to be erased."""
FEWEST_DAYS = 30
"""A message that is forgotten would be taken in again, were its provider to repeat it."""


def forget_messages(bot: Bot, days: float | None, go_on: Callable[[], bool] = lambda: True) -> None:
    for kept, strangers_only in ((days, False), (STRANGERS_DAYS, True)):
        while kept and go_on():
            with bot.care() as care:
                if not delete_messages(care.db, care.now - kept * DAY, strangers_only):
                    break
