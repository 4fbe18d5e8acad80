"""Is this a call for help? Only wording known to be harmless is set aside; all the rest is searched."""

import re

from bot.replies.reply import Danger
from bot.replies.words import pattern, without

_SENTENCE_END = re.compile(r"[.!?。\n]")
# Keypads put a full stop or a dash where a space was meant, and mail wraps its lines.
_FOR_A_SPACE = re.compile(r"(?<=[^\W\d])[-_*.,\n](?=[^\W\d])")


def danger_in(text: str) -> Danger:
    text, _ = without("danger.denials", text)
    text, _ = without("danger.idioms", text)
    text, hedged = without("danger.hedged", text)
    spaced = _FOR_A_SPACE.sub(" ", text)
    if pattern("danger.calls").search(spaced):
        return "clear"
    events = list(pattern("danger.events").finditer(spaced))
    if events and (pattern("danger.lasting").search(text) or not all(_over(text, e) for e in events)):
        return "clear"
    return "doubtful" if hedged or events or pattern("danger.worries").search(spaced) else "none"


def _over(text: str, event: re.Match[str]) -> bool:
    """Whether words close by, in the same sentence, put the event on another day."""
    before = _SENTENCE_END.split(text[max(0, event.start() - 25) : event.start()])[-1]
    after = _SENTENCE_END.split(text[event.end() : event.end() + 35])[0]
    return bool(pattern("danger.past").search(before + event[0] + after))
