"""Reads a text as an old person types it. The words of each language are in templates/words."""

from bot.replies.keywords import keyword
from bot.replies.off_scale import is_off_scale
from bot.replies.reader import read_reply
from bot.replies.reply import Asked, Danger, Doubt, Found, Remark, Reply

__all__ = ["Asked", "Danger", "Doubt", "Found", "Remark", "Reply", "is_off_scale", "keyword", "read_reply"]
