"""Text from bytes, whatever character set the mail claims."""

import codecs
import re
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message

from charset_normalizer import from_bytes

from handlers.mail.limits import MOST_HEADER_CHARACTERS

_MEANS = {
    "cp932": ("shift_jis", "shift-jis", "sjis", "x-sjis", "windows-31j", "ms932"),
    "iso2022_jp_ext": ("iso-2022-jp",),
    "cp1252": ("iso-8859-1", "latin1"),
    "utf-8": ("us-ascii", "unknown-8bit", ""),
}
_CODECS = {label: codec for codec, labels in _MEANS.items() for label in labels}
_NO_CHARSETS = ("punycode", "idna", "unicode-escape", "raw-unicode-escape", "undefined")


def decoded(data: bytes, charset: str | None) -> str:
    label = (charset or "").lower().strip()
    codec = "iso2022_jp_ext" if b"\x1b$B" in data else _CODECS.get(label, label)
    try:
        if codecs.lookup(codec).name in _NO_CHARSETS:
            raise LookupError
        return data.decode(codec)
    except UnicodeError:
        # A carrier's own emoji is in no standard set, and must not cost the words around it.
        loose = data.decode(codec, "replace")
        return loose if codec != "utf-8" or 10 * loose.count("\ufffd") < len(loose) else _guessed(data)
    except (LookupError, ValueError):
        return _guessed(data)


def _guessed(data: bytes) -> str:
    for codec in ("utf-8", "cp932", "euc_jp"):
        text = data.decode(codec, "replace")
        if "\ufffd" not in text and (codec == "utf-8" or re.search("[ぁ-ヶ]", text)):
            return text
    best = from_bytes(data[:20_000], cp_isolation=["cp1252", "cp932"]).best()
    return data.decode(best.encoding if best else "cp1252", "replace")


def raw_headers(part: Message, name: str) -> list[str]:
    values = (str(value)[:MOST_HEADER_CHARACTERS] for key, value in part.raw_items() if key.lower() == name)
    return [" ".join(decoded(value.encode("utf-8", "surrogateescape"), "").split()) for value in values]


def raw_header(part: Message, name: str) -> str:
    return next(iter(raw_headers(part, name)), "")


def readable(header: str) -> str:
    """Encoded words are joined before they are decoded, since phones split them inside a character."""

    def words(match: re.Match[str]) -> str:
        try:
            pieces = decode_header(match[0])
        except (HeaderParseError, ValueError):
            return match[0]
        return "".join(p if isinstance(p, str) else decoded(p, charset) for p, charset in pieces)

    word = r"=\?[\w*-]{1,40}\?[bBqQ]\?[^?]*\?="
    return clean(" ".join(re.sub(rf"{word}(?:\s*{word})*", words, header).split()))


def clean(text: str) -> str:
    """Such as a database and a mail header can hold."""
    text = text.encode("utf-8", "replace").decode().replace("\r\n", "\n").replace("\r", "\n")
    return re.sub("[\x00-\x08\x0b-\x1f\x7f\x85\u200b\u200e\u200f\ufeff\ufffc]", "", text)
