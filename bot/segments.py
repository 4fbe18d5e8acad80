"""How many SMS segments a text takes, which is what providers count and charge."""

import math
import string

_GSM = frozenset(
    string.ascii_letters
    + string.digits
    + " \n\r@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ!\"#¤%&'()*+,-./:;<=>?¡ÄÖÑÜ§¿äöñüà"
)
_GSM_ESCAPED = frozenset("^{}\\[~]|€\f")
_ALL_GSM = _GSM | _GSM_ESCAPED


def fits_gsm(text: str) -> bool:
    return _ALL_GSM.issuperset(text)


def segments(text: str) -> int:
    if fits_gsm(text):
        length, alone, each = len(text) + sum(map(text.count, _GSM_ESCAPED)), 160, 153
    else:
        length, alone, each = len(text.encode("utf-16-le", "replace")) // 2, 70, 67
    return 1 if length <= alone else math.ceil(length / each)
