"""Words are put together once, as plain data, and rendered in each reader's language and time zone.

Every sentence comes from templates/messages/<language>/<file>.toml, and is named `<file>.<key>`.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, TypeAlias
from zoneinfo import ZoneInfo

from babel.dates import format_datetime

import templates
from bot.speech import LINK, digit_by_digit, for_the_ear, without_links
from bot.times import local

Words: TypeAlias = str | Mapping[str, Any] | list["Words"]
"""A string stands as it is, and a list is a line for each item that is not empty."""

FOLDER = templates.FOLDER / "messages"
FALLBACK = "en"


def say(key: str, /, **fields: Words | float) -> Words:
    return {"say": key, **fields}


def moment(at: float, form: str = "moment") -> Words:
    """`form` is a key of formats.toml: time, day, date or moment."""
    return {"at": at, "form": form}


def listed(items: list[Words], joint: str = "and") -> Words:
    """`joint` is a key of formats.toml: and, or, comma or space."""
    return {"items": items, "joint": joint}


def in_languages(texts: Mapping[str, str]) -> Words:
    """A clinic's own words."""
    return {"languages": dict(texts)}


def quoted(text: str, most: int = 300) -> Words:
    """A person's own words, on one line, and cut short where a text could not carry them."""
    text = " ".join(text.split())
    return say("formats.quoted", text=text if len(text) <= most else text[:most] + "...")


def render(words: Words | float, language: str, zone: ZoneInfo | None = None, spoken: bool = False) -> str:
    if isinstance(words, str):
        return words
    if isinstance(words, int | float):
        return f"{words:.10g}"
    if isinstance(words, list):
        return "\n".join(filter(None, (render(line, language, zone, spoken) for line in words)))
    if "say" in words:
        fields = {name: render(v, language, zone, spoken) for name, v in words.items() if name != "say"}
        if spoken:
            return _spoken(words["say"], language, fields)
        return _opening_capital(sentence(words["say"], language), fields)
    if "items" in words:
        joint = sentence(f"formats.{words['joint']}", language)
        return joint.join(filter(None, (render(item, language, zone, spoken) for item in words["items"])))
    if "languages" in words:
        texts = words["languages"]
        text = texts.get(language) or texts.get(FALLBACK) or next(iter(texts.values()))
        return for_the_ear(text, language) if spoken else text
    pattern = sentence(f"formats.{words['form']}", language)
    return format_datetime(local(words["at"], zone or ZoneInfo("UTC")), pattern, locale=language)


def aloud(words: Words, language: str, zone: ZoneInfo | None = None) -> str:
    """As a call says them. A sentence's variant for the ear is named `spoken.<file>.<key>`."""
    text = render(words, language, zone, spoken=True)
    return (without_links(text) or sentence("calls.link-left-out", language)) if LINK.search(text) else text


def _spoken(key: str, language: str, fields: dict[str, str]) -> str:
    variant = catalogue(language).get(f"spoken.{key}") or for_the_ear(sentence(key, language), language)
    dialled = {
        name: digit_by_digit(fields[name]) for name in ("number", "phone", "address") if name in fields
    }
    return _opening_capital(variant, fields | dialled)


def _opening_capital(sentence: str, fields: dict[str, str]) -> str:
    """`{Name}` is the field `name` at the start of a sentence."""
    for name in _capitalised_fields(sentence):
        text = fields[name.lower()]
        fields[name] = text[:1].upper() + text[1:]
    return sentence.format_map(fields)


@cache
def _capitalised_fields(sentence: str) -> list[str]:
    return re.findall(r"(?<!\{)\{([A-Z]\w*)\}", sentence)


def sentence(key: str, language: str) -> str:
    return catalogue(language).get(key) or catalogue(FALLBACK)[key]


def has_sentence(key: str) -> bool:
    return key in catalogue(FALLBACK)


@cache
def languages() -> tuple[str, ...]:
    return tuple(sorted(folder.name for folder in FOLDER.iterdir() if any(folder.glob("*.toml"))))


@cache
def catalogue(language: str) -> dict[str, str]:
    files = {p.stem: tomllib.loads(p.read_text(encoding="utf-8")) for p in (FOLDER / language).glob("*.toml")}
    return dict(_flattened(files, ""))


def _flattened(table: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
