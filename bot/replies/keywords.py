"""Twilio's words for opting out of texts and back in. They are the same in every language."""

from typing import Literal

from bot.replies.text import plain

STOP = {"stop", "stopall", "unsubscribe", "cancel", "end", "quit", "revoke", "optout"}
START = {"start", "unstop", "yes"}


def keyword(text: str) -> Literal["stop", "start"] | None:
    word = plain(text).strip(" .!。")
    if word in STOP:
        return "stop"
    return "start" if word in START else None
