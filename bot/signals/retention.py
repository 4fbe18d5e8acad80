"""How long signal is kept, counted from when it came. Day totals, readings and alerts stay."""

from bot.care import Bot
from bot.store import ecg, motion, signals
from bot.times import DAY

RAW_SIGNAL = 7 * DAY
MINUTES = 35 * DAY
RECORDINGS = 365 * DAY


def expire(bot: Bot) -> bool:
    """Deletes a batch of each, so that no call for help waits long behind it. True while more may be due."""
    more = False
    for delete, kept, most in (
        (signals.expire, RAW_SIGNAL, 500),
        (motion.expire_minutes, MINUTES, 2000),
        (ecg.expire, RECORDINGS, 5),
    ):
        with bot.care() as care:
            more |= delete(care.db, care.now - kept, most) == most
    return more
