"""Raw signals from worn sensors: kept for a while, and analysed as they come."""

from bot.signals.keeping import keep

__all__ = ["keep"]
