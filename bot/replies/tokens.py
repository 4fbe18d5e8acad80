"""Cuts a text into numbers, labels, units and the words between them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from bot.replies.words import names, source, units

POINTS = ".,*'、。・"
_CHAIN = rf"\d+(?:[{POINTS}]\d+)*½?"
_SYMBOL = "\u2600-\u27bf\U0001f300-\U0001faff"


@dataclass(frozen=True)
class Token:
    role: str
    """number, label, unit, word, slash, stop, gap, or the name of a list under [talk]."""
    text: str = ""
    """A number's digits before the point, or the name of a unit."""
    fraction: str = ""
    """A number's digits after the point, or "½"."""
    about: str = ""
    """The measure or part that a label or unit speaks of."""

    @property
    def value(self) -> float:
        return float(f"{self.text}.{self.fraction.replace('½', '5')}")


@cache
def _scanner() -> tuple[re.Pattern[str], dict[str | None, Token]]:
    def talk(*roles: str) -> list[tuple[Token, str]]:
        return [(Token(role), source(f"talk.{role}")) for role in roles]

    after_number = r"(?<=[\d½]) ?(?:{})"
    rules = [
        (Token("number"), _CHAIN),
        *((Token("unit", u, about=k), after_number.format(source(f"units.{k}.{u}"))) for k, u in units()),
        (Token("space"), " "),
        *talk("courtesy", "correction", "denial", "another_time", "alternative"),
        *((Token("label", about=name), source(f"labels.{name}")) for name in names("labels")),
        (Token("filler", "is"), source("talk.is")),
        *talk("slash", "joiner", "filler"),
        (Token("slash"), "/"),
        (Token("gap"), "¦"),
        (Token("word"), rf"[^\W\d_\u3000-\u9fff]+|[^\W\d_]|[{_SYMBOL}]"),
        (Token("stop"), r"[\s\S]"),
    ]
    scanner = re.compile("|".join(f"(?P<t{index}>{rule})" for index, (_, rule) in enumerate(rules)))
    return scanner, {f"t{index}": token for index, (token, _) in enumerate(rules)}


def tokens_in(text: str) -> list[Token]:
    scanner, meanings = _scanner()
    tokens: list[Token] = []
    for match in scanner.finditer(text):
        token = meanings[match.lastgroup]
        if token.role == "number":
            tokens.extend(_numbers(match[0]))
        elif token.role != "space":
            tokens.append(token)
    return tokens


def _numbers(chain: str) -> Iterator[Token]:
    """One point may be decimal. Of several, as in 135,80,36.5, only those before a single digit are."""
    pieces = re.findall(r"\d+|½", chain)
    is_fraction = False
    for piece, following in pairwise([*pieces, ""]):
        if is_fraction or piece == "½":
            is_fraction = False
            continue
        is_fraction = bool(following) and (len(pieces) == 2 or len(following) == 1)
        yield Token("number", piece, following if is_fraction else "")
