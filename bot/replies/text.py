"""Brings the many ways of typing one thing to a single spelling, before any word is looked for."""

import re
import unicodedata

GAP = " ¦ "
"""Stands where something was taken out, so that its neighbours do not join up."""

HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}
_ALIKE = HIRAGANA | str.maketrans("‘’ʼ`“”„«»‐‑‒–—―−⁄∕\\٫،·\r", '\'\'\'\'"""""-------///.,.\n')
# NFKC would make "68½" into 681/2, "m²" into a number and the acute accent into a space.
_BEFORE = str.maketrans({"½": " 1/2", "²": " ", "³": " ", "´": "'", "º": "°", "˚": "°", "♯": "#"})
_BLANK_LOOKING = "\u034f\u115f\u1160\u2800\u20e3\ufffc\ufffd"
_UNUSUAL = re.compile(r"[^ -~\n]")
_APOSTROPHE = re.compile(r"(?<=[^\W\d])'(?=[^\W\d])")
_SPACES = re.compile(r"\s+")
_HELD_KEY = re.compile(r"(\D)\1{2,}")


def plain(text: str) -> str:
    """Lower case, ASCII digits, hiragana for katakana, single spaces, and "cant" for "can't"."""
    text = unicodedata.normalize("NFKC", text.translate(_BEFORE)).casefold().translate(_ALIKE)
    text = _APOSTROPHE.sub("", _UNUSUAL.sub(_visible, text))
    text = _SPACES.sub(lambda run: "\n" if "\n" in run[0] else " ", text)
    return _HELD_KEY.sub(r"\1\1", text).strip()


def _visible(match: re.Match[str]) -> str:
    char = match[0]
    if char.isdecimal():
        return str(unicodedata.decimal(char))
    if char.isspace():
        return " "
    decoration = "\ufe00" <= char <= "\ufe0f" or "\U0001f3fb" <= char <= "\U0001f3ff"
    hidden = unicodedata.category(char) in ("Cf", "Cc", "Cs") or char in _BLANK_LOOKING
    return "" if decoration or hidden else char
