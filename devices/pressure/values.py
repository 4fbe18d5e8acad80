"""Pressures, pulses and flags as cells hold them."""

import re
import unicodedata
from functools import lru_cache

from devices.pressure import words
from devices.pressure.names import role_of
from devices.pressure.reading import Flag
from devices.pressure.words import any_of, plain

MMHG_PER_KPA = 7.50062
UNIT = (
    r"(?:mm ?hg|kpa|[bpls]pm|(?:beats|1|p|拍|回|уд\.?)? ?/ ?(?:min|分|мин)\.?|拍|回|мм рт\.? ?ст\.?|° ?[cf]?)"
)
NUMBER = re.compile(rf"""[='" ]*(-?\d{{1,3}}(?:[.,]\d*)?(?:e\+?0?[012])?) ?{UNIT}?["*!↑↓ ]*""", re.I)
PAIR = re.compile(
    r"[='\"]*"
    rf"(?:bp|rr|ta)?:? ?(\d{{2,3}})(?:\.0)? ?{UNIT}?"
    rf" ?(?:[/\\|x~-]|over|sur|zu|su) ?(\d{{2,3}})(?:\.0)? ?{UNIT}?"
    rf"(?:[ /\\|,;(@-]+(?:(?:p|pul\w*|pouls|hr|fc|脈拍?|♥)[ :.=]*)?(\d{{2,3}}) ?{UNIT}?\)?)?[*! \"]*",
    re.I,
)
NOTHING = re.compile(r"\W*|null|none|nan|n/?a|#n/a", re.I)
NO = any_of("""no n not non none false falsch faux falso 0 nein nicht kein* nee niet geen nej nei ei nie
    nao aucun* pas sin null nan na off нет 未 なし 無 いいえ""")
FINE = any_of("ok normal* regular regelm* good correct* korrekt richtig still unknown undetected 正常")
WRONG = any_of("""loose* tight* high low wrong bad poor error* incorrect* improper* ng too not_ok
    not_correct* locker lose hoch niedrig tief falsch fehler* nicht_ok lache haute? bas basse mauvais*
    erreur floj* suelt* alt[oa] baj[oa] allentat* errat* los hoog laag fout* 高 低 ゆる 緩 不 エラー""")
RIGHT = any_of("ok correct* good proper* korrekt")


@lru_cache(maxsize=8192)
def number(cell: str) -> float | None:
    found = NUMBER.fullmatch(_narrow(cell))
    if not found:
        return None
    return float(found[1].replace(",", ".")) * (MMHG_PER_KPA if "kpa" in cell.lower() else 1)


@lru_cache(maxsize=8192)
def pair(cell: str) -> tuple[int, int, int | None] | None:
    """120/80, perhaps with the pulse after it."""
    found = PAIR.fullmatch(_narrow(cell))
    return found and (int(found[1]), int(found[2]), int(found[3]) if found[3] else None)


@lru_cache(maxsize=1024)
def beats_in(cell: str) -> float | None:
    """A cell of a column of pulses, where any unit or remark may follow the figure."""
    found = re.fullmatch(r"(\d{2,3})[^\d%]+", cell)
    return float(found[1]) if found else number(cell)


def count_in(cell: str) -> int | None:
    """A year, month, day, hour or minute in a column of its own: 7, 7th, 7日."""
    found = re.fullmatch(r"(\d{1,4})\D{0,6}", cell)
    return int(found[1]) if found else None


def _narrow(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell[:60]).replace("–", "-").split())


def is_blank(cell: str) -> bool:
    return not cell or bool(NOTHING.fullmatch(cell))


def is_possible(systolic: float, diastolic: float) -> bool:
    return 60 <= systolic <= 280 and 30 <= diastolic <= 160 and systolic - diastolic >= 10


def is_pulse(pulse: float) -> bool:
    return 25 <= pulse <= 230


@lru_cache(maxsize=1024)
def room_celsius(cell: str) -> float | None:
    """No room is at 50 °C, so such a figure is in Fahrenheit."""
    degrees = number(cell)
    if degrees is None or not 0 < degrees <= 115:
        return None
    return degrees if degrees < 45 else round((degrees - 32) / 1.8, 1)


@lru_cache(maxsize=1024)
def flags_in(name: str, cell: str) -> frozenset[Flag]:
    role, text = role_of(name), plain(cell.removesuffix(".0"))
    says_no = bool(NO.search(text))
    says_yes = not says_no and not FINE.search(text) and bool(text or set(cell) & set("✓✔○◯●♥❤*!+"))
    if role == "status":
        named: dict[Flag, re.Pattern[str]] = {"irregular": words.IRREGULAR, "movement": words.MOVEMENT}
        if WRONG.search(text):
            named |= {"cuff": words.CUFF, "position": words.POSITION}
        return frozenset(flag for flag, pattern in named.items() if pattern.search(text) and not says_no)
    if role == "irregular" or role == "movement":
        return frozenset([role] if says_yes else [])
    if role != "cuff" and role != "position":
        return frozenset()
    # "Cuff loose: yes" and "Cuff OK: no" say the same.
    if WRONG.search(plain(name)):
        return frozenset([role] if says_yes else [])
    return frozenset([role] if (says_no and RIGHT.search(plain(name))) or WRONG.search(text) else [])
