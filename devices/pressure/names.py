"""What a column's name says that it holds. Its values have the last word."""

import re
from functools import lru_cache
from typing import Literal

from devices.pressure import words
from devices.pressure.words import plain

Role = Literal[
    "systolic", "diastolic", "pulse", "pressure", "upper", "lower", "irregular", "movement", "cuff",
    "position", "status", "room", "user", "note", "summary", "other", "zone", "date", "time", "",
]  # fmt: skip

# The first match wins: "irregular pulse" is no pulse, and "blood pressure date" is no pressure.
AFTER_THE_PRESSURES: tuple[tuple[Role, re.Pattern[str]], ...] = (
    ("irregular", words.IRREGULAR),
    ("movement", words.MOVEMENT),
    ("cuff", words.CUFF),
    ("position", words.POSITION),
    ("room", words.ROOM),
    ("other", words.BIRTH),
    ("other", words.OTHER),
    ("note", words.NOTE),
    ("zone", words.ZONE),
    ("status", words.STATUS),
    ("pulse", words.PULSE),
    ("time", words.TIME),
    ("date", words.DATE),
    ("upper", words.UPPER),
    ("lower", words.LOWER),
    ("pressure", words.PRESSURE),
)


@lru_cache(maxsize=4096)
def role_of(name: str) -> Role:
    text = plain(name)
    if words.DERIVED.search(text) and not words.DATE.search(text):
        return "other"
    if words.SUMMARY.search(text):
        return "summary"
    upper, lower = words.SYSTOLIC.search(text), words.DIASTOLIC.search(text)
    if (upper or lower or words.PULSE.search(text)) and words.NOT_MEASURED.search(text):
        return "summary"
    if upper or lower:
        return "pressure" if upper and lower else "systolic" if upper else "diastolic"
    if text in ("p", "ps"):
        return "pulse"
    for role, pattern in AFTER_THE_PRESSURES:
        if pattern.search(text):
            return role
    return "user" if words.USER.search(text) and not words.NOT_USER.search(text) else ""


@lru_cache(maxsize=4096)
def part_of_day(text: str) -> str:
    """ "am", "pm", "morning", "noon", "evening", or nothing where the text names none or opposite ones."""
    found = [part for part, pattern in words.PARTS.items() if pattern.search(plain(text))]
    if found == ["am", "evening"]:  # German "am Abend"
        return "evening"
    opposed = {"am", "morning"} & set(found) and {"pm", "evening"} & set(found)
    return found[0] if found and not opposed else ""


def whose(name: str) -> str:
    """What is left of a column's name without the measure and the occasion: perhaps a person."""
    text = plain(name)
    if user := re.search(rf"(?:{words.USER.pattern}) ?\w\b", text):
        return user[0]
    measures = (words.SYSTOLIC, words.DIASTOLIC, words.PRESSURE, words.UPPER, words.LOWER, words.PULSE)
    for pattern in (*measures, *words.PARTS.values(), words.OCCASION):
        text = pattern.sub(" ", text)
    return " ".join(word for word in text.split() if not word.isdigit()).title()
