"""What a sugar meter shows when the value is past its range."""

from bot.replies.text import plain
from bot.replies.words import pattern


def is_off_scale(text: str, is_asked: bool) -> bool:
    """A bare "Hi" is a greeting, unless her blood sugar is what was asked for."""
    if len(text) > 200 or not any(map(str.isalpha, text)):
        return False
    text = plain(text).strip(" .!。")
    return bool(
        pattern("talk.off_scale").search(text)
        or (is_asked and pattern("talk.off_scale_alone").fullmatch(text))
    )
