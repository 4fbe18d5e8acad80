"""Is this a call for help? Only wording known to be harmless is set aside; all the rest is searched."""

import re
from itertools import pairwise

from bot.replies.reply import Danger
from bot.replies.text import GAP
from bot.replies.words import pattern, without

_SENTENCE_END = re.compile(r"[.!?。\n]")
# Keypads put a full stop or a dash where a space was meant, and mail wraps its lines.
_FOR_A_SPACE = re.compile(r"(?<=[^\W\d])[-_*.,\n](?=[^\W\d])")
_LONGEST_LEAD = 25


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
    events = list(pattern("danger.events").finditer(spaced))
    if events:
        stories = _stories(text, events)
        if pattern("danger.lasting").search(text) or not all(map(_is_past, stories)):
            return "clear"
        if not all(_is_over(story, recovered) for story in stories):
            return "doubtful"
        spaced = pattern("danger.events").sub(GAP, spaced)
    worried = hedged or pattern("danger.worries").search(spaced) or _complains(spaced)
    return "doubtful" if worried else "none"


def _complains(text: str) -> bool:
    """Talk of her body, or of what she needs or cannot do, unless the words beside it are everyday ones.

    An excuse must touch or follow its complaint: the shops do not explain "at the shops and my legs went".
    """
    for clause in pattern("danger.clause_ends").split(text):
        starts = [found.start() for found in pattern("danger.complaints").finditer(clause)]
        for start, end in pairwise([*starts, len(clause)]):
            excuses = pattern("danger.everyday").finditer(clause, max(0, start - _LONGEST_LEAD), end)
            if not any(excuse.end() + 1 >= start for excuse in excuses):
                return True
    return False


def _stories(text: str, events: list[re.Match[str]]) -> list[str]:
    """Each event with the words close by that may say when it was.

    No date serves two events: in "chest pain, had a heart attack years ago" the pain is now.
    """
    lead = _SENTENCE_END.split(text[max(0, events[0].start() - 25) : events[0].start()])[-1]
    limits = [event.start() for event in events[1:]] + [len(text)]
    stories = [
        event[0] + _SENTENCE_END.split(text[event.end() : min(limit, event.end() + 35)])[0]
        for event, limit in zip(events, limits, strict=True)
    ]
    return [lead + stories[0], *stories[1:]]


def _is_past(story: str) -> bool:
    return bool(pattern("danger.past", "danger.long_past").search(story))


def _is_over(story: str, recovered: bool) -> bool:
    told = pattern("danger.past_tense").search(story)
    return bool(told and (recovered or pattern("danger.long_past").search(story)))
