"""Beside a file, which words only announce it, and which are a message."""

import re

from bot.replies import read_reply
from bot.replies.reply import Asked
from bot.wording import languages, sentence

_BETWEEN_CLAUSES = re.compile(
    r"(?<=[.!?])\s+|(?<=[。！？、])|\n|, (?=[^\W\d])"
    r"|,? (?:and|but|so|as|since|(?:al)?though) (?=(?:here|I|my)\b)|,? because "
)
MOST_CLAUSES = 200


def without_covering_note(text: str) -> str:
    """Such as "Please find my readings attached", or an app's "Average 135/85", which is no new reading."""
    clauses = _BETWEEN_CLAUSES.split(text)
    if len(clauses) > MOST_CLAUSES or not any(map(_announces, clauses)):
        return text
    rest = "\n".join(clause for clause in clauses if not _announces(clause)).strip()
    return rest if read_reply(text, Asked()).danger in ("none", read_reply(rest, Asked()).danger) else text


def _announces(clause: str) -> bool:
    if _matches("files.just-measured", clause) and read_reply(clause, Asked()).readings:
        return False
    return _matches("files.covering-note", clause)


def _matches(pattern: str, clause: str) -> bool:
    return any(re.search(sentence(pattern, language), clause, re.I) for language in languages())
