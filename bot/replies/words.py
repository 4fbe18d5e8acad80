"""The vocabulary of every language in templates/words, joined: people mix languages in one text."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import templates
from bot.replies.text import GAP, HIRAGANA

NOTHING = "(?!)"
_TERM = re.compile(r"\{([a-z_]+)\}")


@dataclass(frozen=True)
class Language:
    entries: dict[str, Any]

    def at(self, path: str) -> Any:
        found = self.entries
        for name in path.split("."):
            found = found.get(name, {})
        return found

    def expanded(self, phrase: str) -> str:
        """The phrase with each {term} written out, in the spelling that `plain` gives to texts."""
        phrase = _TERM.sub(lambda term: f"(?:{self.expanded(self.entries['terms'][term[1]])})", phrase)
        return phrase.translate(HIRAGANA)

    def whole(self, phrases: list[str]) -> str:
        """Any of the phrases, but not as part of a longer word."""
        # Groups that capture nothing are matched faster, and the files stay free of "?:".
        either = re.sub(r"(?<!\\)\((?!\?)", "(?:", self.expanded("|".join(phrases)))
        if not (letters := self.entries.get("letters")):
            return f"(?:{either})"
        edge = f"(?:(?<![{letters}])|(?![{letters}]))"
        return f"{edge}(?:{either}){edge}"


@cache
def languages() -> tuple[Language, ...]:
    paths = sorted((templates.FOLDER / "words").glob("*.toml"))
    return tuple(Language(tomllib.loads(path.read_text(encoding="utf-8"))) for path in paths)


def source(*paths: str) -> str:
    """A regular expression for the lists at these paths, such as "danger.calls", in all languages."""
    lists = ((language, language.at(path)) for path in paths for language in languages())
    return "|".join(language.whole(phrases) for language, phrases in lists if phrases) or NOTHING


@cache
def pattern(*paths: str) -> re.Pattern[str]:
    return re.compile(source(*paths))


def names(path: str) -> list[str]:
    """The keys of the table at this path, in any language."""
    return list(dict.fromkeys(name for language in languages() for name in language.at(path)))


def without(path: str, text: str) -> tuple[str, bool]:
    """The text with these phrases taken out, and whether there were any."""
    text, count = pattern(path).subn(GAP, text)
    return text, count > 0


def units() -> Iterator[tuple[str, str]]:
    """Each measure and unit that has words."""
    return ((kind, unit) for kind in names("units") for unit in names(f"units.{kind}"))


@cache
def _rewrites(path: str) -> list[tuple[re.Pattern[str], str]]:
    return [
        (re.compile(language.expanded(old)), language.expanded(new))
        for language in languages()
        for old, new in language.at(path)
    ]


def rewritten(path: str, text: str) -> str:
    for old, new in _rewrites(path):
        text = old.sub(new, text)
    return text
