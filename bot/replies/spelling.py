"""Mends slips of the thumb in the words that matter most, and parts words that were typed with no spaces."""

import re
from collections.abc import Iterator
from functools import cache
from string import ascii_lowercase

from bot.replies.words import languages, rewritten

# One tap too many or too few gives a neighbour on the same key.
_KEYS = ("abc2", "def3", "ghi4", "jkl5", "mno6", "pqrs7", "tuv8", "wxyz9", "o0", "l1", "i1")
_LONG_ENOUGH_FOR_ANY_SLIP = 6
_WORD = re.compile(r"(?<![a-z\d])[a-z\d]{3,40}(?![a-z\d])")


def respelt(text: str) -> str:
    text = rewritten("spelling.rewrites", text)
    return _WORD.sub(lambda word: _mended().get(word[0]) or _parted(word[0]) or word[0], text)


def _listed(name: str) -> list[str]:
    return [word for language in languages() for word in (language.at(f"spelling.{name}") or "").split()]


@cache
def _mended() -> dict[str, str]:
    meant = {slip: word for word in reversed(_listed("mended")) for slip in _slips(word)}
    return meant | {word: word for word in _listed("mended") + _listed("left_alone")}


def _slips(word: str) -> Iterator[str]:
    long = len(word) >= _LONG_ENOUGH_FOR_ANY_SLIP
    for index, letter in enumerate(word):
        before, after = word[:index], word[index + 1 :]
        yield before + after[:1] + letter + after[1:]
        yield before + letter * 2 + after
        yield from (before + other + after for key in _KEYS if letter in key for other in key)
        if len(word) > 4:
            yield before + after
        for other in ascii_lowercase if long else "":
            yield from (before + other + after, before + letter + other + after)


@cache
def _parts() -> frozenset[str]:
    return frozenset(_listed("joined") + _listed("mended"))


def _parted(run: str) -> str | None:
    """The words of "icantgetup", if it holds nothing but listed words."""
    ways: dict[int, str] = {0: ""}
    for end in range(1, len(run) + 1):
        start = next((start for start in ways if run[start:end] in _parts()), None)
        if start is not None:
            ways[end] = f"{ways[start]} {run[start:end]}"
    return ways[len(run)].strip() if len(run) > 4 and len(run) in ways else None
