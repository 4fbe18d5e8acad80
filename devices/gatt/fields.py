"""The field types of Bluetooth's health profiles."""

import math
from datetime import datetime


class Fields:
    """Takes a packet's fields in order. A packet that ends too soon raises ValueError."""

    def __init__(self, packet: bytes) -> None:
        self.rest = packet

    def take(self, size: int) -> bytes:
        if len(self.rest) < size:
            raise ValueError("the packet is cut short")
        taken, self.rest = self.rest[:size], self.rest[size:]
        return taken

    def whole(self, size: int, signed: bool = False) -> int:
        return int.from_bytes(self.take(size), "little", signed=signed)

    def sfloat(self) -> float:
        return _medical_float(self.whole(2), 12, 4)

    def float32(self) -> float:
        return _medical_float(self.whole(4), 24, 8)

    def time(self) -> datetime | None:
        """None where the device gives a zero for "unknown", or no real date."""
        year, rest = self.whole(2), self.take(5)
        try:
            return (
                datetime(year, rest[0], rest[1], rest[2], rest[3], rest[4]) if 1582 <= year < 9999 else None
            )
        except ValueError:
            return None


def _medical_float(raw: int, mantissa_bits: int, exponent_bits: int) -> float:
    """IEEE 11073: five values around the largest mantissa are infinities and not-a-numbers."""
    middle = 1 << (mantissa_bits - 1)
    if abs(raw - middle) <= 2:
        return {middle - 2: math.inf, middle + 2: -math.inf}.get(raw, math.nan)
    return _signed(raw, mantissa_bits) * 10.0 ** _signed(raw >> mantissa_bits, exponent_bits)


def _signed(raw: int, bits: int) -> int:
    raw &= (1 << bits) - 1
    return raw - (1 << bits) if raw >> (bits - 1) else raw
