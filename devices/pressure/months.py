"""The names of the months."""

from collections import defaultdict
from functools import cache

from babel.dates import get_month_names

from devices.pressure.words import plain

LANGUAGES = "de fr es it pt nl sv da nb fi pl cs hu ro ca tr ru uk el"


def month_in(text: str) -> int | None:
    tokens = [word for word in plain(text).split() if len(word) >= 3 and word.isalpha()]
    # "mar" is also Tuesday in three languages.
    for candidates in ([word for word in tokens if word != "mar"], tokens):
        for languages in ("en", LANGUAGES) if candidates else ():
            if months := {_names(languages)[word] for word in candidates if word in _names(languages)}:
                return months.pop() if len(months) == 1 else None
    return None


@cache
def _names(languages: str) -> dict[str, int]:
    meanings = defaultdict(set, mrz={3}, maerz={3}, sept={9})
    for language in languages.split():
        for names in (
            get_month_names("wide", "format", language),
            get_month_names("wide", "stand-alone", language),
            get_month_names("abbreviated", "format", language),
        ):
            for month, name in names.items():
                word = plain(name).split()[-1]
                meanings[word].add(month)
                if language in ("de", "fr", "es", "ru"):
                    meanings[word[:3]].add(month)
                if language == "fi" and word.endswith("kuu"):
                    meanings[word[:-2]].add(month)
    return {word: min(months) for word, months in meanings.items() if len(months) == 1}
