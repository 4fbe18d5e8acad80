"""The lines that balances send.

The patterns are strict about width, because half a line is often a well-formed, wrong weight.
"""

import re
from dataclasses import dataclass

_NUMBER = re.compile(r" *\d+(\.\d+)?")
_GRAMS = {"g": 1, "kg": 1000}
_HEAVIEST = 100_000


@dataclass(frozen=True)
class Make:
    line: re.Pattern[str]
    stable: str
    ask: bytes
    """Empty where the balance must be set to send continuously."""
    baud: int
    framing: str


def _line(state: str, sign: str, number: str) -> re.Pattern[str]:
    return re.compile(rf"{state}(?P<sign>{sign})(?P<number>{number}) *(?P<unit>[a-zA-Z%]+) *")


MAKES = {
    "shimadzu": Make(_line("(?P<state>[SU]?)", "[ +-]", "[ 0-9.]{8}"), "S", b"", 1200, "8N1"),
    "and": Make(_line("(?P<state>ST|US),", "[+-]", "[0-9.]{8,9}"), "ST", b"Q\r\n", 2400, "7E1"),
    "mt-sics": Make(_line("S (?P<state>[SD]) +", "[+-]?", " *[0-9.]{1,12}"), "S", b"SI\r\n", 9600, "8N1"),
}


class WrongUnit(ValueError):
    """Someone has pressed the balance's unit key."""


def weighing(make: str, line: bytes) -> tuple[float, bool | None] | None:
    """Grams and the stable flag, if the format has one. None for out of range, busy or garbled."""
    found = MAKES[make].line.fullmatch(line.decode("latin-1").strip("\r\n"))
    if not found or not _NUMBER.fullmatch(found["number"]):
        return None
    if found["unit"] not in _GRAMS:
        raise WrongUnit(f"the balance shows {found['unit'][:8]}; set it to grams")
    grams = round(float(found["number"]) * _GRAMS[found["unit"]], 4)
    if grams > _HEAVIEST:
        return None
    stable = found["state"] == MAKES[make].stable if found["state"] else None
    return -grams if found["sign"] == "-" else grams, stable
