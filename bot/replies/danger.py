"""Is this a call for help? Only wording known to be harmless is set aside; all the rest is searched."""

import re

from bot.replies.reply import Danger
from bot.replies.text import GAP
from bot.replies.words import pattern, without

_SENTENCE_END = re.compile(r"[.!?。\n]")
# Keypads put a full stop or a dash where a space was meant, and mail wraps its lines.
_FOR_A_SPACE = re.compile(r"(?<=[^\W\d])[-_*.,\n](?=[^\W\d])")


def danger_in(text: str) -> Danger:
    if pattern("danger.never_harmless").search(text):
        return "clear"
    recovered = bool(pattern("danger.recovered").search(text))
    text, _ = without("danger.denials", text)
    text, _ = without("danger.idioms", text)
    text, hedged = without("danger.hedged", text)
    spaced = _FOR_A_SPACE.sub(" ", text)
    if pattern("danger.calls").search(spaced):
        return "clear"
    events = [_around(text, event) for event in pattern("danger.events").finditer(spaced)]
    if events:
        if pattern("danger.lasting").search(text) or not all(map(_is_past, events)):
            return "clear"
        if not (recovered or all(map(pattern("danger.long_past").search, events))):
            return "doubtful"
        spaced = pattern("danger.events").sub(GAP, spaced)
    return "doubtful" if hedged or pattern("danger.worries").search(spaced) else "none"


def _around(text: str, event: re.Match[str]) -> str:
    """The event with the words close by in the same sentence, which may say when it was."""
    before = _SENTENCE_END.split(text[max(0, event.start() - 25) : event.start()])[-1]
    after = _SENTENCE_END.split(text[event.end() : event.end() + 35])[0]
    return before + event[0] + after


def _is_past(event: str) -> bool:
    return bool(pattern("danger.past", "danger.long_past").search(event))
