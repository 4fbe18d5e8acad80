"""Which encoding a text file is in."""

import codecs
import re
from collections.abc import Callable

from devices.refusal import Refused

MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
NOT_TEXT = re.compile(
    rb"\s*%PDF-|\xff\xd8\xff|\x89PNG|GIF8[79]a|RIFF|II\*\x00|MM\x00\*|\0...ftyp|\{\\rtf", re.S
)
CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
FOREIGN_LINE = re.compile(rb"[^\r\n\x80-\xff]{0,40}[\x80-\xff][^\r\n]{0,400}")
WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f][A-Za-z\x80-\U0010ffff]*")
SIGNS = re.compile(r"^[“„‘«¿¡]|[”“’»…®™]$|(?<=\w)[’´–—](?=\w)|^[°µ€£±×–—·•§½ºª]|[°ºª²€\xa0]$|\xa0")


def encoding_of(data: bytes) -> str:
    """The codec for a file, or for the start of one. Refuses what is not text."""
    encoding = _marked(data) or _unmarked(data)
    start = data[:4096].decode(encoding, "replace").rstrip("\0")
    if len(CONTROL.findall(start)) > 1 + len(start) / 50:
        raise Refused("not-a-table", "this is not a table; send a CSV or Excel file")
    return encoding


def _marked(data: bytes) -> str | None:
    if NOT_TEXT.match(data):
        raise Refused("not-a-table", "this is a document or a picture; send a CSV or Excel file")
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "iso2022_jp_ext" if b"\x1b$B" in start else None


def _unmarked(data: bytes) -> str:
    if data.isascii():
        return "utf-8"
    sample = b"\n".join(line[0] for line, _ in zip(FOREIGN_LINE.finditer(data), range(100), strict=False))
    if _fit(sample, "utf-8", lambda word: True) > 0.7:
        return "utf-8"
    # Statistical detectors need more text than a roster with one accented name has, so the usual code
    # pages are judged by whether their words look like words. The first of equals wins.
    fits = {name: _fit(sample, name, plausible) for name, plausible in CODE_PAGES.items()}
    best = max(fits, key=fits.__getitem__)
    if fits[best] >= 0.5:
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(sample).best() if len(sample) > 100 else None
    return guess.encoding if guess else "cp1252"


def _fit(sample: bytes, encoding: str, plausible: Callable[[str], bool]) -> float:
    words = WORD.findall(codecs.getincrementaldecoder(encoding)("replace").decode(sample))
    return sum("\ufffd" not in word and plausible(word) for word in words) / len(words) if words else 0


def _japanese(word: str) -> bool:
    if re.search(r"[\ue000-\uf8ff\x80-\xa0]", word):
        return False
    if re.search(r"[ぁ-ヶ]", word) or re.fullmatch(r"[ｦ-ﾟ]{2,}|[℃○◯×－\u3000]+", word):
        return True
    # Accented letters misread as cp932 give rare kanji, or lone ones inside a Latin word.
    common = [c for c in word if b"\x81\x40" <= c.encode("cp932", "ignore") < b"\x98\x73"]
    return len(common) >= (2 if re.search("[A-Za-z]", word) else 1)


def _cased_like_a_word(word: str) -> bool:
    return word.isalpha() and (
        word.replace("ß", "").isupper() or not re.search(r"[^\x00-\x7f]", _capitals(word))
    )


def _capitals(word: str) -> str:
    """Those inside a word: after a small letter, or before one as in MŸller."""
    trios = zip(word, word[1:], f"{word[2:]} ", strict=False)
    return "".join(c for before, c, after in trios if c.isupper() and (before.islower() or after.islower()))


def _latin(word: str) -> bool:
    letters = SIGNS.sub("", word)
    if letters.isascii():
        return True
    has_plain_letters = len(letters) == 1 or re.search("[A-Za-z]", letters)
    # A Mac's ü is ź in cp1250, which Polish puts after no consonant but d, l and r.
    odd = re.search(r"[^\x00-\x7f]{4}|[ƒˆˇºªµ]|(?i:[bcfghjkmnpstvw])ź", letters)
    return bool(has_plain_letters) and not odd and _cased_like_a_word(letters)


def _cyrillic(word: str) -> bool:
    return bool(re.fullmatch(r"[А-яЁёІіЇїЄє№]+", word)) and _cased_like_a_word(word)


CODE_PAGES = {
    "cp932": _japanese,
    "cp1252": _latin,
    "cp1250": _latin,
    "cp1251": _cyrillic,
    "mac_roman": _latin,
}
