"""How a language is spoken on a call, from templates/speech.toml."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache

import templates

LINK = re.compile(r"https?://[!-~]+")
_SENTENCE_END = re.compile(r"(?<=[.?!] )|(?<=[。？\n])")


@dataclass(frozen=True)
class Accent:
    voice: str
    locale: str
    hash: str
    star: str
    rewrites: list[list[str]]


@cache
def accent(language: str, country: str = "") -> Accent:
    languages = tomllib.loads((templates.FOLDER / "speech.toml").read_text(encoding="utf-8"))
    given = languages.get(language, languages["en"])
    given |= given.get(country, {})
    return Accent(**{name: given[name] for name in Accent.__dataclass_fields__})


@cache
def for_the_ear(sentence: str, language: str) -> str:
    """Before its fields are filled in, so that names and people's own words stay as they are."""
    for written, said in accent(language).rewrites:
        sentence = re.sub(written, said, sentence)
    return sentence


def digit_by_digit(text: str) -> str:
    """So that a phone number is not read out in hundreds or millions."""
    return re.sub(r"(?<=\d)(?=\d)", " ", text)


def without_links(text: str) -> str:
    """The sentence that leads up to a link goes with it."""
    return "".join(part for part in _SENTENCE_END.split(text) if not LINK.search(part)).strip()
