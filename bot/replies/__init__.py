"""Reads a text as an old person types it. The words of each language are in templates/words."""

from bot.replies.keywords import keyword
from bot.replies.reader import read_reply
from bot.replies.reply import Asked, Danger, Doubt, Found, Remark, Reply

__all__ = ["Asked", "Danger", "Doubt", "Found", "Remark", "Reply", "keyword", "read_reply"]
